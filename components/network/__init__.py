"""A network on the screen."""
