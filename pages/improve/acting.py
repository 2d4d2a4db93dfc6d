"""What a user does with an improvement: make it the current population, or watch a start."""

from dash import ALL, Input, callback, ctx, get_relative_path, html, set_props
from dash.exceptions import PreventUpdate

from largesse.components.controls import button
from largesse.components.job_panel import latest_run
from largesse.components.network.placing import as_arranged
from largesse.components.notices import notify
from largesse.components.state import (
    CURRENT_STATE,
    RUNS_STATE,
    SETTINGS,
    SETTINGS_STATE,
    Runs,
    Values,
    make_current,
)
from largesse.compute.improving.applying import applied
from largesse.compute.support.wording import shortened
from largesse.pages import optimize
from largesse.pages.optimize.limits import marks_carried
from largesse.pages.simulate import watch
from largesse.questions.improvements.first import First
from largesse.questions.improvements.improvement import Improvement
from largesse.questions.question import Facts, Question
from largesse.server.errors import MissingError
from largesse.server.http.visitors import visitor_data
from largesse.server.runs.records import end_run
from largesse.server.storage.visitor_data import Current
from largesse.server.tasks.comparing import ServerHost, asked_in
from largesse.server.tasks.computations import is_on

_PRESSED = {"action": ALL, "lever": ALL}


def actions(asked: Question, facts: Facts) -> list[html.Button]:
    assert isinstance(asked, Improvement)
    if isinstance(asked, First):
        label = f"Watch {shortened(asked.best_start(facts), 20)} start"
        return [button(label, {"action": "watch", "lever": asked.name})]
    if not asked.changes_it(facts):
        return []
    return [button("Apply", {"action": "apply", "lever": asked.name}, "primary")]


@callback(
    Input(_PRESSED, "n_clicks"),
    CURRENT_STATE,
    SETTINGS_STATE,
    RUNS_STATE,
    prevent_initial_call=True,
)
def act(clicks: list[int | None], current: Current, values: Values, runs: Runs) -> None:
    if not (ctx.triggered_id and ctx.triggered[0]["value"]):
        raise PreventUpdate
    run = latest_run(runs, ctx.triggered_id["lever"])
    if not (run and (output := run.output())):
        raise MissingError("That result is no longer stored on this server. Press Run.")
    if not is_on(run, current):
        # A second click of the button, which the first has outdated.
        raise PreventUpdate
    asked = asked_in(run.task, ServerHost(visitor_data(), current), run.params)
    assert isinstance(asked, Improvement)
    if isinstance(asked, First):
        _watch(asked, output.facts, current, values)
    else:
        end_run(run.id, "canceled")
        _apply(asked, output.facts, current, values)


def _apply(asked: Improvement, facts: Facts, current: Current, values: Values) -> None:
    before = as_arranged(visitor_data().dataset(current["network"]), values)
    dataset = applied(before, asked.improved(facts))
    changed = visitor_data().select(dataset, asked.allocation(facts))
    marks = marks_carried(before.network, dataset.network, values.get("marks"))
    values = values | {"marks": marks, "kept": None, "moved": None}
    # Settings that arrive with a network are its own, so the limits stay.
    set_props(SETTINGS, {"data": values})
    make_current(changed)
    exact = {"method": "exact", "recipients": asked.chosen["recipients"]}
    optimize.JOB.attempt(lambda: optimize.request_for(changed, values | exact))
    notify(
        "Applied. The changed network has no other rows or weights to choose from. The earlier "
        "one is under Recent, on the Network page."
    )


def _watch(asked: First, facts: Facts, current: Current, values: Values) -> None:
    make_current(current | {"allocation": visitor_data().refer_to(asked.allocation(facts))})
    game = {watch.START.name: asked.best_start(facts), watch.BENEFIT.name: facts["benefit"]}
    game[watch.DELTA.name] = asked.chosen["delta"]
    set_props(SETTINGS, {"data": values | game | {watch.ALLOCATION.name: "current"}})
    set_props("url", {"pathname": get_relative_path("/simulate/watch")})
