"""The numeric arrays in a MAT-file of version 4 to 7.

SciPy's reader is compiled code that trusts the sizes and type codes in a file: a damaged one can
crash the interpreter or take all memory. This one checks each against the bytes that are there.
"""

import struct
import zlib
from collections.abc import Iterator

import numpy as np

from largesse.compute.reading.formats.binary.arrays import Array, sparse_array
from largesse.compute.reading.sizes import require_records, require_unpacked, unpacked_allowance
from largesse.compute.support.errors import ReadError
from largesse.compute.support.types import Ints

_NUMBER_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_NUMBER_TYPES |= {12: "i8", 13: "u8"}
_VERSION_4_TYPES = ("f8", "f4", "i4", "i2", "u2", "u1")
_MATRIX, _COMPRESSED = 14, 15
_STRUCT, _SPARSE, _DENSE = 2, 5, range(6, 16)
_COMPLEX_FLAG = 0x800
_DEEPEST_STRUCT = 4
_MOST_VARIABLES = 10_000
_HEADER_BYTES = 128

Element = tuple[int, memoryview]


def is_mat_file(data: bytes) -> bool:
    if data.startswith(b"MATLAB ") and b"MAT-file" in data[:30]:
        return True
    return data[124:128] in (b"\x00\x01IM", b"\x01\x00MI") or _version_4_order(data) is not None


def read_variables(data: bytes) -> list[Array]:
    if data.startswith(b"MATLAB 7.3"):
        raise ReadError("MATLAB 7.3 files are not read. In MATLAB: save('network.mat', 'A', '-v7')")
    try:
        if order := _version_4_order(data):
            return list(_version_4(memoryview(data), order))
        return list(_version_5(memoryview(data)))
    except (ValueError, LookupError, OverflowError, struct.error, zlib.error) as error:
        raise ReadError("The MATLAB file is damaged or cut short.") from error


def _version_5(data: memoryview) -> Iterator[Array]:
    order = {b"IM": "<", b"MI": ">"}[bytes(data[_HEADER_BYTES - 2 : _HEADER_BYTES])]
    unpacked = 0
    for kind, content in _elements(data[_HEADER_BYTES:], order):
        if kind == _COMPRESSED:
            inflater = zlib.decompressobj()
            inflated = inflater.decompress(content, unpacked_allowance() - unpacked + 1)
            unpacked += len(inflated)
            require_unpacked(unpacked)
            kind, content = _elements(memoryview(inflated), order)[0]
        if kind == _MATRIX:
            yield from _arrays(content, order)


def _elements(data: memoryview, order: str) -> list[Element]:
    elements: list[Element] = []
    at = 0
    while at + 8 <= len(data):
        kind, size = struct.unpack_from(order + "II", data, at)
        if kind >> 16:  # Up to four bytes share the tag's eight.
            kind, size, start, following = kind & 0xFFFF, kind >> 16, at + 4, at + 8
        else:
            start = at + 8
            following = start + size + (0 if kind == _COMPRESSED else -size % 8)
        if start + size > len(data) or len(elements) > _MOST_VARIABLES:
            raise ValueError("an element runs past the end")
        elements.append((kind, data[start : start + size]))
        at = following
    return elements


def _numbers(element: Element, order: str) -> np.ndarray:
    return np.frombuffer(element[1], order + _NUMBER_TYPES[element[0]])


def _text(content: memoryview) -> str:
    return bytes(content[:64]).partition(b"\x00")[0].decode("latin-1")


def _arrays(content: memoryview, order: str, path: tuple[str, ...] = ()) -> Iterator[Array]:
    parts = _elements(content, order)
    if not parts:
        return
    flags = int(_numbers(parts[0], order)[0])
    kind = flags & 0xFF
    if kind not in (_STRUCT, _SPARSE, *_DENSE) or flags & _COMPLEX_FLAG:
        return
    sizes = _numbers(parts[1], order)
    path = path or (_text(parts[2][1]),)
    # MATLAB keeps its own bookkeeping in an array without a name.
    if len(sizes) != 2 or sizes.min() < 1 or not path[0]:
        return
    name, shape = ".".join(path), (int(sizes[0]), int(sizes[1]))
    if kind == _SPARSE:
        yield _sparse(name, shape, parts[3:], order)
    elif kind != _STRUCT:
        yield Array(name, shape, _numbers(parts[3], order).reshape(shape, order="F"))
    elif shape == (1, 1) and len(path) < _DEEPEST_STRUCT:
        # The SuiteSparse collection keeps its matrix in the field Problem.A.
        length = int(_numbers(parts[3], order)[0])
        for index, (_, field) in enumerate(parts[5:]):
            yield from _arrays(field, order, (*path, _text(parts[4][1][index * length :])))


def _sparse(name: str, shape: tuple[int, int], parts: list[Element], order: str) -> Array:
    rows, starts = (_numbers(part, order) for part in parts[:2])
    if rows.dtype.kind == "f" or starts.dtype.kind == "f" or len(starts) != shape[1] + 1:
        raise ValueError("the indices do not fit the shape")
    count = int(starts[-1])
    require_records(count, "matrix entries")
    offsets: Ints = starts.astype(np.int64)
    lengths = offsets[1:] - offsets[:-1]
    if starts[0] != 0 or lengths.min() < 0 or count > len(rows):
        raise ValueError("the columns are out of order")
    # MATLAB tags the bytes of a logical array as doubles.
    logical = len(parts[2][1]) < 2 * count
    values = np.frombuffer(parts[2][1], "u1") if logical else _numbers(parts[2], order)
    columns = np.repeat(np.arange(shape[1]), lengths)
    return sparse_array(name, shape, rows[:count].astype(np.int64), columns, values[:count])


def _version_4_order(data: bytes) -> str | None:
    """Version 4 has no signature, only a first header that makes sense in one byte order."""
    for order, machine in (("<", 0), (">", 1000)) if len(data) > 20 else ():
        code, _, _, imaginary, length = struct.unpack_from(order + "5I", data)
        sensible = 0 <= code - machine <= 52 and imaginary < 2 and 1 < length <= 64
        if sensible and data[20:21].isalpha():
            return order
    return None


def _version_4(data: memoryview, order: str) -> Iterator[Array]:
    for _ in range(_MOST_VARIABLES):
        if not data:
            return
        code, height, width, imaginary, length = struct.unpack_from(order + "5I", data)
        name, data = _text(data[20 : 20 + length]), data[20 + length :]
        dtype = np.dtype(order + _VERSION_4_TYPES[code // 10 % 10])
        size = height * width * dtype.itemsize
        values = np.frombuffer(data[:size], dtype).reshape((height, width), order="F")
        data = data[size * (2 if imaginary else 1) :]
        if code % 10 == 0 and size and not imaginary:
            yield Array(name, (height, width), values)
        elif code % 10 == 2 and width == 3:  # Rows of (row, column, value), then the shape.
            if not (np.abs(values[:, :2]) < 2**31).all():
                raise ValueError("an index is not a number")
            rows, columns = values[:, :2].astype(np.int64).T - 1
            shape = int(rows[-1]) + 1, int(columns[-1]) + 1
            yield sparse_array(name, shape, rows[:-1], columns[:-1], values[:-1, 2])
