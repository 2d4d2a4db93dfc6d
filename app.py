"""`python app.py` serves the dashboard, and gunicorn takes `app:create_server()`."""

import sys

from largesse.commands import main
from largesse.dashboard import create_app, create_server, serve

__all__ = ["create_app", "create_server", "serve"]

if __name__ == "__main__":
    main(["serve", *sys.argv[1:]])
