"""Routes beside Dash's callbacks, the visitor's cookie, and what wraps every response."""
