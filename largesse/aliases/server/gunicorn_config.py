"""The released name of `largesse.server.gunicorn_config`.

This folder has no `__init__.py`, so that it hides no one's own folder named `server`.
"""

from largesse.server.gunicorn_config import *  # noqa: F403
