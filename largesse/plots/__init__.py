"""Plotly figures and their colors."""
