"""Network files in, `Network` out. docs/formats.md describes what is read and how."""

from compute.reading.attachments import read_allocation, read_groups
from compute.reading.coverage import caution_of
from compute.reading.entry import load_file, preview, read, read_network, read_table
from compute.reading.options import FORMATS, PROJECTIONS, ReadOptions
from compute.reading.results import Offer, Preview, Reading
from compute.reading.tables.reading import ROLES, SHAPES
from compute.reading.tables.splitting import SEPARATORS
from compute.reading.tables.table import Table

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
