"""A run: its stored record, and what a task sees of it."""
