"""The first rows of a file as they were understood, with a control for each guess."""

from typing import Any

import dash_mantine_components as dmc
from dash import html

from components.cards import row, table
from components.controls import fold
from compute.reading import FORMATS, ROLES, SEPARATORS, Preview
from server.runs import Run

_GUESS = "guess"
_OPTIONS = ("format", "header", "separator", "encoding", "part")
_ENCODINGS = (
    *("utf-8", "utf-16", "cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256"),
    *("cp1257", "mac_roman", "cp850", "shift_jis", "gb18030", "big5", "euc_kr"),
)
_HEADERS = {"True": "First row", "False": "None"}
_MOST_ROWS = 5


def _preview(run: Run) -> Preview:
    output = run.output()
    return Preview(**output.facts) if output else Preview()


def layout(run: Run) -> list[Any]:
    preview, chosen = _preview(run), run.params["options"]
    choices = {
        "format": FORMATS,
        "header": _HEADERS,
        "separator": {name: name.title() for name in SEPARATORS},
        "encoding": {name: name for name in _ENCODINGS},
        "part": {name: name for name in preview.parts},
    }
    menus = [
        _option(name, choices[name], getattr(preview, name), chosen.get(name)) for name in _OPTIONS
    ]
    kind = FORMATS.get(preview.format or "", "not understood")
    fields = row(*menus, kind="fields")
    guesses = fold("Format, header, separator and encoding", fields, opened=run.status == "failed")
    if preview.has_weights and not chosen.get("weighted"):
        kind += ". It has weights, which are off."
    title = html.P([html.Strong(run.params["filename"]), f": {kind}"], className="file-name")
    parts = [title, *([_rows(preview)] if preview.rows else []), guesses]
    # A new id makes new controls, which would otherwise keep the last file's choices.
    return [html.Div(parts, id=f"import-{run.id}", className="stack")]


def _option(name: str, choices: dict[str, str], found: object, chosen: object) -> html.Div:
    known = found is not None and chosen is None
    guess = f"Guess: {choices.get(str(found), found)}" if known else "Guess"
    data = [
        {"value": value, "label": label} for value, label in ({_GUESS: guess} | choices).items()
    ]
    menu = dmc.Select(
        id={"read-option": name},
        label=name.title(),
        data=data,
        value=_GUESS if chosen is None else str(chosen),
        allowDeselect=False,
        size="xs",
    )
    return html.Div(menu, hidden=len(choices) < 2)


def _rows(preview: Preview) -> html.Div:
    width = max(len(preview.roles), *map(len, preview.rows))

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


def chosen_options(run: Run, choices: list[str], roles: list[str]) -> dict[str, Any]:
    """The options that the controls spell. Roles left as guessed stay guesses."""
    options: dict[str, Any] = {
        name: value for name, value in zip(_OPTIONS, choices, strict=False) if value != _GUESS
    }
    if "header" in options:
        options["header"] = options["header"] == "True"
    were_chosen = "columns" in run.params["options"] and options.get("format", "edges") == "edges"
    if roles and (were_chosen or roles != list(_preview(run).roles)):
        options["columns"] = roles
    return options
