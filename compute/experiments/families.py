"""The paper's three families of random networks, each asked for by its mean degree."""

import math

from largesse.compute.inputs.catalog import checked_parameters, generate_network
from largesse.compute.population.network import Network
from largesse.compute.population.updating import DEATH_BIRTH
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import Range

SWEEP_FAMILIES = ("barabasi-albert", "erdos-renyi", "watts-strogatz")

NODES = Range("Nodes", 100, 10, whole=True)


def family_parameters(family: str, nodes: int, mean_degree: float, seed: int) -> dict[str, float]:
    """The checked parameters with which the family's generator comes closest to a mean degree."""
    shape: dict[str, float]
    if family == "barabasi-albert":
        # m ties per new node give a mean degree of 2m(N − m)/N, which peaks at N/2.
        links = nodes * (1 - math.sqrt(max(0.0, 1 - 2 * mean_degree / nodes))) / 2
        shape = {"links": round(links)}
    elif family == "erdos-renyi":
        shape = {"mean_degree": mean_degree}
    elif family == "watts-strogatz":
        shape = {"degree": 2 * round(mean_degree / 2)}
    else:
        raise ParameterError(f"No family is named {family!r}: {', '.join(SWEEP_FAMILIES)}.")
    return checked_parameters(family, {"nodes": nodes, "seed": seed, **shape})


def convergence_networks(
    *, nodes: int = 100, mean_degree: float = 6, seed: int = 0, update: str = DEATH_BIRTH.name
) -> dict[str, Network]:
    """One network of each family, alike in size and density (Fig. 3c-f).

    An Erdős–Rényi draw that falls apart is reduced to its largest component.
    """
    nodes = int(NODES.check(nodes))
    mean_degree = Range("Mean degree", 6, 2, nodes / 2).check(mean_degree)
    return {
        name: family_network(name, nodes, mean_degree, seed).under(update)
        for name in SWEEP_FAMILIES
    }


def family_network(family: str, nodes: int, mean_degree: float, seed: int) -> Network:
    return generate_network(family, **family_parameters(family, nodes, mean_degree, seed))
