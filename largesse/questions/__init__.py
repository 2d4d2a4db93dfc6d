"""The questions and improvements. Pages, commands and functions are all made from these."""

from largesse.questions.donations import choices, fairness, observed, ranking, wealth
from largesse.questions.improvements import first, own_ties, rates, ties
from largesse.questions.improvements.improvement import Improvement
from largesse.questions.paper import approximation, density, families, paths, randomness
from largesse.questions.question import Question
from largesse.questions.trust import missing, rewired, rules, split

TOPICS: dict[str, tuple[type[Question], ...]] = {
    "Which donations?": (
        ranking.Ranking,
        observed.Observed,
        wealth.Wealth,
        fairness.Fairness,
        choices.KeyChoices,
    ),
    "Can I trust it?": (rewired.Rewired, missing.Missing, split.Split, rules.Rules),
    "The paper's figures": (
        randomness.Randomness,
        families.Families,
        density.Density,
        paths.Paths,
        approximation.Approximation,
    ),
}
QUESTIONS = {question.name: question for topic in TOPICS.values() for question in topic}
IMPROVEMENTS: dict[str, type[Improvement]] = {
    each.name: each
    for each in (ties.AddTies, ties.CutTies, rates.Rates, first.First, own_ties.OwnTies)
}
DECLARED: dict[str, type[Question]] = {**QUESTIONS, **IMPROVEMENTS}
