"""Results as files that other programs open, and that Largesse reads back."""

from largesse.compute.exports.graphs import gexf, graphml
from largesse.compute.exports.tables import donations_csv, nodes_csv, ties_csv, to_csv

__all__ = ["donations_csv", "gexf", "graphml", "nodes_csv", "ties_csv", "to_csv"]
