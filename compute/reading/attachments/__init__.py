"""Files that add to a network already read: its nodes' groups, or an allocation on it."""

from largesse.compute.reading.attachments.allocations import read_allocation
from largesse.compute.reading.attachments.groups import read_groups

__all__ = ["read_allocation", "read_groups"]
