"""The Optimize page's sentences are true, and the same as the command's and the library's."""

import re
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from flask import Flask
from hypothesis import given
from hypothesis import strategies as st
from plotly.io.json import to_json_plotly

import largesse
from largesse.commands.solve import solution_lines
from largesse.compute.reading.dataset import Dataset
from largesse.compute.sharing.links import decode_link, encode_link
from largesse.compute.sharing.methods import methods_paragraph
from largesse.compute.sharing.workspace import Workspace, open_workspace, save_workspace
from largesse.compute.support.errors import LimitError
from largesse.compute.support.limits import Limits, variable_name
from largesse.compute.text.claims import ranking_sentence
from largesse.compute.text.explanations import explain_donor
from largesse.compute.text.significance import Measurement, contenders
from largesse.compute.text.verdicts import format_degree_threshold
from largesse.pages.optimize import answer
from largesse.pages.optimize.page_state import PageState
from largesse.plots.solutions import convergence_of, ranking_of
from largesse.server.messages import for_visitors
from largesse.server.storage.visitor_data import current_under
from tests.compute.graphs import KINDS
from tests.pages.test_views import VISITOR_DATA, optimized

CLUB = nx.karate_club_graph()


def note(page_state):
    return "".join(
        part if isinstance(part, str) else "certified" for part in answer.note(page_state)
    )


@pytest.mark.parametrize("method", ["exact", "rule"])
@pytest.mark.parametrize(
    ("recipients", "words"), [("single", "one recipient each"), ("multiple", "one or more")]
)
@pytest.mark.parametrize("kind", KINDS)
def test_a_certificate_names_its_conditions_everywhere(kind, recipients, words, method):
    page_state = optimized(KINDS[kind], recipients=recipients, method=method)
    solution = largesse.solve(KINDS[kind], recipients, method)
    assert [answer.sentence(page_state), solution.standing] == solution_lines(solution)[:2]
    assert note(page_state).startswith(solution.standing)
    assert re.search(f"with {words}.*, no limits, and death-birth", solution.standing)
    assert "under weak selection" in solution.standing
    assert "under weak selection" in repr(solution.optimum)
    favors = (
        kind not in ("star", "bipartite", "complete") and solution.optimum.threshold.benefit > 0
    )
    assert ("certified optimum" in solution.standing) == favors
    assert ("no donations favor cooperation" in solution.standing) != favors


def test_a_certificate_under_limits_names_them_and_their_price():
    with Flask(__name__).test_request_context():
        words = note(optimized(CLUB, **{"limit-max_received": 3}))
    assert "one recipient each, at most 3 received by anyone, and death-birth" in words
    assert words.endswith("Without the limits: 1.84.")


@pytest.mark.parametrize(
    ("recipients", "title"), [("single", "Optimum, one each"), ("multiple", "Optimum, several")]
)
def test_each_optimum_has_its_own_title_everywhere(recipients, title):
    page_state = optimized(CLUB, recipients=recipients, method="exact")
    solution, current = page_state.solution, page_state.run.selects
    assert current["allocation"]["name"] == solution.kind == "optimal"
    shown = [answer.baselines(page_state), convergence_of(solution), ranking_of(solution)]
    texts = [*map(to_json_plotly, shown), repr(solution), " ".join(solution_lines(solution))]
    for text in (*texts, VISITOR_DATA.title(current), str(solution.threshold_table())):
        assert set(re.findall("Optimum(?:, one each|, several)?", text)) == {title}


@pytest.mark.parametrize("rules", ["death-birth and pairwise updating, with no limits", ""])
def test_the_robust_allocation_keeps_its_rules_wherever_it_goes(rules):
    found = replace(largesse.solve(CLUB).allocation, name="robust", chosen_for=rules)
    saved = Workspace(Dataset(found.network), found)
    opened = [open_workspace(save_workspace(saved)), decode_link(encode_link(saved))]
    currents = [VISITOR_DATA.select(each.dataset, each.allocation) for each in opened]
    currents.append(currents[0] | {"allocation": VISITOR_DATA.refer_to(found)})
    currents.append(current_under(currents[0], largesse.UPDATE_RULES["imitation"]))
    words = f"highest worst B/C under {rules or 'several update rules, which were not recorded'}."
    for current in currents:
        page_state = PageState.of(VISITOR_DATA, current, None)
        assert words in note(page_state)
        assert methods_paragraph(page_state.solution, {}).count(words) == 1


def test_an_estimate_is_never_certified(monkeypatch):
    monkeypatch.setenv("LARGESSE_MAX_EXACT_NODES", "20")
    page_state = optimized(nx.barabasi_albert_graph(60, 2, seed=5))
    assert "estimate" in answer.sentence(page_state)
    assert not re.search("certified|LARGESSE_", note(page_state))


def test_a_banned_donation_is_not_recommended():
    network = largesse.as_network(CLUB)
    best = dict(largesse.solve(network).donations)["0"]
    found = largesse.solve(network, constraints=largesse.Constraints(banned=[("0", best)]))
    banned = [network.edge_between("0", best)]
    assert "would gain more" in explain_donor(found.allocation, found.coefficients, 0)
    words = explain_donor(found.allocation, found.coefficients, 0, banned)
    assert "would gain more" not in words
    assert f"You banned the donation to {best}" in words


@given(st.integers(0, 10_000))
def test_the_shown_degree_threshold_sorts_the_degrees_as_the_true_one_does(seed):
    network = largesse.generate_network("erdos-renyi", nodes=15 + seed % 30, seed=seed)
    shown, degrees = float(format_degree_threshold(network)), np.arange(50)
    assert np.array_equal(degrees < shown, degrees < network.degree_threshold)


def test_the_karate_clubs_threshold_is_shown_above_five():
    assert format_degree_threshold(largesse.as_network(CLUB)) == "5.02"


def test_the_plot_explains_a_curve_beyond_the_optimum_and_no_other():
    def annotations(method):
        return convergence_of(largesse.solve(CLUB, method=method))["layout"].get("annotations")

    assert "fractional donations" in annotations("rmsprop")[0]["text"]
    assert not annotations("exact")


def test_close_ratios_are_shown_apart():
    entries = [
        (name, largesse.Threshold(cost, 1, 9)) for name, cost in (("a", 2.666), ("b", 2.667))
    ]
    assert ranking_sentence(entries) == "“a” leads with a C* of 2.666. “b” comes last with 2.667."


def test_pure_noise_singles_out_a_loser_at_most_once_in_twenty():
    draws = np.random.default_rng(0).normal(size=(1000, 6))
    claims = sum(len(contenders([Measurement("", x, 1) for x in row])) < 6 for row in draws)
    assert 5 < claims <= 50


@pytest.mark.parametrize("limit", vars(Limits()))
def test_a_visitor_is_told_what_to_do_and_not_the_settings_name(limit):
    with pytest.raises(LimitError, match=variable_name(limit)) as refusal:
        Limits().require(limit, 1e15, "It is huge")
    words = for_visitors(refusal.value)
    assert "LARGESSE" not in words
    assert words.endswith("ask the server's host to raise the limit.")
