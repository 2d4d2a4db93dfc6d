"""An optional table that gives the current network's nodes attributes, such as their groups."""

from dataclasses import replace

from dash import html

from largesse.components.cards import aside, row
from largesse.components.notices import notify
from largesse.components.state import change_setting, make_current
from largesse.components.uploads import Attachment
from largesse.compute.reading.node_table import read_node_table
from largesse.compute.support.wording import counted
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current
from largesse.server.tasks.selecting import selected, source_ties, store_selected

FILE = Attachment("groups-file")


def layout() -> html.Div:
    return row(
        html.H3("Add groups or other attributes"),
        aside("A table with a row for each node: its name, then what is known of it."),
        *FILE.parts("Choose a node table"),
        kind="choice",
    )


@FILE.reads
def use_file(data: bytes, filename: str, current: Current) -> None:
    before = visitor_data().dataset(current["network"])
    ties = source_ties(before)
    table = read_node_table(data, filename, ties.labels)
    selection = replace(before.network.selection, group=table.group)
    dataset = selected(before, selection, table.added_to(ties))
    dataset = replace(dataset, origin=before.origin | {"nodes": filename})
    make_current(store_selected(visitor_data(), current, dataset))
    change_setting("color", "group")
    found = counted(len(set(dataset.groups or ()) - {""}), "group")
    notify(" ".join([f"Found {found}.", *table.notes]))
