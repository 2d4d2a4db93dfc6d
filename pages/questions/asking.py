"""One declared question on the page: its request, its finding, its code and its downloads."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Self

from dash import ALL, Input, Output, callback, ctx, dcc
from dash.exceptions import PreventUpdate

from largesse.components import controls, experiment
from largesse.components.cards import row
from largesse.components.experiment import Experiment, Result
from largesse.components.figure_saving import figure_width
from largesse.components.job_panel import latest_run
from largesse.components.network.drawing import Drawing
from largesse.components.network.placing import drawing_with
from largesse.components.network.view import NetworkView
from largesse.components.publishing.answers import answer_zip, coloring_for
from largesse.components.state import CURRENT_STATE, RUNS_STATE, SETTINGS_STATE, Runs, Values
from largesse.compute.exports.tables import columns_csv
from largesse.compute.population.remarks import caution_of
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing import scripts
from largesse.pages.questions.form import Form, control_for
from largesse.pages.questions.showing import adorned, details
from largesse.questions import DECLARED, settings
from largesse.questions.finding import Drawn
from largesse.questions.improvements.improvement import Improvement
from largesse.questions.question import Facts, Question
from largesse.server.errors import MissingError
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current, current_under, rule_in
from largesse.server.tasks.comparing import ServerHost

_DOWNLOADS = {"csv": "Download CSV", "zip": "All tables and figures (ZIP)"}
_UNFINISHED = "\n# This does the whole run, of which the page shows a part."

# Makes the buttons that stand beside a finding's sentence.
Actions = Callable[[Question, Facts], list[Any]]


def _no_actions(asked: Question, facts: Facts) -> list[Any]:
    return []


@dataclass(frozen=True)
class QuestionExperiment(Experiment):
    form: Form = field(kw_only=True)

    @classmethod
    def of(cls, question: type[Question], actions: Actions = _no_actions, **more: Any) -> Self:
        view = NetworkView(f"{question.name}-view") if question.draws_network else None
        return cls(
            question.name,
            question.asks,
            list(map(adorned, question.introduction)),
            list(question.plots.values()),
            partial(_present, question, view, actions),
            views=_views(question),
            uses=tuple(name for name in question.uses if name != "rows"),
            network_view=view,
            follows_rule=question.follows_rule,
            form=Form(question),
            **more,
        )

    def fields(self, values: Values) -> list[Any]:
        return [*self.form.layout(values), dcc.Download(id="question-file")]

    def parameters(self, current: Current, values: Values) -> Values:
        return self.form.question.to_stored(self.form.read(current, values))


def _views(question: type[Question]) -> list[controls.Setting]:
    return [
        x for name, view in question.views.items() if (x := control_for(question.name, name, view))
    ]


def _asked(
    question: type[Question], params: Values, views: list[Any], current: Current, values: Values
) -> Question:
    """On the current network, which differs from the run's in its update rule at most."""
    rule, kept = rule_in(current["network"]), (values.get("kept") or {}).values()
    others = current, *(current_under(each, rule) for each in kept)
    host = ServerHost(visitor_data(), current if question.uses else params, others=others)
    looks = {
        name: value if value in view.options else None
        for (name, view), value in zip(question.views.items(), views, strict=True)
    }
    return question(host, question.from_stored(params) | looks)


def _drawing(dataset: Dataset, center: object, drawn: Drawn) -> Drawing:
    return drawing_with(dataset, drawn.allocation, center)


def _present(
    question: type[Question], view: NetworkView | None, actions: Actions, result: Result
) -> experiment.Finding:
    asked = _asked(question, result.params, result.views, result.current, result.values)
    found = asked.finding(result.facts, result.finished)
    scene = view.nothing() if view else []
    if view and (drawn := found.drawn):
        drawing = _drawing(result.dataset, result.center, drawn)
        scene = view.show(drawing, coloring_for(drawn, drawing), drawn.allocation, drawn.marks)
    saving = [
        controls.button(label, {"question": question.name, "file": kind})
        for kind, label in _DOWNLOADS.items()
    ]
    caution = caution_of(result.dataset.network, advice=False) if question.uses else None
    found = replace(found, cautions=[*filter(None, [caution]), *found.cautions])
    return experiment.Finding(
        found.sentence,
        list(map(found.figures.get, question.plots)),
        _code(asked, result.dataset) + ("" if result.finished else _UNFINISHED),
        [*details(found, result.current), row(*saving)],
        scene,
        actions(asked, result.facts),
    )


def _code(asked: Question, dataset: Dataset) -> str:
    function, given = f"compare.{asked.name}", _keywords(asked)
    if isinstance(asked, Improvement):
        function, given = "improve", {asked.name: asked.chosen.get(asked.name, True)} | given
    if not asked.uses:
        rule = {} if asked.host.rule.is_default else {"update": asked.host.rule.name}
        return f"import largesse\n\nprint({scripts.call(function, **given, **rule)})"
    if "rows" in asked.uses:
        return scripts.script_on_rows(dataset, function, given)
    source, lines = ["network"], []
    if "allocation" in asked.uses and given.get("allocation", "current") == "current":
        source, lines = ["allocation"], scripts.allocation_lines(asked.host.current())
    if limits := given.pop("constraints", None):
        source.append(f"constraints={scripts.call('Constraints', **limits)}")
    return scripts.script(dataset, *lines, f"print({scripts.call(function, *source, **given)})")


def _keywords(asked: Question) -> dict[str, Any]:
    """Those that differ from the defaults."""
    declared: Mapping[str, settings.Setting] = asked.settings
    return {
        name: value["name"] if isinstance(setting, settings.TiesFile) else value
        for name, setting in declared.items()
        if (value := asked.chosen[name]) != setting.checked(None)
    }


@callback(
    Output("question-file", "data"),
    Input({"question": ALL, "file": ALL}, "n_clicks"),
    [CURRENT_STATE, SETTINGS_STATE, RUNS_STATE],
    prevent_initial_call=True,
)
def download(clicks: list[int | None], current: Current, values: Values, runs: Runs) -> Any:
    if not any(clicks):
        raise PreventUpdate
    question, kind = DECLARED[ctx.triggered_id["question"]], ctx.triggered_id["file"]
    run = latest_run(runs, question.name)
    if not (run and (output := run.output())):
        raise MissingError("That result is no longer stored on this server. Press Run.")
    views = [view.read(values) for view in _views(question)]
    asked = _asked(question, run.params, views, current, values)
    if kind == "csv":
        data = columns_csv(asked.data(output.facts)["rows"])
    else:
        draw = partial(_drawing, visitor_data().dataset(current["network"]), None)
        width = figure_width(values)
        data = answer_zip(asked, output.facts, run.status == "done", draw, width)
    return dcc.send_bytes(data, f"{question.name}.{kind}")
