"""The first rows of a file as they were understood, with a control for each guess."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from largesse.components.cards import aside, row, table
from largesse.components.controls import fold
from largesse.compute.reading import FORMATS, ROLES, SEPARATORS, SHAPES, Preview
from largesse.server.runs.records import Run
from largesse.server.tasks.reading_output import Findings

_GUESS = "guess"
# In the order of their controls.
_OPTIONS = (
    *("format", "part", "header", "lines", "no_one", "fill_down", "project"),
    *("separator", "encoding"),
)
_SWITCHES = ("header", "fill_down")
_ENCODINGS = (
    *("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("cp1257", "mac_roman", "cp850", "shift_jis", "gb18030", "big5", "euc_kr"),
)
_HEADERS = {"True": "First row", "False": "None"}
_FILLS = {"True": "Yes", "False": "No"}
_KINDS = {"source": "Keep the sources (rows)", "target": "Keep the targets (columns)"}
# Stands for the empty value, which says that every value names someone.
_NO_VALUE = "(no such value)"
_MOST_ROWS = 5
_COLUMNS_IN_SIGHT = 3
_ROLE_WORDS = (
    "Roles: a tie column says whether its row is a tie, a list has several targets in a cell, "
    "and a label is the name shown for the source."
)


def layout(run: Run) -> list[Any]:
    findings, chosen = Findings.of(run), run.params["options"]
    preview = findings.preview
    kind = FORMATS.get(preview.format or "", "not understood")
    if findings.question:
        kind = "waiting for your choice"
    elif run.status != "done":
        kind = "not read"
    elif preview.has_weights and not chosen.get("weighted"):
        kind += ". It has weights, which are off."
    title = html.P([html.Strong(run.params["filename"]), f": {kind}"], className="file-name")
    fields = row(*_controls(preview, chosen), kind="fields")
    help_ = [aside(_ROLE_WORDS)] if preview.roles else []
    guesses = fold("Change how it is read", fields, *help_, opened=run.status == "failed")
    parts = [title, *([_rows(preview)] if preview.rows else [])]
    if preview.rows and len(preview.roles) > _COLUMNS_IN_SIGHT:
        parts.append(aside(_width_words(preview)))
    # A new id makes new controls, which would otherwise keep the last file's choices.
    return [html.Div([*parts, guesses], id=f"import-{run.id}", className="stack")]


def _width_words(preview: Preview) -> str:
    count, shown = len(preview.roles), len(preview.column_names)
    if count > shown:
        return f"The first {shown} of {count:,} columns. The rest keep their roles."
    return f"{count} columns. Scroll sideways for any that do not fit."


def _controls(preview: Preview, chosen: dict[str, Any]) -> list[html.Div]:
    def menu(name: str, choices: dict[str, str]) -> dmc.Select:
        return _menu(name, choices, getattr(preview, name, None), chosen.get(name))

    tabular = preview.format is None or preview.format in SHAPES or bool(preview.roles)
    controls = {
        "format": (menu("format", FORMATS), True),
        "part": (menu("part", {name: name for name in preview.parts}), len(preview.parts) > 1),
        "header": (menu("header", _HEADERS), tabular),
        "lines": (_lines(preview.lines, chosen.get("lines")), tabular),
        "no_one": (_no_one(preview.no_one, chosen.get("no_one")), tabular),
        "fill_down": (menu("fill_down", _FILLS), tabular),
        "project": (menu("project", _KINDS), preview.two_kinds),
        "separator": (menu("separator", {name: name.title() for name in SEPARATORS}), True),
        "encoding": (menu("encoding", {name: name for name in _ENCODINGS}), True),
    }
    return [
        html.Div(controls[name][0], hidden=not (controls[name][1] or name in chosen))
        for name in _OPTIONS
    ]


def _common(name: str) -> dict[str, Any]:
    return {"id": {"read-option": name}, "label": name.replace("_", " ").capitalize(), "size": "xs"}


def _menu(name: str, choices: dict[str, str], found: object, chosen: object) -> dmc.Select:
    known = found is not None and chosen is None
    guess = f"Guess: {choices.get(str(found), found)}" if known else "Guess"
    items: list[Any] = [{"value": value, "label": label} for value, label in choices.items()]
    if name == "format":
        files = [item for item in items if item["value"] not in SHAPES]
        items = [
            {"group": "Tables", "items": [item for item in items if item["value"] in SHAPES]},
            {"group": "Other formats", "items": sorted(files, key=lambda i: i["label"].lower())},
        ]
    first = {"value": _GUESS, "label": "Keep both kinds" if name == "project" else guess}
    return dmc.Select(
        **_common(name),
        data=[first, *items],
        value=_GUESS if chosen is None else str(chosen),
        allowDeselect=False,
        maxDropdownHeight=320,
        comboboxProps={"width": 240, "position": "bottom-start"},
    )


def _lines(found: str | None, chosen: str | None) -> dmc.TextInput:
    extent = " (to the end)" if found and found.endswith("-") else ""
    hint = f"Guess: {found}{extent}" if found else "Such as 3-40"
    return dmc.TextInput(**_common("lines"), value=chosen or "", placeholder=hint)


def _no_one(found: Sequence[str], chosen: Sequence[str] | None) -> dmc.TagsInput:
    return dmc.TagsInput(
        **_common("no_one"),
        value=[value or _NO_VALUE for value in chosen or ()],
        data=[*found, _NO_VALUE],
        placeholder="" if chosen else f"Guess: {', '.join(found)}" if found else "Such as 99",
        splitChars=[],
    )


def _rows(preview: Preview) -> html.Div:
    width = max(map(len, preview.rows))

    def heading(column: int) -> list[Any]:
        names = preview.column_names
        name = names[column] if column < len(names) and names[column] else f"Column {column + 1}"
        if column >= len(preview.roles):
            return [name]
        label: dict[str, Any] = {"aria-label": f"Role of {name}"}
        role = dmc.Select(
            id={"column-role": column},
            data=list(ROLES),
            value=preview.roles[column],
            allowDeselect=False,
            size="xs",
            w=92,
            **label,
        )
        return [name, role]

    rows = [[cell[:40] for cell in cells] for cells in preview.rows[:_MOST_ROWS]]
    shown = table([heading(column) for column in range(width)], rows)
    return html.Div(shown, className="scrolls", tabIndex=0)


def chosen_options(run: Run, choices: list[Any], roles: list[str]) -> dict[str, Any]:
    """The options that the controls spell. `roles` are those of the columns on show."""
    given = zip(_OPTIONS, choices, strict=False)
    options = {name: value for name, value in given if value and value != _GUESS}
    options |= {name: options[name] == "True" for name in _SWITCHES if name in options}
    if "no_one" in options:
        options["no_one"] = ["" if value == _NO_VALUE else value for value in options["no_one"]]
    preview, before = Findings.of(run).preview, run.params["options"]
    same_table = all(options.get(name) == before.get(name) for name in ("format", "part"))
    if roles != list(preview.roles[: len(roles)]):
        options["columns"] = [*roles, *preview.roles[len(roles) :]]
        # Only a named shape may do without a source.
        if "source" not in preview.roles and preview.format in SHAPES:
            options.setdefault("format", preview.format)
    elif roles and "columns" in before and same_table:
        options["columns"] = before["columns"]
    return options
