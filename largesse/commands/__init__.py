"""The `largesse` command. It loads Dash only to serve."""

import io
import os
import sys

import click

from largesse.commands import batch, compare, improve, inspect, serve, simulate, solve
from largesse.commands.output import fail, offer_line
from largesse.compute.support.about import VERSION
from largesse.compute.support.errors import AmbiguousError, LargesseError


@click.group(
    commands=[
        serve.serve,
        serve.worker,
        inspect.inspect,
        solve.solve,
        batch.batch,
        simulate.simulate,
        compare.compare,
        improve.improve,
    ],
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(VERSION)
def largesse() -> None:
    """Who should give to whom so that cooperation spreads most easily?

    Without a command, serves the dashboard.
    """


def _keep_every_character() -> None:
    """Windows gives a pipe or a file its local code page, which lacks most of the world's names."""
    is_chosen = os.environ.get("PYTHONIOENCODING", "").partition(":")[0]
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if is_chosen or stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def main(arguments: list[str] | None = None) -> None:
    words = sys.argv[1:] if arguments is None else arguments
    if not words or words[0].startswith(("--host", "--port")):
        words = ["serve", *words]
    _keep_every_character()
    try:
        largesse.main(words, "largesse", standalone_mode=False)
    except click.Abort:
        sys.exit(130)
    except click.ClickException as error:
        fail(error.format_message())
    except MemoryError:
        fail("This machine ran out of memory.")
    except OSError as error:
        fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except AmbiguousError as error:
        advice = " To choose a reading, add the flags that end its line." if error.offers else ""
        fail(f"{error}{advice}", *map(offer_line, error.offers))
    except LargesseError as error:
        fail(str(error))
