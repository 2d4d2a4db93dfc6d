"""Rooms for a live class: what is stored of them, who may enter, and how often."""
