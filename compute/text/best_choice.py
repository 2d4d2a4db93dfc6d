"""Why one recipient is better than another, for a pupil who is the donor. Under death-birth.

A gain is the recipient's strength times its lead: by how much more often it is the donor's ally
than its competitors are. A good ally has a lead, and a better one a larger lead.
"""

import math
from collections.abc import Callable

from largesse.compute.population.network import Network
from largesse.compute.scoring.coefficients import Coefficients

GOOD_ALLY = (
    "An ally cooperates when you do. A good ally does so more often than the others whom their "
    "neighbors could copy."
)


def why_best(
    network: Network, coefficients: Coefficients, best: int, other: int, name: Callable[[int], str]
) -> str:
    """`best` and `other` are edges of one donor, and `other` gains less. `name` calls a node."""
    gains, tolerance = coefficients.gain[[best, other]], coefficients.tolerance
    nodes = network.gifts.targets[[best, other]]
    (good, worse), reach = map(name, nodes.tolist()), network.strengths[nodes]
    if gains[0] <= tolerance:
        return (
            "None of your neighbors is a good ally, so no gift of yours helps. "
            f"A gift to {good} does the least harm."
        )
    if gains[1] <= tolerance:
        effect = "feeds a rival" if gains[1] < -tolerance else "changes nothing"
        return f"{good} is a good ally. {worse} is not, so that gift {effect}."
    leads, (less, more) = gains / reach, sorted(reach.tolist())
    measure = "in total tie weight" if network.weighted else "neighbors"
    sways = f"has more sway ({more:g} against {less:g} {measure})"
    if math.isclose(*reach):
        return f"{good} has as much sway as {worse}, and is the better ally."
    if reach[0] < reach[1]:
        return f"{worse} {sways}, but {good} is the better ally, and here that counts for more."
    if math.isclose(*leads):
        return f"{good} is as good an ally as {worse}, and {sways}."
    if leads[0] > leads[1]:
        return f"{good} is a better ally than {worse}, and also {sways}."
    return f"{worse} is the better ally, but {good} {sways}, and here that counts for more."
