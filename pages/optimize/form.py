"""The Optimize page's settings, and the job that they describe."""

from dataclasses import replace
from typing import Any

from dash import Output, callback, html

from largesse.components.cards import aside, row
from largesse.components.controls import Choice, Number, fold
from largesse.components.job_panel import Request
from largesse.components.state import CURRENT_INPUT, Values
from largesse.compute.optimization.rmsprop import RmspropParameters
from largesse.compute.population.network import Network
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
# Where RMSprop is a wait, nobody gets it without asking, since Exact has the answer at once.
LARGE_METHOD = replace(METHOD, name="method-large", default="exact")
_MOST_TIES_FOR_RMSPROP = 10_000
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
    free = [
        html.Div(each.segments(values), id=f"{each.name}-free", hidden=each is LARGE_METHOD)
        for each in (METHOD, LARGE_METHOD)
    ]
    return html.Div([*free, html.Div(id="method-fixed")])


def method_for(network: Network) -> Choice:
    return LARGE_METHOD if network.tie_count > _MOST_TIES_FOR_RMSPROP else METHOD


@callback(
    [Output(f"{each.name}-free", "hidden") for each in (METHOD, LARGE_METHOD)],
    Output("method-fixed", "children"),
    [CURRENT_INPUT, MARKS, *(cap.input for cap in CAPS.values())],
)
def show_method(current: Current, marks: Any, *caps: Any) -> tuple[bool, bool, Any]:
    network = visitor_data().network(current["network"])
    if count_limits(network, marks, caps):
        return True, True, METHOD.fixed("exact", "limits need Exact")
    is_large = method_for(network) is LARGE_METHOD
    return is_large, not is_large, None


def request_for(current: Current, values: Values, methods: Choice = METHOD) -> Request:
    constraints = constraints_in(current, values)
    method = "exact" if constraints else methods.read(values)
    expert = EXPERT if method == "rmsprop" else {}
    return "optimize", {
        "network": current["network"],
        "recipients": RECIPIENTS.read(values),
        "method": method,
        "constraints": constraints,
        "rmsprop": {name: setting.read(values) for name, setting in expert.items()},
    }
