"""The lessons' words agree with what is computed, and the levels are what they claim."""

import pytest

import compute
from pages.learn.demonstrations import DEMONSTRATIONS, Moment
from pages.learn.lesson import WORDS
from pages.learn.networks import LEVELS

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
        for text in (*words["story"], *words["answer"], words["reading"]):
            assert not any(character.isdigit() for character in text)
            assert "{" not in text.format(**showing.facts)


def test_the_slider_tips_at_the_threshold_that_the_lesson_names():
    def facts(worth):
        return DEMONSTRATIONS["threshold"].show(Moment(True, worth)).facts

    threshold = float(facts(2)["threshold"])
    below, above = (float(facts(threshold + shift)["chance"][:-1]) for shift in (-0.4, 0.4))
    assert below < float(facts(2)["luck"][:-1]) < above


def test_levels_offer_more_choices_and_the_last_defeats_the_rule():
    solutions = [compute.solve(level.dataset.network) for level in LEVELS.values()]
    choosers = [int((each.allocation.network.degrees > 1).sum()) for each in solutions[:-1]]
    assert choosers == sorted(set(choosers))
    gaps = [each.baselines["rule"].critical_ratio / each.critical_ratio - 1 for each in solutions]
    assert gaps[:-1] == pytest.approx([0] * 4, abs=1e-9)
    assert gaps[-1] > 0.02
