"""Node positions, computed once per drawing for the whole server."""

import hashlib
from contextlib import suppress

import numpy as np
from scipy import sparse

from largesse.compute.drawing.scenes import FEW_TIES, layout_for
from largesse.compute.support.types import Floats
from largesse.server.errors import StoreError
from largesse.server.storage.cache_shares import keep_computed
from largesse.server.storage.store import store


def layout_name(skeleton: sparse.csr_array) -> str:
    shape = hashlib.sha256(skeleton.indptr.tobytes() + skeleton.indices.tobytes()).hexdigest()
    return f"layout-{1 if skeleton.nnz <= 2 * FEW_TIES else 2}-{shape}"


def needs_job(skeleton: sparse.csr_array) -> bool:
    return skeleton.nnz > 2 * FEW_TIES and not store().has("cache", layout_name(skeleton))


def layout_of(skeleton: sparse.csr_array) -> Floats:
    name = layout_name(skeleton)
    data = store().get("cache", name)
    if data is None or len(data) != 16 * skeleton.shape[0]:
        data = layout_for(skeleton).astype("<f8").tobytes()
        with suppress(StoreError):
            keep_computed("layouts", {name: data})
    return np.frombuffer(data, "<f8").reshape(-1, 2)
