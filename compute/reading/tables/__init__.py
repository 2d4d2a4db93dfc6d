"""Tables: cut from text, read in several ways, and the readings weighed. See docs/formats.md."""
