"""The slower ways to the coalescence times, written plainly to be compared with."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from largesse.compute.population.network import Network
from largesse.compute.support.types import Floats


def weight_matrix(network: Network) -> sparse.csr_array:
    shape = network.node_count, network.node_count
    return sparse.csr_array(
        (network.weights, (network.gifts.sources, network.gifts.targets)), shape
    )


def laplacian(network: Network) -> Floats:
    """`I − W/(s sᵀ)` with `s = √k`: the matrix whose one `eigh` is the floor."""
    weights = weight_matrix(network).toarray()
    root = np.sqrt(weights.sum(axis=1))
    return np.eye(len(root)) - weights / np.outer(root, root)


def direct_times(network: Network) -> Floats:
    """The paper's way: one sparse LU solve, here with one unknown per unordered pair."""
    size, weights = network.node_count, weight_matrix(network)
    identity = sparse.eye_array(size)
    drift = identity - sparse.diags_array(1 / weights.sum(axis=1)) @ weights
    equations = sparse.csr_array(sparse.kron(drift, identity) + sparse.kron(identity, drift))
    first, second = np.triu_indices(size, 1)
    upper, lower = first * size + second, second * size + first
    system = equations[upper][:, upper] + equations[upper][:, lower]
    times = np.zeros((size, size))
    times[first, second] = spsolve(system.tocsc(), np.ones(len(upper)))
    return times + times.T


def quartic_times(network: Network) -> Floats:
    """The O(N⁴) spectral method: form the matrix M a row at a time, and solve with it."""
    size, strengths = network.node_count, network.gifts.sum_by_source(network.weights)
    stationary = strengths / strengths.sum()
    rates, vectors = np.linalg.eigh(laplacian(network))
    sums = rates[:, None] + rates
    sums[0, 0] = np.inf
    kernel = 1 / sums

    # M·d = α·π and π·d = 1. M is symmetric, so only one triangle is computed.
    system = np.zeros((size + 1, size + 1))
    for node in range(size):
        products = vectors[: node + 1] * vectors[node]
        row = np.einsum("ij,ij->i", products @ kernel, products)
        system[node, : node + 1] = system[: node + 1, node] = row
    system[:size, size], system[size, :size] = -stationary, stationary
    solution = np.linalg.solve(system, np.append(np.zeros(size), 1))
    source, level = solution[:size], solution[size]

    response = vectors @ ((vectors.T * source) @ vectors * kernel) @ vectors.T
    times = level - response / np.sqrt(np.outer(stationary, stationary))
    np.fill_diagonal(times, 0)
    return times
