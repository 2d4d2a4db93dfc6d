"""Figures and whole results as files for a paper. Like the plots, they need no Dash."""
