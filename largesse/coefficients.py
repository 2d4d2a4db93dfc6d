"""What C* is made of: coalescence times, and the costs and gains that follow from them."""

import compute
from compute.coalescence.solve import Method
from compute.coefficients import Coefficients
from compute.types import Floats, Progress, no_progress
from largesse.inputs import Graph, Weight, network_for


def coefficients_of(
    graph: Graph,
    progress: Progress = no_progress,
    *,
    weight: Weight = None,
    update: str | None = None,
    estimate: bool = False,
    seed: int = 0,
) -> Coefficients:
    """Compute what each possible donation adds to C and to B in Eq. 2 of the paper.

    Parameters
    ----------
    graph, weight
        The network; see `as_network`.
    update : str, optional
        One of `UPDATE_RULES`. By default "death-birth", or the rule that a Network is `under`.
    progress : callable, optional
    estimate : bool
        Use the large-network estimate at any size, and not only beyond the exact limit.
    seed : int
        Of the estimate's probes.

    Returns
    -------
    Coefficients
        `cost` by node, in the order of the network's `nodes`, and `gain` in the order of its
        `donors` and `recipients`. Beyond the exact limit they are `estimated`, and `evaluate`
        gives an interval.

    Examples
    --------
    >>> coefficients_of([(0, 1), (1, 2), (2, 0)]).cost.round(3)
    array([0.167, 0.167, 0.167])
    """
    return compute.coefficients_of(
        network_for(graph, weight).under(update), progress, estimate=estimate, seed=seed
    )


def approximate_coefficients(graph: Graph, *, weight: Weight = None) -> Coefficients:
    """Approximate the costs and gains from degrees alone (Eqs. 3 and 4 of the paper).

    They are derived for death-birth updating alone.

    Parameters
    ----------
    graph, weight
        The network; see `as_network`.

    Returns
    -------
    Coefficients
        As from `coefficients_of`, for `evaluate`.

    Examples
    --------
    >>> approximate_coefficients([(0, 1), (1, 2), (2, 0)]).estimated
    True
    """
    return compute.approximate_coefficients(network_for(graph, weight))


def coalescence_times(
    graph: Graph,
    *,
    weight: Weight = None,
    update: str | None = None,
    method: Method = "auto",
    progress: Progress = no_progress,
) -> Floats:
    """Compute η in Eq. 2 of the paper: how long random walks from two nodes take to meet.

    Parameters
    ----------
    graph, weight
        The network; see `as_network`.
    update : str, optional
        One of `UPDATE_RULES`. By default "death-birth", or the rule that a Network is `under`.
    method : "auto", "spectral" or "pair"
        The solver. All give the same times.
    progress : callable, optional

    Returns
    -------
    numpy.ndarray
        N × N, in the order of `as_network(graph).nodes`.

    Examples
    --------
    >>> coalescence_times([(0, 1), (1, 2), (2, 0)]).round(6)[0]
    array([0., 1., 1.])
    """
    return compute.coalescence_times(
        network_for(graph, weight).under(update), method=method, progress=progress
    )
