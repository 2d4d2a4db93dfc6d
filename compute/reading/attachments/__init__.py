"""Files that add to a network already read: its nodes' groups, or an allocation on it."""

from compute.reading.attachments.allocations import read_allocation
from compute.reading.attachments.groups import read_groups

__all__ = ["read_allocation", "read_groups"]
