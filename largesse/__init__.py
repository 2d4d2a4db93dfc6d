"""Largesse by its own name. `commands` has a module for each subcommand of `largesse`."""
