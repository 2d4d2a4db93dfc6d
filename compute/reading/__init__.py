"""Network files in, `Network` out. docs/formats.md describes what is read and how."""

from largesse.compute.population.remarks import caution_of
from largesse.compute.reading.attachments import read_allocation, read_groups
from largesse.compute.reading.entry import load_file, preview, read, read_network, read_table
from largesse.compute.reading.options import FORMATS, PROJECTIONS, ReadOptions
from largesse.compute.reading.results import Offer, Preview, Reading
from largesse.compute.reading.tables.reading import ROLES, SHAPES
from largesse.compute.reading.tables.splitting import SEPARATORS
from largesse.compute.reading.tables.table import Table

__all__ = [
    "FORMATS",
    "PROJECTIONS",
    "ROLES",
    "SEPARATORS",
    "SHAPES",
    "Offer",
    "Preview",
    "ReadOptions",
    "Reading",
    "Table",
    "caution_of",
    "load_file",
    "preview",
    "read",
    "read_allocation",
    "read_groups",
    "read_network",
    "read_table",
]
