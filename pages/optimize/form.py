"""The Optimize page's settings, and the job that they describe."""

from typing import Any

from dash import Output, callback, html

from largesse.components.cards import aside, row
from largesse.components.controls import Choice, Number, fold
from largesse.components.job_panel import Request
from largesse.components.state import CURRENT_INPUT, Values
from largesse.compute.optimization.rmsprop import RmspropParameters
from largesse.compute.support.ranges import Range
from largesse.pages.optimize import update_rule
from largesse.pages.optimize.limits import CAPS, MARKS, constraints_in, count_limits
from largesse.server.http.visitors import visitor_data
from largesse.server.storage.visitor_data import Current

RECIPIENTS = Choice(
    "recipients", "Recipients", {"single": "One", "multiple": "Several"}, "recipients"
)
METHOD = Choice(
    "method", "Method", {"rmsprop": "RMSprop", "exact": "Exact", "rule": "Degree rule"}, "method"
)
SCATTER = Choice("scatter", "Recipient's degree", {"raw": "Raw", "normalized": "Normalized"})

_EXPERT = {
    "learning_rate": ("Learning rate", "The size of a step."),
    "decay": ("Decay", "How long past slopes count."),
    "sigma_start": ("σ at the start", "The push to give once in all."),
    "sigma_max": ("σ at most", None),
    "gamma_start": ("γ at the start", "The push to give all or nothing."),
    "gamma_max": ("γ at most", None),
    "growth": ("Growth", "σ and γ grow by this factor a step."),
    "tolerance": ("Tolerance", "A change below this is calm."),
    "patience": ("Patience", "Calm steps in a row end the search."),
    "max_steps": ("Most steps", None),
}


def _expert_setting(name: str) -> Number:
    default, (label, meaning) = getattr(RmspropParameters, name), _EXPERT[name]
    return Number(f"rmsprop-{name}", Range(label, default, 0, whole=type(default) is int), meaning)


EXPERT = {name: _expert_setting(name) for name in _EXPERT}


def expert_fold(values: Values) -> html.Details:
    fields = row(*(setting.control(values) for setting in EXPERT.values()), kind="fields")
    parts = row(update_rule.control(), aside("RMSprop's parameters."), fields, kind="stack")
    return fold("Expert settings", parts, floating=True)


def method_switch(values: Values) -> html.Div:
    """Where only one method can run, a fixed switch stands in, and the user's choice is kept."""
    free = html.Div(METHOD.segments(values), id="method-free")
    return html.Div([free, html.Div(id="method-fixed")])


@callback(
    Output("method-free", "hidden"),
    Output("method-fixed", "children"),
    [CURRENT_INPUT, MARKS, *(cap.input for cap in CAPS.values())],
)
def show_method(current: Current, marks: Any, *caps: Any) -> tuple[bool, Any]:
    network = visitor_data().network(current["network"])
    if count_limits(network, marks, caps):
        return True, METHOD.fixed("exact", "limits need Exact")
    return False, None


def request_for(current: Current, values: Values) -> Request:
    constraints = constraints_in(current, values)
    method = "exact" if constraints else METHOD.read(values)
    expert = EXPERT if method == "rmsprop" else {}
    return "optimize", {
        "network": current["network"],
        "recipients": RECIPIENTS.read(values),
        "method": method,
        "constraints": constraints,
        "rmsprop": {name: setting.read(values) for name, setting in expert.items()},
    }
