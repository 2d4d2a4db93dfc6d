"""The lessons' words agree with what is computed, and the levels are what they claim."""

import pytest

import largesse
from largesse.pages.learn.demonstrations import DEMONSTRATIONS, WORDS
from largesse.pages.learn.networks import LEVELS
from largesse.pages.learn.showing import Moment

# What the explanations in lessons.toml take the outcome to be.
TAUGHT = {
    "gift": "giver",
    "takeover": "rarely",
    "threshold": "no",
    "one": "lower",
    "rule": "rule",
    "limits": "impossible",
}


@pytest.mark.parametrize("name", WORDS)
def test_a_lesson_teaches_what_it_computes(name):
    words, demonstration = WORDS[name], DEMONSTRATIONS[name]
    for dial in (demonstration.start, *demonstration.choices, *(demonstration.span or ())[:2]):
        showing = demonstration.show(Moment(True, dial))
        assert showing.right == TAUGHT[name]
        assert showing.right in words["options"]
        for text in (*words["story"], *words.get("task", ()), *words["answer"], words["reading"]):
            assert not any(character.isdigit() for character in text)
            assert "{" not in text.format(**showing.facts)


def test_the_slider_tips_at_the_threshold_that_the_lesson_names():
    def facts(worth):
        return DEMONSTRATIONS["threshold"].show(Moment(True, worth)).facts

    threshold = float(facts(2)["threshold"])
    below, above = (float(facts(threshold + shift)["chance"][:-1]) for shift in (-0.4, 0.4))
    assert below < float(facts(2)["luck"][:-1]) < above


def test_a_reason_is_named_only_after_the_student_has_caused_it():
    def caused(name, **tried):
        return DEMONSTRATIONS[name].show(Moment(True, DEMONSTRATIONS[name].start, **tried)).caused

    assert [caused("one", visited=nodes) for nodes in ((), (0,), (3,))] == [False, False, True]
    assert [caused("rule", visited=nodes) for nodes in ((11,), (2,), (11, 2))] == [
        False,
        False,
        True,
    ]
    assert [caused("limits", dialed=(ties,)) for ties in (26, 27)] == [False, True]


def test_the_reasons_in_words_hold_in_the_numbers():
    def show(name, dial, node):
        return DEMONSTRATIONS[name].show(Moment(True, dial, frozenset([node]), (node,)))

    one = show("one", "everyone", 3)
    assert (one.facts["bill"], one.facts["before"], one.facts["after"]) == ("1", "+8", "+11")
    exception = show("one", "everyone", "ABCDEFGHIJ".index(one.facts["exception"]))
    ratios = [
        largesse.threshold_of(each.network, each).critical_ratio
        for each in (one.allocation, one.compared[0], exception.allocation)
    ]
    assert ratios == sorted(set(ratios))
    assert f"{ratios[0]:.2f}" == one.facts["alone"]
    leaf, hub = show("rule", "hub", 11), show("rule", "hub", 2)
    network = leaf.dataset.network
    ends = [each.gifts[end].recipient for each in (leaf, hub) for end in (0, -1)]
    assert (network.degrees[ends] > network.degree_threshold).tolist() == [True, False, False, True]
    assert leaf.gifts[-1].ally > leaf.gifts[0].ally
    assert hub.gifts[-1].backfires
    ring, full = show("limits", 10, 0), show("limits", 45, 0)
    assert (ring.facts["helping"], full.facts["helping"]) == (20, 0)
    assert full.coloring.states.count("feeds a rival") == 9


def test_levels_offer_more_choices_and_the_last_defeats_the_rule():
    solutions = [largesse.solve(level.dataset.network) for level in LEVELS.values()]
    choosers = [int((each.allocation.network.degrees > 1).sum()) for each in solutions[:-1]]
    assert choosers == sorted(set(choosers))
    gaps = [each.baselines["rule"].critical_ratio / each.critical_ratio - 1 for each in solutions]
    assert gaps[:-1] == pytest.approx([0] * 4, abs=1e-9)
    assert gaps[-1] > 0.02
