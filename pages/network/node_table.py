"""An optional table that gives the current network's nodes attributes, such as their groups."""

from dataclasses import replace

from dash import html

from largesse.components.cards import aside, row
from largesse.components.notices import notify
from largesse.components.state import change_setting, make_current
from largesse.components.uploads import Attachment
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.node_table import attributes_and_group
from largesse.compute.support.wording import counted, listed, shortened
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


def in_use(dataset: Dataset) -> list[html.P]:
    name = dataset.origin.get("nodes")
    return [aside(f"Node table: {shortened(str(name), 60)}")] if name else []


@FILE.reads
def use_file(data: bytes, filename: str, current: Current) -> None:
    dataset, has_groups, notes = with_table(
        visitor_data().dataset(current["network"]), data, filename
    )
    make_current(store_selected(visitor_data(), current, dataset))
    if has_groups:
        change_setting("color", "group")
    notify(" ".join(notes))


def with_table(before: Dataset, data: bytes, filename: str) -> tuple[Dataset, bool, list[str]]:
    """Also whether it gave groups, and notes."""
    ties, selection = source_ties(before), before.network.selection
    table, group = attributes_and_group(data, filename, ties.labels)
    selection = replace(selection, group=group or selection.group)
    dataset = selected(before, selection, table.added_to(ties))
    groups = counted(len(set(dataset.groups or ()) - {""}), "group")
    found = groups if group else listed(list(table.attributes), 8)
    origin = before.origin | {"nodes": filename}
    if before.origin.get("nodes", filename) != filename:
        origin["several_node_tables"] = True
    return replace(dataset, origin=origin), bool(group), [f"Found {found}.", *table.notes]
