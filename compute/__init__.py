"""The science and the file formats of Largesse."""
