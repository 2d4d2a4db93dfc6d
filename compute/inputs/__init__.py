"""Whatever a caller has at hand, as a `Network`."""
