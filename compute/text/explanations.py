"""Why a donor gives where it does, in words."""

from compute.allocation import Allocation
from compute.coefficients import Coefficients
from compute.network import Network
from compute.types import Ints
from compute.wording import counted

_MOST_NAMED = 4


def explain_donor(allocation: Allocation, coefficients: Coefficients | None, donor: int) -> str:
    network = allocation.network
    edges = network.edges_of(donor)
    given = edges[allocation.amounts[edges] > 0]
    if len(edges) == 1 and len(given):
        return f"It gives to {_names(network, given)}, its only neighbor."
    side, advice = (
        ("below", "largest") if len(edges) < network.degree_threshold else ("not below", "smallest")
    )
    rule = (
        f"With {counted(len(edges), 'neighbor')} it is {side} the degree threshold, "
        f"so the degree rule would pick its {advice} neighbor."
    )
    return f"{_choice(allocation, coefficients, edges, given)} {rule}"


def _choice(
    allocation: Allocation, coefficients: Coefficients | None, edges: Ints, given: Ints
) -> str:
    network = allocation.network
    if not len(given):
        return "It gives to no one."
    opening = (
        f"It gives to {'all its neighbors' if len(given) == len(edges) else _names(network, given)}"
    )
    if coefficients is None:
        return f"{opening}."
    gain = coefficients.gain
    best = edges[[gain[edges].argmax()]]
    if gain[given].max() < gain[best[0]] - coefficients.tolerance:
        return f"{opening}, though a gift to {_names(network, best)} would gain more."
    if len(given) == 1:
        return f"{opening}, because no other neighbor has a higher gain."
    if allocation.name == "optimal":
        return f"{opening}: each of these gifts gains enough for its cost to lower C*."
    return f"{opening}. The gift to {_names(network, best)} gains the most."


def _names(network: Network, edges: Ints) -> str:
    if len(edges) > _MOST_NAMED:
        return counted(len(edges), "neighbor")
    *others, last = (network.labels[node] for node in network.recipients[edges].tolist())
    return f"{', '.join(others)} and {last}" if others else last
