"""One lesson on screen: its story, a prediction, then the computed answer to play with."""

from typing import Any

import dash_mantine_components as dmc
from dash import (
    ALL,
    Input,
    Output,
    State,
    callback,
    clientside_callback,
    dcc,
    get_relative_path,
    html,
    set_props,
)

from largesse.components.cards import row
from largesse.components.controls import button
from largesse.components.players.watched_run import Watcher
from largesse.components.plot_frame import plot
from largesse.components.ranking import ranking
from largesse.components.state import in_browser, make_current, widget
from largesse.compute.population.updating import DEATH_BIRTH
from largesse.compute.solving.solve import threshold_of
from largesse.pages.learn.demonstrations import DEMONSTRATIONS, WATCHED_GAME, WORDS
from largesse.pages.learn.gift_list import gift_list
from largesse.pages.learn.showing import Demonstration, Moment, Showing
from largesse.plots.ranking import RankedAllocation
from largesse.server.http.visitors import visitor_data

WATCHER = Watcher("lesson")
VIEW = WATCHER.view


def _paragraphs(texts: list[str], facts: dict[str, Any]) -> list[html.P]:
    return [html.P(text.format(**facts)) for text in texts]


def _dial(demonstration: Demonstration, label: str) -> Any:
    shared: dict[str, Any] = {"id": "lesson-dial", "value": demonstration.start}
    if demonstration.span:
        low, high, step = demonstration.span
        slider = dmc.Slider(
            min=low, max=high, step=step, thumbLabel=label, size="lg", updatemode="drag", **shared
        )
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
        button("Start over", "lesson-again", "quiet"),
    )
    place = f"Lesson {names.index(name) + 1} of {len(names)}"
    text = html.Section(
        [
            html.Div(f"{place} · always under {DEATH_BIRTH}", className="caption"),
            html.H2(words["title"]),
            *_paragraphs(words["story"], facts),
            html.H3(words["question"]),
            html.Div(options, id="lesson-options", className="stack", hidden=True),
            html.Div(id="lesson-task", className="stack", role="status"),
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
    ]
    # Only a page that has a plot fetches Plotly, which weighs more than all else.
    if demonstration.plotted:
        tools.append(plot("lesson-plot", "The chance of taking over against a donation's worth"))
    playground = html.Div(tools, id="lesson-tools", className="stack", hidden=True)
    stage = html.Section([VIEW.layout(), playground], className="card lesson-stage")
    lesson = {"name": name, "start": demonstration.start, "inspected": demonstration.inspected}
    lesson["choices"] = list(demonstration.choices)
    stores = [dcc.Store(id="lesson", data=lesson), dcc.Store(id="lesson-progress", data={})]
    return row(text, stage, *stores, kind="lesson-page")


def _showing(name: str, progress: dict[str, Any]) -> Showing:
    demonstration = DEMONSTRATIONS[name]
    moment = Moment(
        progress.get("guess") in WORDS[name]["options"],
        demonstration.setting(progress.get("dial")),
        frozenset(progress.get("tapped", ())),
        tuple(progress.get("visited", ())),
        tuple(map(demonstration.setting, progress.get("dialed", ()))),
    )
    return demonstration.show(moment)


def _scene(showing: Showing, watched: bool) -> list[Any]:
    if watched and showing.allocation:
        return WATCHER.show(showing.dataset, showing.allocation, *WATCHED_GAME, seed=None)
    return showing.in_view(VIEW)


def _task(words: dict[str, Any], showing: Showing, guess: str) -> list[html.P]:
    if "task" not in words:
        return []
    said: list[Any] = [f"You said “{words['options'][guess]}”. ", html.Strong("Now find out.")]
    return [html.P(said, className="judged"), *_paragraphs(words["task"], showing.facts)]


def _answer(words: dict[str, Any], showing: Showing, guess: str) -> list[html.P]:
    if not showing.caused:
        return []
    said, right = (words["options"][each] for each in (guess, showing.right))
    verdict = "Right!" if said == right else f"You said “{said}”. In fact:"
    judged = html.P([f"{verdict} ", html.Strong(f"{right}.")], className="judged")
    return [judged, *_paragraphs(words["answer"], showing.facts)]


def _details(showing: Showing) -> Any:
    if showing.gifts:
        return gift_list(showing.gifts, showing.dataset.network.labels)
    entries = [
        RankedAllocation(
            each.name, threshold_of(each.network, each), current=each is showing.allocation
        )
        for each in showing.compared
    ]
    return ranking(entries) if entries else None


clientside_callback(
    in_browser("followLesson"),
    Output("lesson-progress", "data"),
    Output("lesson-dial", "value"),
    Input("lesson", "data"),
    Input({"guess": ALL}, "n_clicks"),
    VIEW.tapped,
    Input("lesson-dial", "value"),
    Input("lesson-again", "n_clicks"),
)


@callback(
    Output("lesson-task", "children"),
    Output("lesson-answer", "children"),
    Output("lesson-options", "hidden"),
    Output("lesson-onward", "hidden"),
    Output("lesson-tools", "hidden"),
    Output("lesson-reading", "children"),
    Output("lesson-ranking", "children"),
    *VIEW.outputs,
    Input("lesson-progress", "data"),
    State("lesson", "data"),
)
def draw(progress: dict[str, Any], lesson: dict[str, Any]) -> list[Any]:
    name, guess = lesson["name"], progress.get("guess", "")
    words, showing = WORDS[name], _showing(name, progress)
    scene = _scene(showing, DEMONSTRATIONS[name].watched)
    if guess not in words["options"]:
        return [[], [], False, True, True, "", None, *scene]
    if showing.plot:
        set_props("lesson-plot", {"figure": showing.plot})
    reading = words["reading"].format(**showing.facts)
    told: list[Any] = [tell(words, showing, guess) for tell in (_task, _answer)]
    if showing.caused:
        told[1].append(html.Span(hidden=True, **widget("lesson-done", lesson=name)))
    return [*told, True, False, False, reading, _details(showing), *scene]


@callback(
    Input("lesson-open", "n_clicks"),
    [State("lesson", "data"), State("lesson-progress", "data")],
    prevent_initial_call=True,
)
def open_in_full(clicks: int | None, lesson: dict[str, Any], progress: dict[str, Any]) -> None:
    if clicks:
        name = lesson["name"]
        showing = _showing(name, progress)
        make_current(
            visitor_data().select(
                showing.dataset, None if showing.givers else showing.allocation, example=True
            )
        )
        set_props("url", {"pathname": get_relative_path(DEMONSTRATIONS[name].opens)})
