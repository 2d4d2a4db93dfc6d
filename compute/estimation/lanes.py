"""Sixteen float32 numbers as one value inside a Numba kernel.

Numba vectorizes a loop over columns but keeps its sum in memory. A value of this type stays in
registers, on any processor that LLVM knows. Numba has no vector type, so this one is written in
LLVM's own terms with llvmlite, the compiler library under Numba.
"""

from typing import Any

import numpy as np
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, register_model

WIDTH = 16
_LINE_BYTES = 4 * WIDTH

_VECTOR = ir.VectorType(ir.FloatType(), WIDTH)
_INT = ir.IntType(32)
# Numba supplies each function's first argument, which its type hints do not say.
intrinsic: Any = extending.intrinsic


def empty_lines(*shape: int) -> np.ndarray:
    """An array of lanes, each of which is exactly one line of the cache."""
    size = WIDTH * int(np.prod(shape))
    room = np.empty(size + WIDTH, np.float32)
    start = -room.ctypes.data % _LINE_BYTES // 4
    return room[start : start + size].reshape(*shape, WIDTH)


class _Lanes(types.Type):
    pass


_LANES = _Lanes("lanes")
register_model(_Lanes)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Of a line in a C-contiguous array, counted through all its axes but the last."""
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    line = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(data, _VECTOR.as_pointer()), [line])


@intrinsic
def load(_: Any, array: Any, line: Any) -> Any:
    def build(context: Any, builder: Any, *call: Any) -> Any:
        return builder.load(_address(context, builder, *call), align=4)

    return _LANES(array, line), build


@intrinsic
def store(_: Any, array: Any, line: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)

    return types.void(array, line, value), build


@intrinsic
def prefetch(_: Any, array: Any, line: Any) -> Any:
    """Start to fetch those 64 bytes of an array of any type."""

    def build(context: Any, builder: Any, *call: Any) -> None:
        address = builder.bitcast(_address(context, builder, *call), cgutils.voidptr_t)
        kind = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, _INT, _INT, _INT])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [address, _INT(0), _INT(3), _INT(1)])

    return types.void(array, line), build


@intrinsic
def spread(_: Any, number: Any) -> Any:
    """The number in every lane."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        single = context.cast(builder, arguments[0], signature.args[0], types.float32)
        first = builder.insert_element(_VECTOR(None), single, _INT(0))
        return builder.shuffle_vector(first, first, ir.VectorType(_INT, WIDTH)(None))

    return _LANES(number), build


@intrinsic
def fma(_: Any, one: Any, other: Any, addend: Any) -> Any:
    """one × other + addend"""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        product = builder.fmul(*arguments[:2], flags=["contract"])
        return builder.fadd(product, arguments[2], flags=["contract"])

    return _LANES(one, other, addend), build


@intrinsic
def total(_: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        kind = ir.FunctionType(ir.FloatType(), [ir.FloatType(), _VECTOR])
        name = f"llvm.vector.reduce.fadd.v{WIDTH}f32"
        function = cgutils.get_or_insert_function(builder.module, kind, name)
        return builder.call(function, [ir.FloatType()(0), *arguments], fastmath=["reassoc"])

    return types.float32(value), build
