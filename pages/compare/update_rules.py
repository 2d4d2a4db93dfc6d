"""Each update rule's optimum under every rule, where they agree, and the robust allocation."""

from typing import Any

from dash import Input, Output, callback, dcc, html

from largesse.components.cards import aside, row, table
from largesse.components.controls import Choice, Choices, Number, button
from largesse.components.experiment import Experiment, Finding, Result
from largesse.components.glossary import explained, term
from largesse.components.network.colorings import by_agreement
from largesse.components.network.placing import drawing_of
from largesse.components.network.view import NetworkView
from largesse.components.ranking import RankedAllocation
from largesse.components.state import RUNS_STATE, Runs
from largesse.compute.exports.tables import columns_csv, threshold_columns
from largesse.compute.population.updating import DEATH_BIRTH, UPDATE_RULES
from largesse.compute.scoring.allocation import ALLOCATIONS, Allocation
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.sharing.scripts import call, script
from largesse.compute.support.wording import counted
from largesse.compute.text.rule_claims import survival_sentence
from largesse.compute.text.verdicts import format_interval, format_ratios
from largesse.pages.compare.using import use_button
from largesse.server.http.visitors import visitor_data
from largesse.server.tasks.comparing_rules import SECONDS

VIEW = NetworkView("rules-view")
SHOWN = Choice("rules-shown", "Donations", {"agreed": "Where rules agree", "robust": "Robust"})

# By whose optimum it is, or "robust", and then by the rule that it is scored under.
Rows = dict[str, dict[str, Threshold]]


def _rows(facts: dict[str, Any]) -> Rows:
    return {
        name: {each["update"]: Threshold(**each) for each in cells}
        for name, cells in facts["rows"].items()
    }


def _title(name: str) -> str:
    return f"{UPDATE_RULES[name].title} optimum" if name in UPDATE_RULES else "Robust"


def _table(rows: Rows, action: Any) -> html.Table:
    rules = list(rows["robust"])
    texts = {rule: format_ratios([cells[rule] for cells in rows.values()]) for rule in rules}

    def cell(place: int, name: str, rule: str) -> html.Div:
        threshold = rows[name][rule]
        marks = [threshold.finding, "own" if name == rule else ""]
        interval = html.Div(format_interval(threshold), className="aside")
        ratio = texts[rule][place].replace("≈ ", "≈\N{NO-BREAK SPACE}")
        return html.Div([ratio, interval], className=" ".join(marks))

    def heading(name: str) -> Any:
        if name in UPDATE_RULES:
            return _title(name)
        return row(explained(_title(name), ALLOCATIONS[name].meaning), action, kind="row tight")

    head = [explained(UPDATE_RULES[rule].title, UPDATE_RULES[rule].sentence) for rule in rules]
    body = [
        [heading(name), *(cell(place, name, rule) for rule in rules)]
        for place, name in enumerate(rows)
    ]
    return table([[term("C*"), " under"], *head], body, "rule-table")


def _remarks(facts: dict[str, Any], agreed: Allocation, estimated: bool) -> list[Any]:
    gifts = agreed.network.gifts
    size, hedge = gifts.source_count, "By our estimate, the" if estimated else "The"
    forced = int((gifts.counts == 1).sum())
    best = "optimum as estimated" if estimated else "optimum"
    said = [
        f"Bold is each rule's own {best}.",
        *(f"The robust allocation is the {rule} {best}." for rule in facts["same_as"][:1]),
        f"{hedge} rules agree on a best recipient for {len(agreed.edges):,} of {size:,} donors"
        + (f", of whom {counted(forced, 'has', 'have')} no choice" if forced else "")
        + ".",
    ]
    if facts["arbitrary"]:
        said.append(
            f"{counted(facts['arbitrary'], 'donor has', 'donors have')} choices that tie under one "
            "rule but not under another, so the table depends on which is taken."
        )
    said += ["Under each estimate is its 95% interval."] if estimated else []
    caveats = [f"{UPDATE_RULES[rule].title}: {text}" for rule, text in facts["caveats"].items()]
    return [aside(" ".join(said)), *(html.P(each, className="warning") for each in caveats)]


def _present(result: Result) -> Finding:
    facts, rows = result.facts, _rows(result.facts)
    optima = {name: cells for name, cells in rows.items() if name != "robust"}
    own = result.dataset.network.update_rule.name
    subject = own if own in optima else next(iter(optima))
    standing = facts["standing"] if result.finished else "The search for the best is not finished."
    sentence = f"{survival_sentence(subject, optima)} {standing}"
    found = {
        name: visitor_data().allocation(result.current | {"allocation": facts[name]})
        for name in SHOWN.options
    }
    first = rows["robust"][subject]
    action = use_button(RankedAllocation("robust", first, reference=facts["robust"]))
    if result.current["allocation"] == facts["robust"]:
        action = html.Span("current", className="tag")
    saving = row(button("Download CSV", "rules-download"), dcc.Download(id="rules-file"))
    details = [
        html.Div(_table(rows, action), className="scrolls", tabIndex=0),
        *_remarks(facts, found["agreed"], first.estimated),
        saving,
    ]
    finding = call(
        "robust_allocation", "network", repr(list(optima)), seconds=result.params["seconds"]
    )
    code = script(result.dataset, f"found = {finding}", "print(found.scores)", "print(found)")
    shown = found[SHOWN.pick(result.views[0])]
    # The drawing is about all the rules, so its legend must not name the current one.
    drawing = drawing_of(result.dataset.under(DEATH_BIRTH), shown.edges, result.center)
    scene = VIEW.show(drawing, by_agreement(drawing, found["agreed"], list(optima)), shown)
    return Finding(sentence, [], code, details, scene)


@callback(
    Output("rules-file", "data"),
    Input("rules-download", "n_clicks"),
    RUNS_STATE,
    prevent_initial_call=True,
)
def download(_: int, runs: Runs) -> Any:
    rows = _rows(EXPERIMENT.facts(runs))
    cells = [(_title(name), each) for name, under in rows.items() for each in under.values()]
    return dcc.send_bytes(columns_csv(threshold_columns(cells)), "update-rules.csv")


EXPERIMENT = Experiment(
    "rules",
    "Does the update rule matter?",
    [
        "An ",
        term("update", "update rule"),
        " says how strategies are copied. Each has its own optimum with one recipient each, and "
        "each optimum is scored under every rule. The robust allocation is the one whose worst ",
        term("B/C"),
        " is highest. To work under another rule, see Expert settings on the Optimize page.",
    ],
    [],
    _present,
    {
        "rules": Choices(
            "rules-chosen",
            "Update rules",
            {name: rule.title for name, rule in UPDATE_RULES.items()},
            tuple(UPDATE_RULES),
        ),
        "seconds": Number("rules-seconds", SECONDS),
    },
    [SHOWN],
    network_view=VIEW,
    follows_rule=False,
)
