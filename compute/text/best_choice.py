"""Why one recipient is better than another, for a pupil who is the donor. Under death-birth.

A gain is the recipient's strength times its lead: by how much more often it is the donor's ally
than its competitors are.
"""

import math
from collections.abc import Callable

from compute.coefficients import Coefficients
from compute.network import Network


def why_best(
    network: Network, coefficients: Coefficients, best: int, other: int, name: Callable[[int], str]
) -> str:
    """`best` and `other` are edges of one donor, and `other` gains less. `name` calls a node."""
    gains, tolerance = coefficients.gain[[best, other]], coefficients.tolerance
    nodes = network.recipients[[best, other]]
    (good, worse), reach = map(name, nodes.tolist()), network.strengths[nodes]
    if gains[0] <= tolerance:
        return (
            "None of your neighbors is your ally more often than their competitors are, so no gift "
            f"of yours helps. A gift to {good} does the least harm."
        )
    if gains[1] <= tolerance:
        effect = "feeds a rival" if gains[1] < -tolerance else "changes nothing"
        return (
            f"{good} is your ally more often than their competitors are. {worse} is not, so that "
            f"gift {effect}."
        )
    leads, (fewer, more) = gains / reach, sorted(network.degrees[nodes].tolist())
    sways = (
        "has more weight in all" if network.weighted else f"has {more} neighbors against {fewer}"
    )
    stands_out = "stands out more from their competitors as your ally"
    if math.isclose(*reach):
        return f"{good} and {worse} sway others equally, but {good} {stands_out}."
    if reach[0] < reach[1]:
        return f"{worse} {sways}, but {good} {stands_out}, and that counts for more here."
    if math.isclose(*leads):
        return f"{good} and {worse} stand out equally as your allies, but {good} {sways}."
    if leads[0] > leads[1]:
        return f"Next to {worse}, {good} {stands_out}, and also {sways}."
    return f"{worse} {stands_out}, but {good} {sways}, and that counts for more here."
