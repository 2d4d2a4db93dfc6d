"""An optional table that puts the current network's nodes into groups."""

from dataclasses import replace

from dash import html

from components.cards import aside, card
from components.notices import notify
from components.state import change_setting, make_current
from components.uploads import Attachment
from compute.reading.attachments import read_groups
from compute.wording import counted
from server.http.visitors import visitor_data
from server.storage.visitor_data import Selection

FILE = Attachment("groups-file")


def layout() -> html.Section:
    return card(
        "Color nodes by group (optional)",
        aside("A table with a row for each node: its name, then its group."),
        *FILE.parts("Choose a node table"),
    )


@FILE.reads
def use_file(data: bytes, filename: str, current: Selection) -> None:
    dataset = visitor_data().dataset(current["network"])
    groups, notes = read_groups(data, filename, dataset.network)
    make_current(
        current | {"network": visitor_data().save_dataset(replace(dataset, groups=groups))}
    )
    change_setting("color", "group")
    notify(" ".join([f"Found {counted(len(set(groups) - {''}), 'group')}.", *notes]))
