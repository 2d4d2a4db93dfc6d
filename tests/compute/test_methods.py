"""The methods text defines its terms, and describes what was really done."""

import re

import networkx as nx
import pytest

import largesse
from largesse import Constraints, solve
from largesse.compute.sharing.methods import methods_paragraph
from largesse.compute.solving.solve import as_solution

CLUB = nx.karate_club_graph()
ONE_WAY = {"copying": "forward", "giving": "forward"}
MARKS = ("largest gain", "Dinkelbach", "RMSprop", "degree rule", "transport", "in advance")


def methods(result):
    return methods_paragraph(as_solution(result), {})


@pytest.mark.parametrize(
    ("request_", "mark"),
    [
        ({}, "largest gain"),
        ({"recipients": "multiple"}, "Dinkelbach"),
        ({"method": "rmsprop"}, "RMSprop"),
        ({"method": "rule"}, "degree rule"),
        ({"constraints": Constraints(max_received=3, pinned=[(0, 1)])}, "transport"),
        (None, "in advance"),
    ],
)
def test_it_names_the_method_that_was_used_and_no_other(request_, mark):
    own = largesse.custom_allocation(CLUB, [(0, 1)])
    text = methods(own if request_ is None else solve(CLUB, **request_))
    assert [each for each in MARKS if each in text] == [mark]
    assert all(each in text for each in ("pays a cost c", "C* = C/B", "under weak selection"))
    assert not re.search(r"\w_\w|\byour?\b", text)


@pytest.mark.parametrize("update", largesse.UPDATE_RULES)
def test_it_defines_the_update_rule(update):
    text = methods(solve(CLUB, update=update))
    assert f"spread by {update} updating" in text
    assert ("exp(−δx)" if update == "pairwise" else "1 + δ × payoff") in text


def test_an_estimate_is_called_one():
    text = methods(solve(CLUB, estimate=True, seed=7))
    assert "(seed 7)" in text
    assert not re.search("certified|solved exactly", text)


@pytest.mark.parametrize(
    ("selection", "facts"),
    [
        ({}, ("pooled", "directions of the source", "outside the largest connected component")),
        (ONE_WAY, ("pooled", "which left out 3 nodes", "a method for one-way copying")),
    ],
)
def test_it_says_what_was_left_out_without_pasting_a_note(tmp_path, selection, facts):
    rows = ["a,b,help", "b,c,help", "c,d,talk", "d,a,talk", "a,c,help", "d,e,talk", "x,y,help"]
    (tmp_path / "ties.csv").write_text("\n".join(["from,to,relation", *rows, "b,a,help"]))
    network = largesse.read_network(tmp_path / "ties.csv", **selection)
    text = methods(network)
    assert [fact for fact in facts if fact not in text] == []
    assert [note for note in network.notes if note in text] == []
    assert "--" not in text
