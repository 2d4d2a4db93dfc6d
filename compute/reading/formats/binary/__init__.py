"""Formats that are known by their bytes and never decoded as text."""
