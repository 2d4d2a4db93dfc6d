"""One run on the current network. The server only sets it up."""

from contextlib import suppress
from typing import Any

from dash import Input, Output, State, callback, ctx, dcc, html, set_props

from largesse.components.cards import card, row
from largesse.components.controls import Choice, Number, Text
from largesse.components.glossary import term
from largesse.components.players.watched_run import Watcher
from largesse.components.state import CURRENT_INPUT, CURRENT_STATE, Values
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import OFFERED, Allocation
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.simulation.parameters import check_game, check_start
from largesse.compute.support.errors import LargesseError, NetworkError
from largesse.compute.support.wording import plain_number
from largesse.compute.text.verdicts import format_with_interval
from largesse.server.http.visitors import visitor_data
from largesse.server.messages import reported
from largesse.server.results.allocations import chosen_allocation
from largesse.server.results.references import references_of
from largesse.server.storage.visitor_data import Current
from largesse.server.tasks.simulating import RANGES, visible_delta

WATCHER = Watcher("watch")
ALLOCATION = Choice("watch-allocation", "Allocation", OFFERED)
BENEFIT = Number("watch-benefit", RANGES["benefit"], optional="automatic", term="b")
DELTA = Number("watch-delta", RANGES["delta"], optional="automatic", term="δ")
SEED = Number("watch-seed", RANGES["seed"], term="seed")
START = Text("watch-start", "First cooperator", optional="random")
_NUMBERS = (BENEFIT, DELTA, SEED)
_GAME = (ALLOCATION, *_NUMBERS)
_SETTINGS = (*_GAME, START)
# The last accepted values that the user left a field with.
_SETTLED = "watch-settled"


def layout(values: Values) -> html.Div:
    fields = row(*(setting.control(values) for setting in _GAME), kind="fields four")
    problem = html.P(id="watch-problem", className="problem", role="alert")
    words = html.P(id="watch-setup", className="aside")
    setup = card("The game", fields, words, problem, dcc.Store(id=_SETTLED), kind="setup")
    story = card("Step by step", WATCHER.story(), kind="grows")
    timeline = card("Cooperators over time", WATCHER.timeline())
    stage = card(
        "Does one cooperator take over?",
        html.Div([WATCHER.controls(START.name), START.control(values)], className="watch-controls"),
        html.P(id="watch-start-problem", className="problem", role="alert"),
        WATCHER.view.layout(),
    )
    return row(stage, row(setup, timeline, story, kind="stack"), kind="watch-page")


@callback(
    Output("watch-setup", "children"),
    Output("watch-problem", "children"),
    Output("watch-start-problem", "children"),
    *WATCHER.outputs,
    CURRENT_INPUT,
    WATCHER.view.center,
    *(setting.input for setting in _SETTINGS),
    State(_SETTLED, "data"),
)
def set_up(current: Current, _: object, *chosen: Any) -> list[Any]:
    *typed, settled = chosen
    values = {setting.name: value for setting, value in zip(_SETTINGS, typed, strict=True)}
    try:
        words, start_problem, *shown = _shown(current, values)
    except LargesseError as error:
        # On the way to a refused 0.9 lay an accepted 0, which nobody asked for.
        with suppress(LargesseError):
            words, start_problem, *shown = _shown(current, settled or {})
            return [words, f"{reported(error)} That was not applied.", start_problem, *shown]
        return ["", reported(error), "", *WATCHER.view.nothing()]
    if settled is None or ctx.triggered_id not in [each.id for each in _NUMBERS]:
        set_props(_SETTLED, {"data": values})
    return [words, "", start_problem, *shown]


@callback(
    [Input(setting.id, "n_blur") for setting in _NUMBERS],
    [CURRENT_STATE, *(State(setting.id, "value") for setting in _SETTINGS)],
    prevent_initial_call=True,
)
def settle(*given: Any) -> None:
    current, *typed = given[len(_NUMBERS) :]
    values = {setting.name: value for setting, value in zip(_SETTINGS, typed, strict=True)}
    with suppress(LargesseError):
        _shown(current, values)
        set_props(_SETTLED, {"data": values})


def _shown(current: Current, values: Values) -> list[Any]:
    """The game in words, what is wrong with its start, and the watcher's outputs."""
    dataset = visitor_data().dataset(current["network"])
    references = references_of(dataset.network)
    coefficients = references.coefficients if references else None
    allocation = chosen_allocation(visitor_data(), current, ALLOCATION.read(values), coefficients)
    threshold = references.threshold(allocation) if references else None
    benefit, delta = _game(allocation, threshold, values)
    first, problem = _first(dataset.network, values)
    shown = WATCHER.show(dataset, allocation, benefit, delta, SEED.read(values), first)
    game = f"b = {plain_number(benefit)}, c = 1, δ = {plain_number(delta)}"
    words = [f"“{allocation.title}”, with {game}."]
    its = " Its " if first is None else " From a random start, its "
    theory = [its, term("C*"), f" is {format_with_interval(threshold)}."] if threshold else []
    return [[*words, *theory], problem, *shown]


def _first(network: Network, values: Values) -> tuple[int | None, str]:
    """The name may be left from another network, which is no reason to show no run."""
    try:
        return check_start(network, START.read(values)), ""
    except NetworkError as error:
        return None, f"{error} Runs start at a random node instead."


def _game(
    allocation: Allocation, threshold: Threshold | None, values: Values
) -> tuple[float, float]:
    """Left to us, both are large enough for selection to show in a single run."""
    benefit, delta = BENEFIT.read(values), DELTA.read(values)
    if benefit is None:
        favored = threshold is not None and threshold.verdict == "favored"
        benefit = float(f"{3 * threshold.critical_ratio:.2g}") if threshold and favored else 5.0
    if delta is None:
        delta = visible_delta([allocation], benefit)
    return check_game(allocation, benefit, delta)
