"""A question, the settings of the job that answers it, and the answer with its plots."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import orjson
from dash import Input, Output, callback, html, no_update

from largesse.components.cards import aside, card, row
from largesse.components.controls import Setting, button
from largesse.components.job_panel import JobPanel
from largesse.components.network.view import NetworkView
from largesse.components.plot_frame import plot
from largesse.components.python_fold import python_fold
from largesse.components.state import (
    CURRENT_INPUT,
    CURRENT_STATE,
    RUNS_STATE,
    SETTINGS,
    SETTINGS_STATE,
    Runs,
    Values,
)
from largesse.compute.reading.dataset import Dataset
from largesse.compute.support.errors import LargesseError
from largesse.plots.figures import Figure, blank, stamped
from largesse.server.http.visitors import visitor_data
from largesse.server.messages import reported
from largesse.server.runs.records import Run
from largesse.server.storage.visitor_data import Current, rule_in
from largesse.server.tasks import TASKS
from largesse.server.tasks.computations import is_about, is_on


@dataclass(frozen=True)
class Finding:
    """`figures` follow the experiment's plots, and None hides one. `scene` fills its view."""

    sentence: Any
    figures: Sequence[Figure | None]
    code: str = ""
    details: Any = None
    scene: Sequence[Any] = ()
    actions: Sequence[Any] = ()


@dataclass(frozen=True)
class Result:
    """What a run has published so far, and the values of the experiment's `views`."""

    facts: dict[str, Any]
    params: dict[str, Any]
    dataset: Dataset
    finished: bool
    views: list[Any]
    current: Current
    values: Values
    center: object = None


@dataclass(frozen=True)
class Experiment:
    """`task` is also the slot and the ids' prefix. `plots` describe each plot for screen readers.

    Each of `settings` becomes the parameter of its key; `views` only change how results look.
    `uses` lists what the task takes from the current selection. Work of up to `unasked_seconds`
    starts by itself when its question is opened.
    """

    task: str
    question: str
    introduction: Sequence[Any]
    plots: Sequence[str]
    present: Callable[[Result], Finding]
    settings: dict[str, Setting] = field(default_factory=dict)
    views: Sequence[Setting] = ()
    uses: tuple[str, ...] = ("network",)
    network_view: NetworkView | None = None
    follows_rule: bool = True
    unasked_seconds: float = 1.5

    def __post_init__(self) -> None:
        names = ("finding", "details", "code")
        outputs = [Output(f"{self.task}-{name}", "children") for name in names]
        outputs += [Output(identifier, "figure") for identifier in self._plot_ids]
        outputs += [Output(f"{identifier}-frame", "hidden") for identifier in self._plot_ids]
        pressed = Input(self._job.button_id, "n_clicks")
        self._job.starts(pressed, CURRENT_STATE, SETTINGS_STATE)(self.request)
        looks = [view.input for view in self.views]
        if self.network_view:
            outputs += self.network_view.outputs
            looks.append(self.network_view.center)
        self._job.draws(outputs, CURRENT_INPUT, *looks, SETTINGS_STATE)(self._draw)
        earlier = Output(f"{self.task}-earlier", "hidden")
        changes = Input(SETTINGS, "data"), self._job.drawn
        callback(earlier, *changes, CURRENT_STATE, RUNS_STATE)(self._fits_settings)

    @property
    def _job(self) -> JobPanel:
        return JobPanel(self.task, at_once_below=0.15)

    @property
    def _plot_ids(self) -> list[str]:
        return [f"{self.task}-{number}" for number in range(1, len(self.plots) + 1)]

    def fields(self, values: Values) -> list[Any]:
        return [row(*(each.control(values) for each in self.settings.values()), kind="fields")]

    def parameters(self, current: Current, values: Values) -> Values:
        return {name: setting.read(values) for name, setting in self.settings.items()}

    def drawing(self) -> list[Any]:
        return [self.network_view.layout()] if self.network_view else []

    def layout(self, values: Values) -> html.Div:
        fields = self.fields(values)
        start = button("Run", self._job.button_id, "primary")
        form = card(self.question, aside(*self.introduction), *fields, start, self._job.layout())
        plots = [plot(*each) for each in zip(self._plot_ids, self.plots, strict=True)]
        answer = card(
            "What we find",
            html.P(
                "This is the earlier result, for other settings.",
                id=f"{self.task}-earlier",
                className="warning",
                hidden=True,
            ),
            html.P(id=f"{self.task}-finding", className="finding"),
            row(*self.drawing(), *plots, kind=f"plot-grid of-{len(plots)}"),
            html.Div(id=f"{self.task}-details", className="details"),
            python_fold(f"{self.task}-code"),
            tools=[view.control(values, captioned=False) for view in self.views],
            kind="answer",
        )
        return row(form, answer, kind="sidebar-page narrow")

    def request(self, _: object, current: Current, values: Values) -> tuple[str, Values]:
        params = self.parameters(current, values)
        if not self.uses and not (rule := rule_in(current["network"])).is_default:
            params["update"] = rule.name
        return self.task, params | {name: current[name] for name in self.uses}

    def _draw(self, run: Run | None, current: Current, *rest: Any) -> list[Any]:
        *views, values = rest
        words = "Press Run to find out."
        if run is None or not self._is_about(run, current):
            try:
                run = self._start_if_quick(current, values)
            except LargesseError as error:
                run, words = None, reported(error)
        output = run.output() if run else None
        if run is None or output is None:
            words = "Working on it." if run and run.active else words
            undrawn = self.network_view.nothing() if self.network_view else []
            count = len(self.plots)
            return [words, None, "", *[blank("")] * count, *[no_update] * count, *undrawn]
        dataset = visitor_data().dataset(current["network"])
        center = views.pop() if self.network_view else None
        done = run.status == "done"
        found = self.present(
            Result(output.facts, run.params, dataset, done, views, current, values, center)
        )
        opening = "" if run.status == "done" else "So far: " if run.active else "Until it stopped: "
        figures = [
            stamped(each or blank(""), dataset.network.update_rule) for each in found.figures
        ]
        # While a job runs, a plot that is still to come keeps its place.
        hidden = [each is None and not run.active for each in found.figures]
        texts = [[opening, found.sentence, *found.actions], found.details, found.code]
        return [*texts, *figures, *hidden, *found.scene]

    def _fits_settings(self, values: Values, _: object, current: Current, runs: Runs) -> bool:
        run = self._job.latest(runs)
        if not (run and self._is_about(run, current)):
            return True
        try:
            # The record has been through JSON, and an earlier release's may lack a setting.
            asked = orjson.loads(orjson.dumps(self.parameters(current, values)))
        except LargesseError:
            return False
        return all(run.params.get(name, each) == each for name, each in asked.items())

    def _is_about(self, run: Run, current: Current) -> bool:
        if "allocation" in self.uses and run.params.get("allocation") != current["allocation"]:
            return False
        return is_on(run, current) if self.follows_rule else is_about(run, current["network"])

    def _start_if_quick(self, current: Current, values: Values) -> Run | None:
        task, params = self.request(None, current, values)
        needs = TASKS[task].estimate(visitor_data(), params)
        is_quick = needs.seconds + needs.solve_seconds < self.unasked_seconds
        return self._job.begin(task, params) if is_quick else None
