"""All allocations ranked on the current network."""

from contextlib import suppress
from typing import Any

from dash import Input, Output, callback, dcc

from largesse.components.cards import row
from largesse.components.controls import button
from largesse.components.experiment import Experiment, Finding, Result
from largesse.components.glossary import term
from largesse.components.ranking import RankedAllocation, ranked, ranking
from largesse.components.state import (
    CURRENT_STATE,
    RUNS_STATE,
    SETTINGS_STATE,
    Runs,
    Values,
)
from largesse.compute.exports.tables import columns_csv, threshold_columns
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.sharing.scripts import script
from largesse.compute.support.errors import LargesseError
from largesse.compute.text.claims import ranking_sentence
from largesse.pages.compare.common import seed
from largesse.pages.compare.using import use_button
from largesse.server.http.visitors import visitor_data
from largesse.server.results.references import references_of
from largesse.server.storage.visitor_data import Current, current_under, rule_in


def _entries(facts: dict[str, Any], current: Current, values: Values) -> list[RankedAllocation]:
    """The job's, and then those that the visitor made on this network."""
    found = [
        (each["reference"], Threshold(**each["threshold"]), each["qualifier"])
        for each in facts["entries"]
    ]
    kept = (values.get("kept") or {}).values()
    for candidate in [
        current,
        *(current_under(each, rule_in(current["network"])) for each in kept),
    ]:
        # Carried donations may be kept both under their own name and under the carried one.
        known = [(each["name"], each.get("id")) for each, *_ in found]
        is_new = (candidate["allocation"]["name"], candidate["allocation"].get("id")) not in known
        if is_new and candidate["network"] == current["network"]:
            with suppress(LargesseError):
                allocation = visitor_data().allocation(candidate)
                if references := references_of(allocation.network):
                    found.append((candidate["allocation"], references.threshold(allocation), ""))
    return [
        RankedAllocation(
            reference["name"], threshold, qualifier, reference == current["allocation"], reference
        )
        for reference, threshold, qualifier in found
    ]


def _present(result: Result) -> Finding:
    entries = ranked(_entries(result.facts, result.current, result.values))
    sentence = ranking_sentence([(entry.title, entry.threshold) for entry in entries])
    code = script(
        result.dataset,
        "for name in largesse.NAMED_ALLOCATIONS:",
        f"    given = largesse.named_allocation(network, name, seed={result.params['seed']!r})",
        "    print(name, largesse.threshold_of(network, given).critical_ratio)",
        "for recipients in ('single', 'multiple'):",
        "    print(recipients, largesse.solve(network, recipients).critical_ratio)",
    )
    saving = row(button("Download CSV", "ranking-download"), dcc.Download(id="ranking-file"))
    return Finding(sentence, [], code, [ranking(entries, use_button), saving])


@callback(
    Output("ranking-file", "data"),
    Input("ranking-download", "n_clicks"),
    [CURRENT_STATE, SETTINGS_STATE, RUNS_STATE],
    prevent_initial_call=True,
)
def download(_: int, current: Current, values: Values, runs: Runs) -> Any:
    entries = ranked(_entries(EXPERIMENT.facts(runs), current, values))
    columns = threshold_columns([(entry.title, entry.threshold) for entry in entries])
    return dcc.send_bytes(columns_csv(columns), "ranking.csv")


EXPERIMENT = Experiment(
    "ranking",
    "Which way of giving helps cooperation most?",
    [
        "Each named ",
        term("allocation"),
        " on the current network, best first. Press Use to make one current on every page. "
        "The seed picks the random one.",
    ],
    [],
    _present,
    {"seed": seed("ranking")},
)
