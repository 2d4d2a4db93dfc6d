"""Node positions, computed once per drawing for the whole server."""

import hashlib
from contextlib import suppress

import numpy as np
from scipy import sparse

from compute.drawing.layout import stress_layout
from compute.types import Floats
from server.errors import StoreError
from server.storage.store import store


def layout_of(skeleton: sparse.csr_array) -> Floats:
    shape = hashlib.sha256(skeleton.indptr.tobytes() + skeleton.indices.tobytes()).hexdigest()
    name = f"layout-1-{shape}"
    data = store().get("cache", name)
    if data is None or len(data) != 16 * skeleton.shape[0]:
        data = stress_layout(skeleton).astype("<f8").tobytes()
        with suppress(StoreError):
            store().put("cache", name, data)
    return np.frombuffer(data, "<f8").reshape(-1, 2)
