"""Ways to make an allocation: by name, from pairs, or from a file."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np

from largesse.compute.inputs.conversion import Graph, Weight, network_for
from largesse.compute.reading import load_file, read_allocation
from largesse.compute.scoring.allocation import (
    ALLOCATIONS,
    NAMED_ALLOCATIONS,
    Allocation,
    held_allocation,
    random_allocation,
)
from largesse.compute.scoring.carrying import Carried, carried_to
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.limits import own_files


def named_allocation(
    graph: Graph,
    name: str,
    *,
    weight: Weight = None,
    recipients: int = 1,
    seed: int = 0,
    **selection: Any,
) -> Allocation:
    """Make an allocation from the literature.

    Parameters
    ----------
    graph, weight, **selection
        The network; see `as_network`.
    name : str
        "everyone", "averaged", "split", "hub", "leaf", "random", or "rule": the paper's degree
        rule, which follows from its Eq. 4.
    recipients, seed : int
        For "random": how many neighbors each donor draws, and which draw.

    Returns
    -------
    Allocation

    Examples
    --------
    >>> named_allocation([("a", "b"), ("b", "c"), ("c", "d")], "leaf").donations
    [('a', 'b'), ('b', 'a'), ('c', 'd'), ('d', 'c')]
    """
    network = network_for(graph, weight, **selection)
    if name == "random":
        return random_allocation(network, recipients, seed)
    rule = ALLOCATIONS[name].rule if name in ALLOCATIONS else None
    if rule is None:
        raise ParameterError(f"No allocation is named {name!r}: {', '.join(NAMED_ALLOCATIONS)}.")
    return rule(network)


def custom_allocation(
    graph: Graph,
    donations: Iterable[tuple[object, object]],
    amounts: Iterable[float] | None = None,
    *,
    weight: Weight = None,
    **selection: Any,
) -> Allocation:
    """Make an allocation of your own: the matrix I in Eq. 2 of the paper.

    Parameters
    ----------
    graph, weight, **selection
        The network; see `as_network`.
    donations : pairs of nodes
        (donor, recipient), each a possible gift. Repeats add up.
    amounts : numbers, optional
        The size of each donation; 1 by default.

    Returns
    -------
    Allocation

    Examples
    --------
    >>> custom_allocation([(0, 1), (1, 2)], [(0, 1), (2, 1)]).received
    array([0., 2., 0.])
    """
    network = network_for(graph, weight, **selection)
    edges = [network.edge_between(str(donor), str(recipient)) for donor, recipient in donations]
    sizes = np.ones(len(edges)) if amounts is None else np.fromiter(amounts, dtype=np.float64)
    if len(sizes) != len(edges) or not (np.isfinite(sizes) & (sizes >= 0)).all():
        raise ParameterError("Each donation needs one amount that is finite and not negative.")
    given = np.zeros(len(network.gifts))
    np.add.at(given, edges, sizes)
    return Allocation(network, "custom", given)


@own_files()
def load_allocation(
    graph: Graph,
    path: str | Path,
    *,
    weight: Weight = None,
    **selection: Any,
) -> Allocation:
    """Read donations from a file.

    Parameters
    ----------
    graph, weight, **selection
        The network; see `as_network`.
    path : str or Path
        An export of Largesse, or any table of donors and recipients.

    Returns
    -------
    Allocation

    Examples
    --------
    >>> from tempfile import TemporaryDirectory
    >>> with TemporaryDirectory() as folder:
    ...     _ = Path(folder, "own.csv").write_text("donor,recipient\\na,b\\nc,b\\n")
    ...     load_allocation([("a", "b"), ("b", "c")], Path(folder, "own.csv")).donations
    [('a', 'b'), ('c', 'b')]
    """
    return read_allocation(
        load_file(path), Path(path).name, network_for(graph, weight, **selection)
    )[0]


def carry_over(graph: Graph, result: Any, *, weight: Weight = None, **selection: Any) -> Carried:
    """Move donations that were chosen for one network to another, by the names of their nodes.

    Parameters
    ----------
    graph, weight, **selection
        The other network; see `as_network`.
    result : Solution or Allocation

    Returns
    -------
    Carried
        Its `allocation` has the donations that are possible there, and `absent` and `impossible`
        list the rest. In `completed`, a donor who is left without any gives at random.

    Examples
    --------
    >>> own = custom_allocation([("a", "b"), ("b", "c")], [("a", "b"), ("c", "b")])
    >>> carry_over([("a", "b"), ("b", "d")], own).absent
    [('c', 'b')]
    """
    if (allocation := held_allocation(result)) is None:
        raise ParameterError("The donations to carry over are a Solution or an Allocation.")
    return carried_to(network_for(graph, weight, **selection), allocation)
