"""Files that NumPy and SciPy write."""

import io
import random

import numpy as np
import pytest
from scipy import sparse

from largesse.compute.reading.opening import open_file
from largesse.compute.support.errors import LargesseError
from tests.reading.formats.fuzzing import assert_network_or_own_error
from tests.reading.helpers import (
    mat_file,
    network,
    pairs,
    reading,
    ties_of,
    weighted_pairs,
    weights_of,
    zipped,
)
from tests.reading.test_properties import mutated

MATRIX = np.array([[0, 2, 0, 0], [2, 0, 3, 0], [0, 3, 0, 5], [0, 0, 5, 0]])
EDGES = np.array([[1, 2], [2, 3], [3, 7], [7, 1], [7, 2]])
RECORDS = np.array([("a", "b", 2), ("b", "c", 3)], [("from", "U3"), ("to", "S3"), ("weight", "f4")])
LAYOUTS = ["csr", "csc", "coo", "dia", "bsr"]


def saved(save, *arrays, **named):
    save(buffer := io.BytesIO(), *arrays, **named)
    return buffer.getvalue()


def sparse_file(matrix, layout):
    matrix = sparse.coo_array(matrix)
    return saved(
        sparse.save_npz, matrix.tobsr((2, 2)) if layout == "bsr" else matrix.asformat(layout)
    )


def test_square_arrays_are_matrices():
    csr = sparse.csr_array(MATRIX)
    collection = {f"adj_{key}": getattr(csr, key) for key in ("data", "indices", "indptr", "shape")}
    for data in (
        saved(np.save, MATRIX),
        saved(np.save, np.asfortranarray(MATRIX, ">f4")),
        saved(np.savez_compressed, MATRIX[None]),
        saved(np.savez, **collection, labels=np.arange(4), notes=np.array([{}])),
        *(sparse_file(MATRIX, layout) for layout in LAYOUTS),
    ):
        assert weights_of(network(data, weighted=True)) == weighted_pairs("1-2 2, 2-3 3, 3-4 5")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_sparse_rectangles_keep_their_rows(layout):
    matrix = np.arange(24).reshape(4, 6) % 5
    table = open_file(sparse_file(matrix, layout)).content
    assert np.array_equal(np.array(table.rows, int), matrix)


def test_arrays_of_ties():
    for data in (
        *(saved(np.save, each) for each in (EDGES, EDGES.T, EDGES * 1.0, EDGES.astype(str))),
        saved(np.savez, x=np.ones((9, 5)), edge_index=EDGES.T),
        saved(np.savez, source=EDGES[:, 0], target=EDGES[:, 1]),
        mat_file({"E": EDGES.T}),
    ):
        assert ties_of(network(data)) == pairs("1-2, 2-3, 3-7, 7-1, 7-2")
    found = network(saved(np.save, RECORDS), weighted=True)
    assert weights_of(found) == weighted_pairs("a-b 2, b-c 3")


def test_several_arrays_are_parts():
    data = saved(np.savez, distance=np.ones((5, 5)), adjacency=MATRIX)
    assert reading(data).preview.part == "adjacency"
    assert network(data, part="distance").tie_count == 10


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (saved(np.save, np.array([{}])), "pickle"),
        (saved(np.save, MATRIX)[:-8], "cut short"),
        (
            saved(np.save, MATRIX).replace(b"4), }" + b" " * 10, b"99999999999), }"),
            "cut",
        ),
        (sparse_file(MATRIX, "csr")[:-30], "cut short"),
        (saved(np.save, np.arange(5)), "two dimensions"),
        (saved(np.savez, data=[1], row=[0], col=[7], shape=[4, 4]), "damaged"),
        (saved(np.savez, data=[1], row=[0], col=[7], shape=[10**12] * 2), "limit"),
        (saved(np.savez, data=[1], row=[0], col=[7], shape=[10**5, 10**6]), "100,000 by"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(data, message):
    with pytest.raises(LargesseError, match=message):
        network(data)


@pytest.mark.filterwarnings("error")
def test_damaged_arrays_give_a_network_or_our_own_error():
    rng = random.Random(0)
    dense = [saved(np.save, each) for each in (MATRIX * 0.5, EDGES, EDGES.astype("U2"), RECORDS)]
    packed = [dict(np.load(io.BytesIO(sparse_file(MATRIX, layout)))) for layout in LAYOUTS]
    for _ in range(300):
        assert_network_or_own_error(mutated(rng.choice(dense), rng), weighted=rng.random() < 0.5)
        inside = {f"{key}.npy": saved(np.save, each) for key, each in rng.choice(packed).items()}
        name = rng.choice(list(inside))
        header, values = inside[name][:128], inside[name][128:]
        changed = header + mutated(values, rng).ljust(len(values), b"\0")
        assert_network_or_own_error(zipped(inside | {name: changed}))
