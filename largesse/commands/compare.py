"""`largesse compare QUESTION`: a subcommand for each declared question."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from largesse import Constraints
from largesse.answer import Answer, figure_format
from largesse.commands.output import check_outputs, emit, progress_bar, without_infinity
from largesse.commands.reading_flags import file_command, json_flag
from largesse.commands.solving_flags import LIMIT_FLAGS, update_flag
from largesse.compare import stream
from largesse.components.publishing.answers import answer_lines
from largesse.components.publishing.sizes import WIDTH
from largesse.questions import TOPICS, settings
from largesse.questions.question import Question

Decorator = Callable[[Any], Any]

_OUTPUT_FLAGS = (
    click.option("-o", "--output", type=Path, help="Write the main table to this CSV file."),
    click.option("--figure", type=Path, help="Write the main figure: SVG or PNG."),
    click.option("--bundle", type=Path, help="Write all tables and figures to a zip file."),
    click.option("--figure-width", default=float(WIDTH.default), show_default=True, help="In mm."),
)


class _ByTopic(click.Group):
    def format_commands(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        for topic, questions in TOPICS.items():
            with formatter.section(topic.removesuffix("?")):
                formatter.write_dl([(question.name, question.asks) for question in questions])


def _flags_for(name: str, setting: settings.Setting) -> list[Decorator]:
    kind: dict[str, Any]
    match setting:
        case settings.Limits():
            return [LIMIT_FLAGS[field] for field in setting.FIELDS]
        case settings.Amount():
            kind = {"metavar": "N" if setting.range.whole else "NUMBER"}
        case settings.OneOf() | settings.SomeOf():
            kind = {"type": click.Choice(list(setting.options))}
            kind["multiple"] = isinstance(setting, settings.SomeOf)
        case settings.Texts():
            kind = {"metavar": setting.metavar, "multiple": setting.several}
        case _:
            kind = {"type": Path, "metavar": "FILE"}
    words = [setting.help.replace("`", "")] + (["May be repeated."] if kind.get("multiple") else [])
    if isinstance(default := setting.checked(None), str | int | float):
        words.append(f" [default: {default}]")
    return [click.option(f"--{name.replace('_', '-')}", help=" ".join(words), **kind)]


def _command_for(question: type[Question]) -> click.Command:
    def ask(as_json: bool, figure_width: float, file: Path | None = None, **flags: Any) -> None:
        files = {name: path for name in ("output", "figure", "bundle") if (path := flags.pop(name))}
        inputs = [each for each in (file, *flags.values()) if isinstance(each, Path)]
        check_outputs(list(files.values()), inputs)
        width = WIDTH.check(figure_width)
        if "figure" in files:
            figure_format(files["figure"])
        for name, setting in question.settings.items():
            if isinstance(setting, settings.Limits):
                flags[name] = Constraints(**{field: flags.pop(field) for field in setting.FIELDS})
        given = {name: None if value == () else value for name, value in flags.items()}
        answer = _answer_until_interrupted(question, file, given)
        _print(answer, as_json)
        if "output" in files:
            answer.save_csv(files["output"])
        if "bundle" in files:
            answer.save_bundle(files["bundle"], width_mm=width)
        if "figure" in files:
            answer.save_figure(files["figure"], width_mm=width)
        if not answer.finished:
            raise click.Abort

    declared = {**question.settings, **question.views}
    own = [flag for name, setting in declared.items() for flag in _flags_for(name, setting)]
    flagged = ask
    for decorate in reversed([*own, update_flag, *_OUTPUT_FLAGS]):
        flagged = decorate(flagged)
    command = file_command(flagged) if question.uses else click.command()(json_flag(flagged))
    command.name, command.help = (
        question.name,
        f"{question.asks}\n\n{''.join(question.introduction)}",
    )
    # The question's own flags come before the many that all commands share.
    command.params.sort(key=lambda flag: flag.name not in ("file", *declared))
    return command


def _answer_until_interrupted(
    question: type[Question], file: Path | None, options: dict[str, Any]
) -> Answer:
    answer = None
    with progress_bar() as progress:
        try:
            for latest in stream(question.name, file, progress=progress, **options):
                answer = latest
        except KeyboardInterrupt:
            if answer is None:
                raise
    assert answer
    return answer


def _print(answer: Answer, as_json: bool) -> None:
    host, lines = answer.question.host, answer_lines(answer.finding, answer.finished)
    report = {"update": host.rule.name} | answer.to_dict() if as_json else {}
    if host.population:
        emit(host.population, as_json, report, lines)
    else:
        click.echo(json.dumps(without_infinity(report)) if as_json else "\n".join(lines))


compare = _ByTopic(
    "compare",
    [_command_for(question) for questions in TOPICS.values() for question in questions],
    help="Ask a question: which donations, can I trust it, or one of the paper's figures.",
    subcommand_metavar="QUESTION [FILE] [OPTIONS]",
)
