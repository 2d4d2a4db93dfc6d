"""Formats built on XML or JSON."""
