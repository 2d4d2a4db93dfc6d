"""One lesson on screen: its story, a prediction, then the computed answer to play with."""

import tomllib
from dataclasses import replace
from pathlib import Path
from typing import Any

import dash_mantine_components as dmc
from dash import ALL, Input, Output, State, callback, ctx, dcc, get_relative_path, html, set_props
from dash.exceptions import PreventUpdate

from components.cards import row
from components.controls import button
from components.network.colorings import Key, by_strategy, by_threshold, plain
from components.network.placing import drawing_of
from components.players.watched_run import Watcher
from components.plot_frame import plot
from components.plots.figures import blank
from components.plots.palette import ABOVE_THRESHOLD, BELOW_THRESHOLD
from components.ranking import Entry, ranking
from components.state import make_current
from compute.solving import threshold_of
from compute.updating import DEATH_BIRTH
from pages.learn.demonstrations import DEMONSTRATIONS, WATCHED_GAME, Demonstration, Moment, Showing
from server.http.visitors import visitor_data

WORDS = tomllib.loads(Path(__file__).with_name("lessons.toml").read_text(encoding="utf-8"))
WATCHER = Watcher("lesson")
VIEW = WATCHER.view


def _paragraphs(texts: list[str], facts: dict[str, Any]) -> list[html.P]:
    return [html.P(text.format(**facts)) for text in texts]


def _dial(demonstration: Demonstration, label: str) -> Any:
    shared: dict[str, Any] = {"id": "lesson-dial", "value": demonstration.start}
    if demonstration.span:
        low, high, step = demonstration.span
        slider = dmc.Slider(min=low, max=high, step=step, thumbLabel=label, size="lg", **shared)
        return html.Div([html.Div(label, className="caption"), slider])
    data: Any = [{"value": value, "label": text} for value, text in demonstration.choices.items()]
    shared["aria-label"] = label
    return html.Div(dmc.SegmentedControl(data=data, fullWidth=True, **shared), hidden=not data)


def layout(name: str) -> html.Div:
    words, demonstration, names = WORDS[name], DEMONSTRATIONS[name], list(WORDS)
    facts = demonstration.show(Moment(False, demonstration.start)).facts
    options = [
        html.Button(text, id={"guess": option}, className="option")
        for option, text in words["options"].items()
    ]
    following = [*names, "challenge"][names.index(name) + 1]
    onward = row(
        dcc.Link("Next →", get_relative_path(f"/learn/{following}"), className="button primary"),
        button("Explore this network", "lesson-open", "quiet"),
    )
    place = f"Lesson {names.index(name) + 1} of {len(names)}"
    text = html.Section(
        [
            html.Div(f"{place} · always under {DEATH_BIRTH}", className="caption"),
            html.H2(words["title"]),
            *_paragraphs(words["story"], facts),
            html.H3(words["question"]),
            html.Div(options, id="lesson-options", className="stack"),
            html.Div(id="lesson-answer", className="stack", role="status"),
            html.Div(onward, id="lesson-onward", hidden=True),
        ],
        className="card lesson",
    )
    tools = [
        _dial(demonstration, words.get("dial", "")),
        html.P(id="lesson-reading", className="finding", role="status"),
        *([WATCHER.controls(), WATCHER.story()] if demonstration.watched else []),
        html.Div(id="lesson-ranking"),
        html.Div(
            plot("lesson-plot", "The chance of taking over against a donation's worth"),
            hidden=not demonstration.plotted,
        ),
    ]
    playground = html.Div(tools, id="lesson-tools", className="stack", hidden=True)
    stage = html.Section([VIEW.layout(), playground], className="card lesson-stage")
    stores = [dcc.Store(id="lesson-name", data=name), dcc.Store(id="lesson-progress", data={})]
    return row(text, stage, *stores, kind="lesson-page")


def _showing(name: str, progress: dict[str, Any], dial: Any) -> Showing:
    demonstration = DEMONSTRATIONS[name]
    tapped = frozenset(progress.get("tapped", ()))
    return demonstration.show(Moment("guess" in progress, demonstration.setting(dial), tapped))


def _scene(showing: Showing, watched: bool) -> list[Any]:
    if watched and showing.allocation:
        return WATCHER.show(showing.dataset, showing.allocation, *WATCHED_GAME, seed=None)
    drawing = drawing_of(showing.dataset, showing.dataset.network.edges_of(0))
    extra: dict[str, Any] = {"undimmed": True} | (
        {"labels": showing.labels} if showing.labels else {}
    )
    coloring = by_strategy(showing.givers) if showing.givers else plain(drawing)
    if showing.allocation and showing.allocation.name == "rule":
        coloring = replace(
            by_threshold(drawing),
            legend=[Key("leaf", BELOW_THRESHOLD), Key("hub", ABOVE_THRESHOLD)],
        )
    return VIEW.show(drawing, coloring, showing.allocation, **extra)


@callback(
    Output("lesson-progress", "data"),
    Input({"guess": ALL}, "n_clicks"),
    VIEW.tapped,
    State("lesson-progress", "data"),
    prevent_initial_call=True,
)
def respond(_: object, tapped: dict[str, Any] | None, progress: dict[str, Any]) -> dict[str, Any]:
    if not ctx.triggered[0]["value"]:
        raise PreventUpdate
    if isinstance(ctx.triggered_id, dict):
        return {"guess": ctx.triggered_id["guess"]}
    if "guess" not in progress or tapped is None or tapped["node"] is None:
        raise PreventUpdate
    return progress | {"tapped": sorted(set(progress.get("tapped", ())) ^ {tapped["node"]})}


@callback(
    Output("lesson-answer", "children"),
    Output("lesson-options", "hidden"),
    Output("lesson-onward", "hidden"),
    Output("lesson-tools", "hidden"),
    Output("lesson-reading", "children"),
    Output("lesson-ranking", "children"),
    Output("lesson-plot", "figure"),
    *VIEW.outputs,
    Input("lesson-progress", "data"),
    Input("lesson-dial", "value"),
    State("lesson-name", "data"),
)
def draw(progress: dict[str, Any], dial: Any, name: str) -> list[Any]:
    words, showing, guess = WORDS[name], _showing(name, progress, dial), progress.get("guess")
    scene = _scene(showing, DEMONSTRATIONS[name].watched)
    if guess is None:
        return [[], False, True, True, "", None, blank(""), *scene]
    options = words["options"]
    verdict = "Right!" if guess == showing.right else f"You said “{options[guess]}”. In fact:"
    judged = html.P([f"{verdict} ", html.Strong(f"{options[showing.right]}.")], className="judged")
    entries = [
        Entry(each.name, threshold_of(each.network, each), current=each is showing.allocation)
        for each in showing.compared
    ]
    return [
        [judged, *_paragraphs(words["answer"], showing.facts)],
        *(True, False, False),
        words["reading"].format(**showing.facts),
        ranking(entries) if entries else None,
        showing.plot or blank(""),
        *scene,
    ]


@callback(
    Input("lesson-open", "n_clicks"),
    [State("lesson-name", "data"), State("lesson-progress", "data"), State("lesson-dial", "value")],
    prevent_initial_call=True,
)
def open_in_full(clicks: int | None, name: str, progress: dict[str, Any], dial: Any) -> None:
    if clicks:
        showing = _showing(name, progress, dial)
        make_current(
            visitor_data().select(
                showing.dataset, None if showing.givers else showing.allocation, example=True
            )
        )
        set_props("url", {"pathname": get_relative_path(DEMONSTRATIONS[name].opens)})
