"""A network's costs and gains: exact, estimated or approximated, and remembered for next time."""

from threading import Lock
from typing import Any

from largesse.compute.coalescence import exact_by_rule, fits_exactly
from largesse.compute.inputs.conversion import Graph, Update, Weight, given_once, network_for
from largesse.compute.population.network import Network
from largesse.compute.population.updating import DEATH_BIRTH
from largesse.compute.scoring.coefficients import Coefficients
from largesse.compute.support.deferred import Deferred
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.ranges import SEED
from largesse.compute.support.types import Progress, no_progress

# By whether they are estimates, which are far larger; and then by `result_key` and seed.
_MOST_REMEMBERED = {False: 32, True: 1}
_remembered: dict[bool, dict[tuple[str | None, float], Coefficients]] = {False: {}, True: {}}
_remembered_lock = Lock()
_estimation = Deferred("largesse.compute.estimation")


def coefficients_of(
    graph: Graph,
    progress: Progress = no_progress,
    *,
    weight: Weight = None,
    update: Update = None,
    estimate: bool = False,
    seed: int = 0,
    **selection: Any,
) -> Coefficients:
    """Compute what each possible donation adds to C and to B in Eq. 2 of the paper.

    Parameters
    ----------
    graph, weight, **selection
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
        `gifts`. Beyond the exact limit they are `estimated`, and `evaluate` gives an interval.

    Examples
    --------
    >>> coefficients_of([(0, 1), (1, 2), (2, 0)]).cost.round(3)
    array([0.167, 0.167, 0.167])
    """
    network, checked_seed = network_for(graph, weight, update=update, **selection), SEED.check(seed)
    is_estimate = bool(estimate) or not fits_exactly(network)
    kept, probes = _remembered[is_estimate], checked_seed if is_estimate else 0
    with _remembered_lock:
        if (known := kept.get((network.result_key, probes))) is not None:
            return known
        while len(kept) >= _MOST_REMEMBERED[is_estimate]:
            del kept[next(iter(kept))]
    if is_estimate:
        (last,) = _estimation.estimates(network, seed, progress, only_last=True)
        found = {last.update: last}
    else:
        found = exact_by_rule(network, progress=progress)
    with _remembered_lock:
        kept |= {(each.result_key, probes): each for each in found.values()}
    return found[network.update_rule.name]


def with_coefficients(
    graph: Graph, coefficients: Coefficients | None, **options: Any
) -> tuple[Network, Coefficients]:
    """The network with the coefficients that were given, or a result's own, or else its usual."""
    network = network_for(graph, **options)
    own = getattr(graph, "coefficients", None)
    if coefficients is None and isinstance(own, Coefficients):
        coefficients = own if own.result_key == network.result_key else None
    if coefficients is None:
        return network, coefficients_of(network)
    if not isinstance(coefficients, Coefficients):
        raise ParameterError("The second argument is what coefficients_of returns, or is left out.")
    coefficients.require_for(network)
    return network, coefficients


def require_approximable(network: Network) -> None:
    if not network.update_rule.is_default:
        raise ParameterError(
            f"The paper's approximation is derived for {DEATH_BIRTH}, and says nothing about "
            f"{network.update_rule}."
        )
    if not network.is_simple:
        raise ParameterError(
            "The paper's approximation is derived for two-way ties that serve for both copying "
            "and giving, at equal update rates. It says nothing about this population."
        )


def approximate_coefficients(
    network: Graph = None,
    *,
    graph: Graph = None,
    weight: Weight = None,
    **selection: Any,
) -> Coefficients:
    """Approximate the costs and gains from degrees alone (Eqs. 3 and 4 of the paper).

    They are derived for death-birth updating alone.

    Parameters
    ----------
    network, weight, **selection
        See `as_network`. `graph` is another name for `network`.

    Returns
    -------
    Coefficients
        As from `coefficients_of`, for `evaluate`.

    Examples
    --------
    >>> approximate_coefficients([(0, 1), (1, 2), (2, 0)]).estimated
    True
    """
    network = network_for(given_once(network, graph), weight, **selection)
    require_approximable(network)
    degrees, threshold, gifts = network.degrees, network.degree_threshold, network.gifts
    total = degrees.sum()
    cost = (2 * threshold - 1) * degrees / total
    pull = threshold / degrees[gifts.sources] - 1
    gain = (threshold + degrees[gifts.targets] * pull) / total
    return Coefficients(cost, gain, True, network.digest, result_key=network.result_key)
