"""One module per URL, each with a `layout` and thin callbacks; `shell` surrounds them."""
