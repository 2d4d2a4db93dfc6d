"""`largesse compare QUESTION`: a subcommand for each declared question."""

from functools import partial

import click

from largesse.commands.answering import command_for
from largesse.compare import stream
from largesse.questions import TOPICS
from largesse.questions.question import Question


class _ByTopic(click.Group):
    def format_commands(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        for topic, questions in TOPICS.items():
            with formatter.section(topic.removesuffix("?")):
                formatter.write_dl([(question.name, question.asks) for question in questions])


def _command_for(question: type[Question]) -> click.Command:
    declared = {**question.settings, **question.views}
    command = command_for(partial(stream, question.name), declared, takes_file=bool(question.uses))
    command.name, command.help = (
        question.name,
        f"{question.asks}\n\n{''.join(question.introduction)}",
    )
    return command


compare = _ByTopic(
    "compare",
    [_command_for(question) for questions in TOPICS.values() for question in questions],
    help="Ask a question: which donations, can I trust it, or one of the paper's figures.",
    subcommand_metavar="QUESTION [FILE] [OPTIONS]",
)
