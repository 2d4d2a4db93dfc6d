"""Results as files that other programs open, and that Largesse reads back."""

from compute.exports.tables import donations_csv

__all__ = ["donations_csv"]
