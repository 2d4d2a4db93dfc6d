"""An optional table that puts the current network's nodes into groups."""

from dataclasses import replace

from dash import Output, callback, html

from components.cards import aside, card
from components.notices import notify
from components.state import CURRENT_STATE, change_setting, make_current
from components.uploads import Upload
from compute.errors import LargesseError
from compute.reading.attachments import read_groups
from compute.wording import counted
from server.shelf import Selection
from server.visitors import shelf

FILE = Upload("groups-file")


def layout() -> html.Section:
    return card(
        "Color nodes by group (optional)",
        aside("A table with a row for each node: its name, then its group."),
        FILE.layout("Choose a node table", compact=True),
        html.P(id="groups-problem", className="problem", role="alert"),
    )


@callback(
    Output("groups-problem", "children"),
    FILE.received,
    CURRENT_STATE,
    prevent_initial_call=True,
)
def use_file(file: dict[str, str], current: Selection) -> str:
    try:
        dataset = shelf().dataset(current["network"])
        groups, notes = read_groups(shelf().upload(file["id"]), file["name"], dataset.network)
    except LargesseError as error:
        return str(error)
    make_current(current | {"network": shelf().save_dataset(replace(dataset, groups=groups))})
    change_setting("color", "group")
    notify(" ".join([f"Found {counted(len(set(groups) - {''}), 'group')}.", *notes]))
    return ""
