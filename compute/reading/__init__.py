"""Network files in, `Network` out. docs/formats.md describes what is read and how."""

from compute.reading.attachments import read_allocation, read_groups
from compute.reading.entry import load_file, preview, read, read_network, read_table
from compute.reading.records import FORMATS, ROLES, SEPARATORS, Preview, Reading, ReadOptions
from compute.reading.table import Table

__all__ = [
    "FORMATS",
    "ROLES",
    "SEPARATORS",
    "Preview",
    "ReadOptions",
    "Reading",
    "Table",
    "load_file",
    "preview",
    "read",
    "read_allocation",
    "read_groups",
    "read_network",
    "read_table",
]
