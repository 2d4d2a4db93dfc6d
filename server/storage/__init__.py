"""What the server keeps, where, for whom and for how long."""
