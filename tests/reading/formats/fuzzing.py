"""What must hold of any bytes at all."""

import json
import time

import numpy as np
from scipy.sparse.csgraph import connected_components

from largesse.compute.support.errors import LargesseError
from tests.reading.helpers import reading


def assert_sound(found):
    """A connected simple network, of exactly the ties that the reading hands on."""
    network, ties = found.network, found.ties
    adjacency = network.adjacency
    assert len(set(network.labels)) == adjacency.shape[0] >= 3
    assert not (adjacency != adjacency.T).nnz
    assert not adjacency.diagonal().any()
    assert (np.isfinite(adjacency.data) & (adjacency.data > 0)).all()
    assert connected_components(adjacency)[0] == 1

    nodes = np.array([network.positions_by_label.get(label, -1) for label in ties.labels])
    ends = np.sort([nodes[ties.sources], nodes[ties.targets]], axis=0)
    real = (ends[0] >= 0) & (ends[0] != ends[1])
    if ties.weights:
        real &= ties.weights.values != 0
    tied = {(one, other) for one, other in np.transpose(adjacency.nonzero()) if one < other}
    assert set(map(tuple, ends.T[real])) == tied

    assert isinstance(ties.mutual, bool) or ties.mutual.shape == ties.sources.shape
    assert all(len(column.values) == len(ties.sources) for column in ties.columns)
    assert all(len(values) == len(ties.labels) for values in ties.attributes.values())
    # All of it may be written out again.
    columns = [(column.name, column.values) for column in ties.columns]
    everything = [network.labels, network.attributes, columns]
    json.dumps(everything, ensure_ascii=False, allow_nan=False).encode()


def assert_network_or_own_error(data, **options):
    """Says whether it was a network."""
    started, found, message = time.process_time(), None, ""
    try:
        found = reading(data, **options)
    except LargesseError as error:
        message = str(error)
    assert "\n" not in message, data
    assert time.process_time() - started < 5, data
    if found:
        assert_sound(found)
    return found is not None
