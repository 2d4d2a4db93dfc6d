"""The estimate's inner loops, on one block of probes. They release the GIL."""

import numpy as np
from numba import njit

from largesse.compute.estimation.lanes import WIDTH, fma, load, prefetch, spread, store, total
from largesse.compute.support.types import Floats, Ints

# Chebyshev terms are added to the filters this many at a time, which saves passes over memory.
RING = 4
# How many edges ahead a neighbor's line is asked for.
AHEAD = 32
# Added to every entry, since arithmetic on subnormal numbers is many times slower.
_TINY = 1e-18

_kernel = njit(cache=True, nogil=True, error_model="numpy")
Lines = np.ndarray


@_kernel
def place(
    columns: Ints, entries: Floats, roots: Floats, overlaps: Lines, block: int, terms: Lines
) -> None:
    """Write one block of probes as term 0, less each column's overlap with the stationary mode."""
    overlap = load(overlaps, block)
    for node in range(len(columns)):
        store(terms, node, fma(spread(-roots[node]), overlap, spread(0)))
        lane = columns[node] - WIDTH * block
        if 0 <= lane < WIDTH:
            terms[0, node, lane] += entries[node]


@_kernel
def advance(
    offsets: Ints, neighbors: Ints, values: np.ndarray, terms: Lines, first: int, last: int
) -> None:
    """Terms `first` to `last` of T[k] = 2·A·T[k − 1] − T[k − 2], each in its place in the ring."""
    size, end = terms.shape[1], len(neighbors) - 1
    for k in range(first, last + 1):
        new, old, older = k % RING * size, (k - 1) % RING * size, (k - 2) % RING * size
        for node in range(size):
            near = spread(_TINY)
            for edge in range(np.uint32(offsets[node]), np.uint32(offsets[node + 1])):
                prefetch(terms, old + neighbors[np.uint32(min(edge + AHEAD, end))])
                near = fma(spread(values[edge]), load(terms, old + neighbors[edge]), near)
            if k > 1:
                near = fma(spread(-1), load(terms, older + node), fma(spread(1), near, near))
            store(terms, new + node, near)


@_kernel
def collect(terms: Lines, weights: np.ndarray, filtered: Lines, is_first: bool) -> None:
    """Add the ring's terms to each filtered vector, with a row of `weights` for each filter."""
    size, rank = terms.shape[1], len(weights)
    for node in range(size):
        a, b = load(terms, node), load(terms, size + node)
        c, d = load(terms, 2 * size + node), load(terms, 3 * size + node)
        for r in range(rank):
            line = spread(0) if is_first else load(filtered, node * rank + r)
            line = fma(spread(weights[r, 0]), a, fma(spread(weights[r, 1]), b, line))
            line = fma(spread(weights[r, 2]), c, fma(spread(weights[r, 3]), d, line))
            store(filtered, node * rank + r, line)


@_kernel
def add_squares(filtered: Lines, weights: np.ndarray, out: Floats) -> None:
    rank = len(weights)
    for node in range(len(out)):
        squares = spread(0)
        for r in range(rank):
            line = load(filtered, node * rank + r)
            squares = fma(fma(spread(weights[r]), line, spread(0)), line, squares)
        out[node] += total(squares)


@_kernel
def add_products(
    offsets: Ints,
    neighbors: Ints,
    filtered: Lines,
    taking: Lines,
    mixing: np.ndarray,
    own: Floats,
    along: np.ndarray,
) -> None:
    """Σ taking_r[j]·mixing[r, s]·filtered_s[i], for j = i and along each tie from i to j."""
    rank, end = len(mixing), len(neighbors) - 1
    mixed = np.empty((rank, WIDTH), np.float32)
    for node in range(len(own)):
        product = spread(0)
        for r in range(rank):
            line = spread(0)
            for s in range(rank):
                line = fma(spread(mixing[r, s]), load(filtered, node * rank + s), line)
            store(mixed, r, line)
            product = fma(line, load(taking, node * rank + r), product)
        own[node] += total(product)
        for edge in range(np.uint32(offsets[node]), np.uint32(offsets[node + 1])):
            coming = neighbors[np.uint32(min(edge + AHEAD // 4, end))]
            product = spread(0)
            for r in range(rank):
                prefetch(taking, coming * rank + r)
                product = fma(load(mixed, r), load(taking, neighbors[edge] * rank + r), product)
            along[edge] += total(product)
