"""One run on the current network. The server only sets it up."""

from typing import Any

from dash import Output, callback, html, no_update

from largesse.components.cards import card, row
from largesse.components.controls import Choice, Number, Text
from largesse.components.glossary import term
from largesse.components.players.watched_run import Watcher
from largesse.components.state import CURRENT_INPUT, Values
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
_GAME = (ALLOCATION, BENEFIT, DELTA, SEED)
_SETTINGS = (*_GAME, START)


def layout(values: Values) -> html.Div:
    fields = row(*(setting.control(values) for setting in _GAME), kind="fields four")
    problem = html.P(id="watch-problem", className="problem", role="alert")
    setup = card(
        "The game", fields, html.P(id="watch-setup", className="aside"), problem, kind="setup"
    )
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
)
def set_up(current: Current, _: object, *chosen: Any) -> list[Any]:
    values = {setting.name: value for setting, value in zip(_SETTINGS, chosen, strict=True)}
    try:
        dataset = visitor_data().dataset(current["network"])
        references = references_of(dataset.network)
        coefficients = references.coefficients if references else None
        allocation = chosen_allocation(
            visitor_data(), current, ALLOCATION.read(values), coefficients
        )
        threshold = references.threshold(allocation) if references else None
        benefit, delta = _game(allocation, threshold, values)
        first, problem = _first(dataset.network, values)
        shown = WATCHER.show(dataset, allocation, benefit, delta, SEED.read(values), first)
    except LargesseError as error:
        return [no_update, reported(error), "", no_update, no_update]
    game = f"b = {benefit:g}, c = 1, δ = {plain_number(delta)}"
    words = [f"“{allocation.title}”, with {game}."]
    its = " Its " if first is None else " From a random start, its "
    theory = [its, term("C*"), f" is {format_with_interval(threshold)}."] if threshold else []
    return [[*words, *theory], "", problem, *shown]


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
