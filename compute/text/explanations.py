"""Why a donor gives where it does, in words."""

from collections.abc import Collection

import numpy as np

from largesse.compute.population.network import Network
from largesse.compute.scoring.allocation import Allocation
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.support.types import Ints
from largesse.compute.support.wording import counted, joined

_MOST_NAMED = 4
_MOST_COPIED = 8


def explain_donor(
    allocation: Allocation,
    coefficients: Coefficients | None,
    donor: int,
    banned: Collection[int] = (),
    pinned: Collection[int] = (),
) -> str:
    """Along the `banned` edges the user forbids a donation, and along the `pinned` demands one."""
    network = allocation.network
    edges = network.gifts.of(donor)
    given = edges[allocation.amounts[edges] > 0]
    if not len(edges):
        return "It has no one to give to, and gives nothing."
    forbidden = np.isin(edges, list(banned))
    bans = "".join(
        f" You {verb} the donation to {_names(network, edges[marked])}."
        for verb, marked in (("pinned", np.isin(edges, list(pinned))), ("banned", forbidden))
        if marked.any()
    )
    if np.isin(given, list(banned)).any() or set(pinned) & set(edges.tolist()) - set(
        given.tolist()
    ):
        bans += " That takes effect when you optimize again."
    if len(edges) == 1 and len(given):
        return f"It gives to {_names(network, given)}, its only {recipient_noun(network)}.{bans}"
    choice = f"{_choice(network, coefficients, given, edges, edges[~forbidden])}{bans}"
    if not network.has_degree_threshold:
        return choice
    side, advice = (
        ("below", "largest") if len(edges) < network.degree_threshold else ("not below", "smallest")
    )
    rule = (
        f"With {counted(len(edges), 'neighbor')} it is {side} the degree threshold, "
        f"so the degree rule would pick its {advice} neighbor."
    )
    return f"{choice} {rule}"


def copying_sentences(network: Network, node: int) -> list[str]:
    """Whom it copies and how often, where that differs from a simple network."""
    sentences = []
    if not network.has_plain_ties:
        ties = network.ties.of(node)
        weights, back = network.weights[ties], network.weights[network.reversed_ties[ties]]
        # As in the drawing, where such a tie points the other way.
        is_weak = 2 * weights <= back
        strong, weak = (
            _some(network, network.ties.targets[ties[(weights > 0) & chosen]])
            for chosen in (~is_weak, is_weak)
        )
        whom = ", and ".join(filter(None, [strong, weak and f"weakly {weak}"]))
        sentences.append(f"It copies {whom}." if strong else f"It copies {weak}.")
    if (rates := network.update_rates) is not None:
        sentences.append(f"Its update rate is {rates[node]:.3g}; the mean is {rates.mean():.3g}.")
    return sentences


def _some(network: Network, nodes: Ints) -> str:
    names = [network.labels[node] for node in nodes[:_MOST_COPIED].tolist()]
    rest = [counted(len(nodes) - len(names), "other")] if len(nodes) > len(names) else []
    return joined(names + rest) if names else ""


def tied_donors(allocation: Allocation, coefficients: Coefficients | None) -> int:
    """How many donors pass over a neighbor who is as good, by the allocation's own measure."""
    network, given = allocation.network, allocation.amounts > 0
    if allocation.name in ("hub", "leaf", "rule"):
        worth, tolerance = network.degrees[network.gifts.targets].astype(float), 0.0
    elif coefficients and allocation.name in ("optimal", "constrained", "rmsprop"):
        worth, tolerance = coefficients.gain, coefficients.tolerance
    else:
        return 0
    least = network.gifts.min_by_source(np.where(given, worth, np.inf))
    passed_over = ~given & (np.abs(worth - least[network.gifts.sources]) <= tolerance)
    return int(np.count_nonzero(network.gifts.sum_by_source(passed_over)))


def _choice(
    network: Network, coefficients: Coefficients | None, given: Ints, edges: Ints, allowed: Ints
) -> str:
    if not len(given):
        return "It gives to no one."
    noun = recipient_noun(network)
    whom = f"all its {noun}s" if len(given) == len(edges) else _names(network, given)
    if coefficients is None or not len(allowed):
        return f"It gives to {whom}."
    gain, tolerance = coefficients.gain, coefficients.tolerance
    hedge = ", by our estimate" if coefficients.estimated else ""
    best = allowed[gain[allowed] >= gain[allowed].max() - tolerance]
    if gain[given].max() < gain[best].min() - tolerance:
        better = _names(network, best[:1])
        return f"It gives to {whom}, though a donation to {better} would gain more{hedge}."
    if len(best) == len(edges):
        return f"It gives to {whom}. All its {noun}s have the same gain{hedge}."
    others = f"other {noun}" if len(allowed) == len(edges) else f"{noun} that you allow"
    if len(given) == 1:
        return f"It gives to {whom}, and no {others} has a higher gain{hedge}."
    top = _names(network, given[[gain[given].argmax()]])
    return f"It gives to {whom}. No {others} has a higher gain than {top}{hedge}."


def recipient_noun(network: Network) -> str:
    return "neighbor" if network.own_gifts is None else "possible recipient"


def _names(network: Network, edges: Ints) -> str:
    if len(edges) > _MOST_NAMED:
        return counted(len(edges), recipient_noun(network))
    return joined([network.labels[node] for node in network.gifts.targets[edges].tolist()])
