"""What the estimate may spend. Work is counted, not timed, so that a seed repeats a result."""

import numpy as np

from largesse.compute.estimation.filters import term_count
from largesse.compute.estimation.lanes import WIDTH
from largesse.compute.population.network import Network
from largesse.compute.support.threads import thread_count

# With no more nodes than this, each gets a column of its own, which leaves no noise.
_ALL_OWN = 256
# In passes over the network with one block; a small network may have more, up to a fixed total.
_PASSES, _SMALL_TOTAL = 6_000, 1.5e10
_SECONDS_PER_UNIT = 2e-9
# The ring, and the filters of the longest horizon that a large network can afford.
_THREAD_BYTES_PER_NODE = 4 * WIDTH * 15 + 80
_THREADS_BYTES = 4.5e9
_BYTES_PER_NODE, _BYTES_PER_EDGE = 330, 130


def pass_size(network: Network) -> int:
    return len(network.ties) + 4 * network.node_count


def first_blocks(network: Network) -> int:
    if network.node_count <= _ALL_OWN:
        return -(-network.node_count // WIDTH)
    return 2 * int(np.clip(8e6 / pass_size(network), 1, 4))


def repeat_count(network: Network, is_early: bool) -> int:
    """Over very many nodes the noise averages out, so even a rough standard error is small."""
    is_huge = network.node_count > 300_000
    return (2 if is_huge else 4) if is_early else (4 if is_huge else 8)


def passes_for(horizon: int, blocks: int) -> int:
    return blocks * (term_count(horizon) + 8)


def most_passes(network: Network) -> float:
    return max(_PASSES, _SMALL_TOTAL / (pass_size(network) + 20_000))


def spectrum_steps(network: Network) -> int:
    return int(np.clip(1e9 / pass_size(network), 60, 600))


def threads_for(network: Network) -> int:
    affordable = _THREADS_BYTES // (_THREAD_BYTES_PER_NODE * network.node_count)
    return int(np.clip(affordable, 1, thread_count()))


def seconds_needed(network: Network) -> float:
    """On a network that mixes quickly. A slow one can take twenty times as long."""
    return 0.3 + 300 * first_blocks(network) * _SECONDS_PER_UNIT * pass_size(network)


def memory_needed(network: Network) -> int:
    """An upper estimate, in bytes, of what the estimate adds to the process."""
    # With personal rates each thread holds its filtered vectors twice.
    copies = threads_for(network) * (1 if network.update_rates is None else 2)
    per_node = _BYTES_PER_NODE + copies * _THREAD_BYTES_PER_NODE
    return 60_000_000 + per_node * network.node_count + _BYTES_PER_EDGE * len(network.ties)


def stride(network: Network, mean_rate: float) -> int:
    """The power of 4 by which a slowed walk's horizons are stretched, as far as work allows."""
    found, affordable = 1, most_passes(network) / (20 * first_blocks(network))
    while 4 * found * mean_rate <= 2 and found < 1024 and term_count(16 * found) <= affordable:
        found *= 4
    return found


def result_memory(network: Network) -> int:
    """The bytes of a finished estimate: its values, its repeats and its two drifts."""
    return (16 + 4 * repeat_count(network, False)) * (len(network.gifts) + network.node_count)
