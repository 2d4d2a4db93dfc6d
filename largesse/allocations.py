"""Ways to make an allocation: by name, from pairs, or from a file."""

from collections.abc import Iterable
from pathlib import Path

import compute
from compute import Allocation
from largesse.inputs import Graph, Weight, network_for


def named_allocation(
    graph: Graph, name: str, *, weight: Weight = None, recipients: int = 1, seed: int = 0
) -> Allocation:
    """Make an allocation from the literature.

    Parameters
    ----------
    graph, weight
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
    network = network_for(graph, weight)
    return compute.named_allocation(network, name, recipients=recipients, seed=seed)


def custom_allocation(
    graph: Graph,
    donations: Iterable[tuple[object, object]],
    amounts: Iterable[float] | None = None,
    *,
    weight: Weight = None,
) -> Allocation:
    """Make an allocation of your own: the matrix I in Eq. 2 of the paper.

    Parameters
    ----------
    graph, weight
        The network; see `as_network`.
    donations : pairs of nodes
        (donor, recipient), which must be neighbors. Repeats add up.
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
    return compute.custom_allocation(network_for(graph, weight), donations, amounts)


def load_allocation(graph: Graph, path: str | Path, *, weight: Weight = None) -> Allocation:
    """Read donations from a file.

    Parameters
    ----------
    graph, weight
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
    return compute.load_allocation(network_for(graph, weight), path)
