"""What changing the population itself would do. See docs/improve.md."""
