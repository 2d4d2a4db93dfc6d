"""Stopping on request."""

import signal
import sys


def exit_on_signals() -> None:
    """The first SIGTERM or Ctrl-C raises `SystemExit`. Later ones let the tidying up finish."""
    requests = (signal.SIGTERM, signal.SIGINT)

    def leave(*_: object) -> None:
        for each in requests:
            signal.signal(each, signal.SIG_IGN)
        sys.exit(0)

    for each in requests:
        signal.signal(each, leave)
