"""The `largesse` command. It loads Dash only to serve."""

import io
import os
import sys
from collections import UserDict
from importlib import import_module
from typing import Any, cast

import click

from largesse.compute.support.about import VERSION
from largesse.compute.support.errors import AmbiguousError, LargesseError
from largesse.compute.support.wording import printable

# Each command's module, and its line in the help.
_COMMANDS = {
    "batch": ("batch", "Solve many files, with a row for each."),
    "compare": ("compare", "Ask which donations do best, or how far to trust the answer."),
    "improve": ("improve", "Find ties to add or cut, update rates, or the first cooperator."),
    "inspect": ("inspect", "Say how a file is read, and what it holds."),
    "serve": ("serve", "Serve the dashboard."),
    "simulate": ("simulate", "Measure the chance that one cooperator takes over."),
    "solve": ("solve", "Find the donations with the lowest critical ratio C*."),
    "worker": ("serve", "Run jobs for a dashboard that uses Redis."),
}


class _LoadedOnUse(UserDict[str, Any]):
    """Commands by name. Until one is asked for, it has its row of `_COMMANDS` instead."""

    def __getitem__(self, name: str) -> click.Command:
        if isinstance(found := self.data[name], tuple):
            return cast(click.Command, getattr(import_module(f"{__name__}.{found[0]}"), name))
        return cast(click.Command, found)


class _Group(click.Group):
    def format_commands(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl([(name, line) for name, (_, line) in _COMMANDS.items()])


@click.group(
    cls=_Group,
    commands=_LoadedOnUse(_COMMANDS),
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


def fail(message: str, *details: str) -> None:
    click.echo("\n".join([f"largesse: {printable(message)}", *details]), err=True)
    sys.exit(2)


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
        from largesse.commands.output import offer_line

        advice = " To choose a reading, add the flags that end its line." if error.offers else ""
        fail(f"{error}{advice}", *map(offer_line, error.offers))
    except LargesseError as error:
        fail(str(error))
