"""A command made from declared settings: its flags, its printed answer and its files."""

import json
from collections.abc import Callable, Container, Iterator, Mapping
from pathlib import Path
from typing import Any

import click

from largesse.answer import Answer, figure_format
from largesse.commands.output import check_outputs, emit, progress_bar, without_infinity
from largesse.commands.reading_flags import file_command, json_flag
from largesse.commands.solving_flags import LIMIT_FLAGS, update_flag
from largesse.components.publishing.answers import answer_lines
from largesse.components.publishing.sizes import WIDTH
from largesse.compute.optimization.constraints import Constraints
from largesse.questions import settings

Decorator = Callable[[Any], Any]
# Takes the file, `progress` and the settings.
Answers = Callable[..., Iterator[Answer]]

_OUTPUT_FLAGS = (
    click.option("-o", "--output", type=Path, help="Write the main table to this CSV file."),
    click.option("--figure", type=Path, help="Write the main figure: SVG or PNG."),
    click.option("--bundle", type=Path, help="Write all tables and figures to a zip file."),
    click.option("--figure-width", default=float(WIDTH.default), show_default=True, help="In mm."),
)


def _flags_for(name: str, setting: settings.Setting, *, has_default: bool) -> list[Decorator]:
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
        case settings.NodePairs():
            kind = {"nargs": 2, "metavar": "NODE NODE", "multiple": True}
        case _:
            kind = {"type": Path, "metavar": "FILE"}
    words = [setting.help.replace("`", "")] + (["May be repeated."] if kind.get("multiple") else [])
    if has_default and isinstance(default := setting.checked(None), str | int | float):
        words.append(f" [default: {default}]")
    return [click.option(f"--{name.replace('_', '-')}", help=" ".join(words), **kind)]


def command_for(
    answers: Answers,
    declared: Mapping[str, settings.Setting],
    switches: Mapping[str, Decorator] | None = None,
    *,
    takes_file: bool = True,
    silent_defaults: Container[str] = (),
) -> click.Command:
    """`switches` are flags that are no settings. The help names no `silent_defaults`."""

    def ask(as_json: bool, figure_width: float, file: Path | None = None, **flags: Any) -> None:
        files = {name: path for name in ("output", "figure", "bundle") if (path := flags.pop(name))}
        inputs = [each for each in (file, *flags.values()) if isinstance(each, Path)]
        check_outputs(list(files.values()), inputs)
        width = WIDTH.check(figure_width)
        if "figure" in files:
            figure_format(files["figure"])
        for name, setting in declared.items():
            if isinstance(setting, settings.Limits):
                flags[name] = Constraints(**{field: flags.pop(field) for field in setting.FIELDS})
        given = {name: None if value == () else value for name, value in flags.items()}
        answer = _answer_until_interrupted(answers, file, given)
        _print(answer, as_json)
        if "output" in files:
            answer.save_csv(files["output"])
        if "bundle" in files:
            answer.save_bundle(files["bundle"], width_mm=width)
        if "figure" in files:
            answer.save_figure(files["figure"], width_mm=width)
        if not answer.finished:
            raise click.Abort

    own = [
        flag
        for name, setting in declared.items()
        for flag in _flags_for(name, setting, has_default=name not in silent_defaults)
    ]
    flagged = ask
    for decorate in reversed([*own, *(switches or {}).values(), update_flag, *_OUTPUT_FLAGS]):
        flagged = decorate(flagged)
    command = file_command(flagged) if takes_file else click.command()(json_flag(flagged))
    # The question's own flags come before the many that all commands share.
    command.params.sort(key=lambda flag: flag.name not in ("file", *declared, *(switches or ())))
    return command


def _answer_until_interrupted(
    answers: Answers, file: Path | None, options: dict[str, Any]
) -> Answer:
    answer = None
    with progress_bar() as progress:
        try:
            for latest in answers(file, progress=progress, **options):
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
