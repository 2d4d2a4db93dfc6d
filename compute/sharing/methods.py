"""How a result was obtained, as prose for a paper. It is made of facts, never of notes' words."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from largesse.compute.inputs.catalog import GENERATORS, PARAMETERS, SAMPLES
from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import ALLOCATIONS, CARRIED
from largesse.compute.scoring.threshold import Threshold
from largesse.compute.sharing.scripts import reading_options
from largesse.compute.solving.solution import Convergence, Solution
from largesse.compute.support.about import PAPER, VERSION
from largesse.compute.support.wording import counted, joined, plain_number, printable, quoted
from largesse.compute.text.claims import UNMEASURED, against_optimum, robust_choice
from largesse.compute.text.explanations import recipient_noun
from largesse.compute.text.population import NO_DEGREE_THRESHOLD, population_sentences
from largesse.compute.text.verdicts import (
    format_degree_threshold,
    format_with_interval,
    verdict_sentence,
)

_GAME = (
    "Each node is a cooperator or a defector. A cooperator pays a cost c for each donation that "
    "it makes, and the recipient gains a benefit b; a defector gives nothing. A node's payoff is "
    "the sum of its benefits less its costs."
)
_THRESHOLD = (
    "Cooperation is favored if a single cooperator, placed uniformly at random, takes over the N "
    "nodes with a probability above 1/N. Under weak selection (δ → 0), that probability is "
    "1/N + δ(bB − cC)/N, where C and B sum the costs and gains of the donations, which follow "
    "from the coalescence times of random walks on the network. The critical benefit-to-cost "
    "ratio is C* = C/B: where B > 0, cooperation is favored for b/c > C*."
)
# For donations that come without the record of a search.
_EARLIER = {
    "optimal": "The donations came from an earlier optimization.",
    "constrained": "The donations were optimized earlier, under limits that were not recorded.",
    "rmsprop": "The donations were found earlier by RMSprop, with settings that were not recorded.",
    "custom": "The donations were specified in advance, and not optimized.",
} | {
    name: f"The donations were found by a search under {rule} updating, and then held fixed."
    for rule, name in CARRIED.items()
}


def methods_paragraph(solution: Solution, origin: Mapping[str, Any]) -> str:
    """The model, the population, the method and the result, each as a paragraph."""
    network = solution.allocation.network
    paragraphs = [
        _model(network),
        [*_source(network, origin), *population_sentences(network)],
        [*_coefficients(solution), *_donations(solution)],
        _result(solution),
    ]
    return "\n\n".join(printable(" ".join(each)) for each in paragraphs) + "\n"


def _model(network: Network) -> Iterator[str]:
    rule = network.update_rule
    yield f"We used Largesse {VERSION}, which implements the model of {PAPER}."
    yield _GAME
    yield f"Strategies spread by {rule}, as in {rule.citation}."
    yield f"At each step, {rule.definition}." if rule.is_declared else rule.sentence
    yield "The parameter δ is the strength of selection."
    yield _THRESHOLD


def _source(network: Network, origin: Mapping[str, Any]) -> Iterator[str]:
    kind, name, values = origin.get("kind"), str(origin.get("name")), origin.get("values")
    size = f"The population had {network.size_in_words}"
    if kind == "file":
        options = reading_options(origin)
        part = f"part {quoted(options['part'])} of " if options.get("part") else ""
        lines = f"lines {options['lines']} of " if options.get("lines") else ""
        yield f"{size}, and was read from {lines}{part}the file {origin.get('filename')}."
        if options.get("project"):
            yield "That network had two kinds of node, and was projected onto one of them."
    elif kind == "generator" and name in GENERATORS and isinstance(values, Mapping):
        given = [f"{PARAMETERS[x].label.lower()}: {values[x]}" for x in values if x in PARAMETERS]
        yield f"{size}, and was generated as “{GENERATORS[name].title}” ({'; '.join(given)})."
    elif kind == "sample" and name in SAMPLES:
        yield f"{size}, from the network “{SAMPLES[name].title}” ({SAMPLES[name].citation})."
    elif kind == "changed":
        yield f"{size}, and was made by changing ties or update rates of the network “{name}”."
    else:
        yield size + ("." if network.name == "Network" else f", from the network “{network.name}”.")


def _coefficients(solution: Solution) -> Iterator[str]:
    if solution.coefficients and (repeats := solution.coefficients.repeats):
        yield (
            f"Costs and gains were estimated from random probe vectors (seed {repeats.seed}). "
            "Each C* and its 95% interval come from probes that took no part in choosing donations."
        )
        if repeats.caveat:
            yield "The estimate ended before it reached its intended precision."
    elif solution.allocation.network.one_way:
        yield (
            "Since copying was not symmetric, the coalescence times were solved by a method for "
            "one-way copying (BiCGSTAB, or a Schur decomposition where that breaks down), and "
            "checked against their equations."
        )
    else:
        yield "The coalescence times were solved exactly, up to rounding."


def _donations(solution: Solution) -> Iterator[str]:
    kind, course, best = solution.kind, solution.course, solution.best
    if kind == "rule":
        yield from _degree_rule(solution.allocation.network)
    elif kind == "robust":
        yield robust_choice(solution.allocation.chosen_for)
        yield "That search used cutting planes and integer programming (HiGHS)."
    elif course and course.method == "rmsprop":
        yield from _rmsprop(course)
    elif course or (best and kind == best.kind and solution.threshold.ties(best.threshold)):
        yield from _optimum(solution)
    else:
        yield _EARLIER.get(kind) or f"The donations were not optimized. {ALLOCATIONS[kind].meaning}"


def _degree_rule(network: Network) -> Iterator[str]:
    yield (
        "The donations followed the degree rule. A node of degree below N/4ξ = "
        f"{format_degree_threshold(network)}, where ξ is the mean squared degree over the squared "
        "mean degree, gave to its possible recipient of highest degree, and any other node to "
        "that of lowest degree."
    )
    if not network.is_simple:
        yield NO_DEGREE_THRESHOLD
    elif not network.update_rule.is_default:
        yield "That rule is derived for death-birth updating, and is only a heuristic here."


def _rmsprop(course: Convergence) -> Iterator[str]:
    given = {name: plain_number(value) for name, value in vars(course.parameters).items()}
    yield (
        "The donations were relaxed to fractions and optimized by RMSprop, with a learning rate of "
        "{learning_rate} and a decay of {decay}. The penalty on a donor's total grew from "
        "{sigma_start} to at most {sigma_max}, and that on fractional donations from {gamma_start} "
        "to at most {gamma_max}, by a factor of {growth} per step. The search was to stop after "
        "{patience} successive changes below {tolerance}, or after {max_steps} steps."
    ).format(**given)
    yield (
        f"It ran for {counted(int(course.steps[-1]), 'step')}, and its result was rounded to whole "
        "donations."
    )


def _optimum(solution: Solution) -> Iterator[str]:
    conditions, limits = solution.conditions, solution.conditions.constraints
    is_single = conditions.recipients == "single"
    goal = "the estimated B/C" if solution.threshold.estimated else "B/C"
    many = "exactly one donation" if is_single else "one donation or more"
    yield f"The donations were chosen to maximize {goal}, with each donor making {many}."
    if limits:
        yield f"They were subject to these limits: {limits}."
    for pairs, demand in ((limits.pinned, "be made"), (limits.banned, "be left out")):
        if pairs:
            yield f"The {_listed_donations(pairs)} had to {demand}."
    is_idle = solution.allocation.network.gifts.is_source & (solution.allocation.paid == 0)
    if limits.by_group and (idle := int(np.count_nonzero(is_idle))):
        yield f"The limit on groups left {counted(idle, 'node')} with no one to give to."
    if not is_single:
        yield "This ratio of linear functions was maximized by Dinkelbach's iteration."
    elif not limits.max_received:
        yield "C is then fixed, so each donor made its permitted donation of largest gain."
    if limits.max_received:
        yield "The cap makes the choice a transport problem, which was solved exactly (HiGHS)."
    yield "Where recipients are equally good, other donations reach the same C*."


def _listed_donations(pairs: Sequence[Sequence[object]]) -> str:
    each = [f"from {quoted(donor)} to {quoted(recipient)}" for donor, recipient in pairs]
    return f"{'donation' if len(each) == 1 else 'donations'} {joined(each)}"


def _result(solution: Solution) -> Iterator[str]:
    yield verdict_sentence(solution.threshold)
    if solution.best and solution.kind not in UNMEASURED:
        yield against_optimum(solution.threshold, solution.best)
    everyone, at_random = (solution.baselines[name] for name in ("everyone", "random"))
    free = " and without the limits" if solution.conditions.constraints else ""
    yield (
        f"For comparison{free}, giving to every {recipient_noun(solution.allocation.network)} had "
        f"{_finding(everyone)}. Giving to one at random, scored by the mean B over all draws, had "
        f"{_finding(at_random)}."
    )


def _finding(threshold: Threshold) -> str:
    if threshold.finding == "favored":
        return f"a C* of {format_with_interval(threshold)}"
    if not threshold.is_sign_known:
        return "a C* of unknown sign"
    opening = "an estimated" if threshold.estimated else "a"
    sign = "below 0" if threshold.verdict == "spite" else "of 0"
    return f"{opening} B {sign}, so that no benefit favors cooperation"
