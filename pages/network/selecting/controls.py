"""The panel's controls: one for each thing that this network's ties hold."""

from collections.abc import Sequence
from typing import Any

import dash_mantine_components as dmc
from dash import html

from largesse.components.cards import aside, row
from largesse.components.controls import button, fold
from largesse.compute.population.conditions import moment_in, number_in
from largesse.compute.population.contents import ColumnSummary, Contents
from largesse.compute.population.selection import NAMED_RATES
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.wording import counted, joined, shortened
from largesse.pages.network.selecting.form import Fields, Form, bound_in

_MOST_BOXES, _MOST_COLUMNS = 10, 12
_RATES = {
    "equal": "Everyone alike",
    "degree": "Hubs more often (by degree)",
    "inverse-degree": "Hubs less often (1/degree)",
}


def identifier(part: str, place: int = 0) -> dict[str, Any]:
    return {"select": part, "place": place}


def controls_of(form: Form, *, can_change_ties: bool, has_directions: bool = True) -> list[Any]:
    """Where nothing says that rows have directions, as in a list of contacts, those are folded."""
    contents, fields = form.contents, form.fields()
    if not can_change_ties:
        reason = "Only these ties came with this network. For others, go to its file or drawing."
        return [aside(reason), *_node_choices(contents, fields)]
    columns = list(enumerate(contents.columns))
    plain = [(at, x) for at, x in columns if not x.is_relation and x.shape != "time"]
    return [
        *(_relation(place, column, fields) for place, column in columns if column.is_relation),
        *(_filter("tie", at, x, fields) for at, x in columns if x.shape == "time"),
        *([_directions(contents, fields, has_directions)] if contents.one_way else []),
        *_folded("Keep ties by ", "tie", plain, fields, form.selection.where),
        *_folded(
            "Keep nodes by ",
            "node",
            list(enumerate(contents.attributes)),
            fields,
            form.selection.nodes_where,
        ),
        *_node_choices(contents, fields),
    ]


def _folded(
    opening: str,
    subject: str,
    columns: Sequence[tuple[int, ColumnSummary]],
    fields: Fields,
    conditions: Sequence[str],
) -> list[html.Details]:
    if not columns:
        return []
    filters = (_filter(subject, *each, fields) for each in columns[:_MOST_COLUMNS])
    more = [aside(f"The command can select by {len(columns) - _MOST_COLUMNS:,} more.")]
    content = row(*filters, *(more if len(columns) > _MOST_COLUMNS else []), kind="stack")
    titles = joined([column.title for _, column in columns])
    title = opening + (titles if len(titles) < 24 else counted(len(columns), "column"))
    is_used = any(text.startswith(column.key) for _, column in columns for text in conditions)
    return [fold(title, content, opened=is_used)]


def _relation(place: int, column: ColumnSummary, fields: Fields) -> html.Div:
    uses = {"copy": "Copy on", "give": "Give on"}
    lists = [
        _kinds(part, place, column, label, fields, counts=part == "copy")
        for part, label in uses.items()
    ]
    heading = html.H3(f"{len(column.values):,} kinds of tie, by {shortened(column.title, 24)}")
    sides = "stack" if len(column.values) > _MOST_BOXES else "uses"
    meaning = aside(
        "People copy strategies along some ties, and can give along the same or others."
    )
    return row(heading, meaning, row(*lists, kind=sides), kind="choice")


def _kinds(
    part: str, place: int, column: ColumnSummary, label: str, fields: Fields, *, counts: bool = True
) -> Any:
    names = [shortened(value, 40) or "(empty)" for value in column.values]
    sizes = [f" {count:,}" if counts else "" for count in column.counts]
    common = {"id": identifier(part, place), "value": fields[part, place], "label": label}
    if len(names) > _MOST_BOXES:
        options = [
            {"value": str(at), "label": f"{name} ({count:,})"}
            for at, (name, count) in enumerate(zip(names, column.counts, strict=True))
        ]
        return dmc.MultiSelect(**common, data=options, searchable=True, clearable=True, size="xs")
    boxes = [
        dmc.Checkbox(label=[name, html.Span(size, className="aside")], value=str(at), size="sm")
        for at, (name, size) in enumerate(zip(names, sizes, strict=True))
    ]
    return dmc.CheckboxGroup(html.Div(boxes, className="boxes"), **common, size="xs")


def _filter(subject: str, place: int, column: ColumnSummary, fields: Fields) -> html.Div:
    title = shortened(column.title, 30)
    if column.shape == "kinds":
        return row(_kinds(f"{subject}-kinds", place, column, title, fields), kind="choice")
    typed = [fields[f"{subject}-{end}", place] for end in ("from", "to")]
    ends = [
        dmc.TextInput(
            id=identifier(f"{subject}-{end}", place),
            value=value,
            label=end.title(),
            placeholder=column.spelled(bound),
            debounce=True,
            size="xs",
        )
        for end, value, bound in zip(("from", "to"), typed, (column.low, column.high), strict=True)
    ]
    slider = dmc.RangeSlider(
        id=identifier(f"{subject}-span", place),
        value=span_of(column, typed),
        min=0,
        max=len(column.counts),
        minRange=1,
        label=None,
        thumbFromLabel=f"From which {title}",
        thumbToLabel=f"To which {title}",
    )
    heading = f"Time, by {title}" if column.shape == "time" and title.lower() != "time" else title
    chart = _histogram(column, "row" if subject == "tie" else "node")
    return row(html.H3(heading), chart, slider, row(*ends, kind="fields"), kind="choice")


def _histogram(column: ColumnSummary, thing: str) -> html.Div:
    most = max(column.counts)
    bars = [
        html.Span(
            style={"height": f"{max(100 * count / most, 4) if count else 0:.0f}%"},
            title=counted(count, thing),
        )
        for count in column.counts
    ]
    words = f"{counted(sum(column.counts), thing)} from {column.spelled(column.low)} to "
    label: dict[str, Any] = {"aria-label": words + column.spelled(column.high)}
    return html.Div(bars, className="histogram", role="img", **label)


def span_of(column: ColumnSummary, typed: Sequence[str | None]) -> list[int]:
    """The slider's two places for what is typed. What is no number leaves its end open."""
    bins, values = len(column.counts), (_measure(column, (x or "").strip()) for x in typed)
    return [
        end
        if value is None
        else min(max(round(bins * (value - column.low) / (column.high - column.low)), 0), bins)
        for value, end in zip(values, (0, bins), strict=True)
    ]


def _measure(column: ColumnSummary, text: str) -> float | None:
    try:
        return moment_in(text) if column.are_dates else number_in(bound_in(column, text))
    except ParameterError:
        return None


def typed_for(column: ColumnSummary, place: int) -> str:
    """The round bound at a place of the slider. At either end there is none."""
    bins = len(column.counts)
    if place in (0, bins):
        return ""
    step = (column.high - column.low) / bins
    if column.are_dates:
        unit: float = next(each for each in (86_400, 3600, 60, 1, 0) if each <= step) or 1
    else:
        unit = float(f"1e{f'{step:e}'.partition('e')[2]}")
    return column.spelled(float(f"{round((column.low + place * step) / unit) * unit:.12g}"))


def _directions(contents: Contents, fields: Fields, is_shown: bool) -> html.Div | html.Details:
    one, other = (shortened(name, 12) for name in contents.example)
    copying = {"either": "each copies the other"}
    copying |= {"forward": f"{one} copies {other}", "backward": f"{other} copies {one}"}
    giving = {"either": "each can give to the other"}
    giving |= {"forward": f"{one} can give to {other}", "backward": f"{other} can give to {one}"}
    reverse = dmc.TextInput(
        id=identifier("reverse_weight"),
        value=fields["reverse_weight", 0],
        label="Reverse weight",
        description="From 0 to 1: how much a one-way tie is also copied the other way.",
        inputWrapperOrder=["label", "input", "description"],
        debounce=True,
        size="xs",
    )
    offer = [
        html.P(id="left-out-words"),
        button("Try a reverse weight of 0.1", "keep-left-out"),
    ]
    pairs = counted(contents.one_way, "pair is", "pairs are")
    controls = [
        _menu("copying", f"A row {one} → {other} means that", copying, fields),
        _menu("giving", "and for gifts that", giving, fields),
        html.Div(reverse, id="reverse-weight", hidden=fields["copying", 0] == "either"),
        html.Div(offer, id="left-out", className="caution", hidden=True),
    ]
    if not is_shown:
        return fold("Take the rows as one-way", row(*controls, kind="choice"))
    counts = aside(f"In all rows, {pairs} one-way, and {contents.two_way:,} two-way.")
    return row(html.H3("Direction"), counts, *controls, kind="choice")


def _node_choices(contents: Contents, fields: Fields) -> list[html.Div]:
    attributes, menus = contents.attributes, []
    groups = {x.key: shortened(x.title, 30) for x in attributes if x.shape == "kinds"}
    if group := fields["group", 0]:
        groups.setdefault(group, shortened(group, 30))
    if groups:
        menus.append(_menu("group", "Groups", groups, fields, placeholder="None", clearable=True))
    rates = {x.key: f"By {shortened(x.title, 24)}" for x in attributes if x.are_rates}
    rates = {name: _RATES[name] for name in NAMED_RATES} | rates
    rates.setdefault(fields["rates", 0], f"By {fields['rates', 0]}")
    return [row(*menus, _menu("rates", "How often people update", rates, fields), kind="choice")]


def _menu(
    part: str, label: str, options: dict[str, str], fields: Fields, **more: Any
) -> dmc.Select:
    if more.get("clearable"):
        more["clearButtonProps"] = {"aria-label": f"No {label.lower()}"}
    return dmc.Select(
        id=identifier(part),
        data=[{"value": value, "label": words} for value, words in options.items()],
        value=fields[part, 0],
        label=label,
        allowDeselect=False,
        size="xs",
        **more,
    )
