"""A job's progress, Cancel button and failure message, and the callbacks around a run."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from dash import Input, Output, State, callback, clientside_callback, ctx, dcc, html, set_props
from dash.exceptions import PreventUpdate

from largesse.components.state import RUNS, STARTED, Runs, in_browser, widget
from largesse.compute.support.errors import LargesseError
from largesse.server.errors import MissingError
from largesse.server.http.routes import run_state
from largesse.server.http.visitors import visitor
from largesse.server.jobs.admission import observed
from largesse.server.jobs.starting import start_run
from largesse.server.messages import reported
from largesse.server.runs.records import Run, load_run
from largesse.server.tasks.computations import is_about, rule_of

# What a starting callback returns: a task's name and its parameters.
Request = tuple[str, dict[str, Any]]


def latest_run(runs: Runs | None, slot: str) -> Run | None:
    """The one to show: a run that ended with nothing leaves the earlier result in place."""
    return _shown(_run_in(runs, slot, "id"), runs, slot)


def _run_in(runs: Runs | None, slot: str, which: str) -> Run | None:
    try:
        return observed(load_run((runs or {})[slot][which], visitor()))
    except (KeyError, MissingError):
        return None


def _shown(run: Run | None, runs: Runs | None, slot: str) -> Run | None:
    if run is None or run.active or run.status == "done" or run.selects:
        return run
    # A search's steps so far are no result, as a question's draws so far are.
    if run.revision and run.task != "optimize":
        return run
    earlier = _run_in(runs, slot, "earlier")
    # Pages start a run where they have none about the present, and would do so over and over.
    if not earlier or earlier.params.get("allocation") != run.params.get("allocation"):
        return run
    is_alike = rule_of(earlier) == rule_of(run) and is_about(earlier, run.params.get("network", ""))
    return earlier if is_alike else run


@dataclass(frozen=True)
class JobPanel:
    """`slot` names the panel's latest run in the browser. assets/shell/jobs.js follows that run.

    Work estimated at under `at_once_below` seconds is done inside the request.
    """

    slot: str
    at_once_below: float = 0.0

    @property
    def button_id(self) -> str:
        """A button with this id is disabled while the job runs."""
        return f"{self.slot}-start"

    @property
    def drawn(self) -> Input:
        """Fires after each drawing, for what follows the run but has other reasons to redraw."""
        return Input(f"{self.slot}-drawn", "data")

    def layout(self) -> html.Div:
        status = html.Div(id=f"{self.slot}-job", className="job", **widget("job", slot=self.slot))
        stores = [dcc.Store(id=f"{self.slot}-{name}") for name in ("news", "drawn")]
        return html.Div([status, *stores], className="job-holder")

    def begin(self, task: str, params: dict[str, Any]) -> Run:
        run = start_run(visitor(), task, params, self.at_once_below)
        set_props(STARTED, {"data": {"slot": self.slot, "state": run_state(run)}})
        return run

    def attempt(self, describe: Callable[[], Request]) -> None:
        """Begin what `describe` asks for, or show in the panel why that is refused."""
        try:
            self.begin(*describe())
        except LargesseError as error:
            refusal = {"refusal": reported(error), "nonce": secrets.token_hex(4)}
            set_props(STARTED, {"data": {"slot": self.slot, **refusal}})

    def latest(self, runs: Runs | None) -> Run | None:
        return latest_run(runs, self.slot)

    def starts(self, *dependencies: Any) -> Callable[[Callable[..., Request]], None]:
        """Decorate a function of the dependencies' values that says what to run."""

        def register(describe: Callable[..., Request]) -> None:
            @callback(*dependencies, prevent_initial_call=True)
            def start(*values: Any) -> None:
                if not any(trigger["value"] for trigger in ctx.triggered):
                    raise PreventUpdate
                self.attempt(lambda: describe(*values))

        return register

    def draws(self, outputs: list[Output], *dependencies: Any) -> Callable[[Callable], None]:
        """Decorate a function of the latest run (or None) and the dependencies' values.

        The browser asks again only once the last drawing has arrived, so a slow line skips
        updates instead of piling them up.
        """

        def register(draw: Callable[..., Any]) -> None:
            @callback(
                [Output(f"{self.slot}-drawn", "data"), *outputs],
                [Input(f"{self.slot}-news", "data"), *dependencies, State(RUNS, "data")],
            )
            def redraw(_: object, *values: Any) -> list[Any]:
                run = _run_in(values[-1], self.slot, "id")
                receipt = {"slot": self.slot, "token": run.token if run else None}
                return [receipt, *draw(_shown(run, values[-1], self.slot), *values[:-1])]

            clientside_callback(in_browser("noteDrawn"), Input(f"{self.slot}-drawn", "data"))

        return register
