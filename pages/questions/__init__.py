"""A declared question on a page: its form, its finding and its downloads."""
