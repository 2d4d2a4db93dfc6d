"""The name under which Largesse's library was first released. It is now `largesse`."""

from largesse.released import alias_compute

alias_compute()
