"""Work that leaves the program and comes back: workspace files and links."""
