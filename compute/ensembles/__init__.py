"""Many variants of one network, and the engine that solves them. See docs/compare.md."""
