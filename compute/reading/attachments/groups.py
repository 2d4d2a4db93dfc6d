"""A node table, as the groups of a network's nodes."""

from largesse.compute.population.network import Network
from largesse.compute.population.ties import as_text
from largesse.compute.reading.node_table import read_node_table


def read_groups(data: bytes, filename: str, network: Network) -> tuple[tuple[str, ...], list[str]]:
    """Each node's group from a node table ("" where it gives none), and notes on the reading."""
    table = read_node_table(data, filename, network.labels)
    return tuple(map(as_text, table.attributes[table.group])), table.notes
