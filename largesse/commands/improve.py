"""`largesse improve`: one command with the flags of all declared improvements."""

import click

from largesse.commands.answering import command_for
from largesse.improving import improvements
from largesse.questions import IMPROVEMENTS
from largesse.questions.improvements.improvement import SHARED

_FIRST = click.option("--first", is_flag=True, help="Rank the nodes as the first cooperator.")
_OWN = {
    name: setting
    for each in IMPROVEMENTS.values()
    for name, setting in each.settings.items()
    if name not in SHARED
}

improve = command_for(improvements, _OWN | SHARED, {"first": _FIRST}, silent_defaults=IMPROVEMENTS)
improve.name = "improve"
improve.help = "Find ties to add or cut, update rates, or the first cooperator."
