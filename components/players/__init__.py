"""What plays in the browser without the server."""
