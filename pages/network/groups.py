"""An optional table that puts the current network's nodes into groups."""

from dataclasses import replace

from dash import html

from largesse.components.cards import aside, card
from largesse.components.notices import notify
from largesse.components.state import change_setting, make_current
from largesse.components.uploads import Attachment
from largesse.compute.reading.attachments import read_groups
from largesse.compute.support.wording import counted
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current

FILE = Attachment("groups-file")


def layout() -> html.Section:
    return card(
        "Color nodes by group (optional)",
        aside("A table with a row for each node: its name, then its group."),
        *FILE.parts("Choose a node table"),
    )


@FILE.reads
def use_file(data: bytes, filename: str, current: Current) -> None:
    dataset = visitor_data().dataset(current["network"])
    groups, notes = read_groups(data, filename, dataset.network)
    make_current(
        current | {"network": visitor_data().save_dataset(replace(dataset, groups=groups))}
    )
    change_setting("color", "group")
    notify(" ".join([f"Found {counted(len(set(groups) - {''}), 'group')}.", *notes]))
