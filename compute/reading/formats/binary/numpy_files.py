"""NumPy's .npy and .npz files, and SciPy's sparse matrices in the latter. Nothing is unpickled."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator
from tokenize import TokenError

import numpy as np
from numpy.lib import format as npy

from largesse.compute.reading.archives import minding_damage, zip_names
from largesse.compute.reading.content import Format, Parts, UnpackedFile
from largesse.compute.reading.formats.binary.arrays import Array, array_parts, sparse_array
from largesse.compute.reading.sizes import require_records, require_unpacked
from largesse.compute.reading.tables.headings import named_ends
from largesse.compute.support.errors import ReadError
from largesse.compute.support.types import Ints

_MAGIC = b"\x93NUMPY"
_MOST_ARRAYS = 10_000
_SPARSE_FIELDS = ("data", "shape", "format", "indices", "indptr", "row", "col", "coords", "offsets")
_DAMAGE = (ValueError, TypeError, LookupError, OverflowError, SyntaxError, TokenError)

Arrays = dict[str, np.ndarray]


def _read(source: UnpackedFile) -> Parts:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            loaded = {name: _load(data) for name, data in _files(source.data)}
            plain = {name: each for name, each in loaded.items() if each is not None}
            arrays = list(_arrays(plain))
    except (*_DAMAGE, RecursionError) as error:
        raise ReadError("The NumPy file is damaged or cut short.") from error
    if not arrays and len(plain) < len(loaded):
        raise ReadError(
            "The NumPy file holds a pickle, which is never opened because it can run code. "
            'In Python: scipy.sparse.save_npz("network.npz", scipy.sparse.csr_array(A))'
        )
    return array_parts(arrays, "array", "NumPy file", "Save an array of two dimensions.")


def _files(data: bytes) -> Iterator[tuple[str, bytes]]:
    if data.startswith(_MAGIC):
        yield "array", data
        return
    with minding_damage(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        if len(members) > _MOST_ARRAYS:
            raise ReadError(f"The NumPy file holds more than {_MOST_ARRAYS:,} arrays.")
        require_unpacked(sum(member.file_size for member in members))
        for member in members:
            with archive.open(member) as stream:
                yield member.filename.removesuffix(".npy"), stream.read(member.file_size)


def _load(data: bytes) -> np.ndarray | None:
    """A view of the bytes, so that a false size allocates nothing. `None` is a pickle."""
    stream = io.BytesIO(data)
    first_version = npy.read_magic(stream) == (1, 0)
    read_header = npy.read_array_header_1_0 if first_version else npy.read_array_header_2_0
    shape, by_columns, dtype = read_header(stream)
    if dtype.hasobject:
        return None
    if min(shape, default=0) < 0:
        raise ValueError("a size is negative")
    values = np.frombuffer(data, dtype, math.prod(shape), stream.tell())
    return values.reshape(shape, order="F" if by_columns else "C")


def _arrays(loaded: Arrays) -> Iterator[Array]:
    rest = dict(loaded)
    # Collections of graphs keep several matrices in a file, as adj_data, adj_indices and so on.
    for prefix in [name.removesuffix("shape") for name in loaded if name.endswith("shape")]:
        fields = {key: rest[prefix + key] for key in _SPARSE_FIELDS if prefix + key in rest}
        if fields.keys() & {"indptr", "row", "coords", "offsets"}:
            yield _sparse(prefix.rstrip("._") or "matrix", fields)
            for key in fields:
                del rest[prefix + key]
    columns = {name: each for name, each in rest.items() if each.ndim == 1 and _is_plain(each)}
    if ends := named_ends(list(columns)):
        length = len(columns[list(columns)[ends[0]]])
        yield _headed("columns", {key: c for key, c in columns.items() if len(c) == length})
    for name, values in rest.items():
        if values.ndim == 1 and (names := values.dtype.names):
            columns = {key: values[key] for key in names if values[key].ndim == 1}
            yield _headed(name, {key: each for key, each in columns.items() if _is_plain(each)})
        elif _is_plain(values) and values.size and (flat := values.squeeze()).ndim == 2:
            cells = _texts(flat) if flat.dtype.kind in "SU" else flat
            yield Array(name, (flat.shape[0], flat.shape[1]), cells)


def _is_plain(values: np.ndarray) -> bool:
    return values.dtype.kind in "biufSU" and values.dtype.itemsize > 0


def _texts(values: np.ndarray) -> np.ndarray:
    require_records(values.size // 3, "rows of three cells")
    if values.dtype.kind == "S":
        return np.char.decode(values, "utf-8", "replace")
    if values.dtype.kind == "U":
        # NumPy does not check that the numbers in a file are characters.
        values.astype(values.dtype.newbyteorder("<")).tobytes().decode("utf-32-le")
    return values.astype(str)


def _headed(name: str, columns: Arrays) -> Array:
    texts = [np.append(key, _texts(values)) for key, values in columns.items()]
    require_unpacked(sum(map(len, texts)) * max(each.itemsize for each in texts) // 4)
    cells = np.column_stack(texts)
    return Array(name, (cells.shape[0], cells.shape[1]), cells)


def _sparse(name: str, fields: Arrays) -> Array:
    """SciPy's own conversions are compiled code that trusts the indices."""

    def indices(key: str) -> Ints:
        return fields[key].astype(np.int64, casting="same_kind")

    height, width = map(int, indices("shape"))
    values = fields["data"]
    if values.dtype.kind not in "biuf":
        raise ReadError("The sparse matrix does not hold real numbers.")
    require_records(values.size // 2, "matrix entries")
    rows: Ints
    columns: Ints
    if "indptr" in fields:
        inner, lengths = indices("indices"), np.diff(indices("indptr"))
        if not 0 <= lengths.min() <= lengths.max() <= len(inner) == lengths.sum():
            raise ValueError("the rows are out of order")
        rows, columns = np.repeat(np.arange(len(lengths)), lengths), inner
        if "format" in fields and re.search(rb"c\0*s\0*c", fields["format"].tobytes()):
            rows, columns = columns, rows
        if values.ndim == 3:  # Blocks.
            block, down, across = np.nonzero(values)
            rows = rows[block] * values.shape[1] + down
            columns = columns[block] * values.shape[2] + across
            values = values[block, down, across]
    elif "offsets" in fields:
        diagonal, columns = np.nonzero(values)
        rows = columns - indices("offsets")[diagonal]
        inside = (rows >= 0) & (rows < height) & (columns < width)
        rows, columns, values = rows[inside], columns[inside], values[diagonal, columns][inside]
    else:
        rows, columns = indices("coords") if "coords" in fields else map(indices, ("row", "col"))
    return sparse_array(name, (height, width), rows, columns, values.ravel())


def _recognizes(source: UnpackedFile) -> bool:
    names = zip_names(source.data)
    return source.data.startswith(_MAGIC) or (
        bool(names) and all(name.endswith(".npy") for name in names)
    )


FORMAT = Format("numpy", "NumPy or SciPy arrays", _read, _recognizes, binary=True)
