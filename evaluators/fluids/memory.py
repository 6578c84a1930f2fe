"""Reads at a raw address, for compiled code. The caller keeps the address inside the table."""

from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from .layout import HEADER_DTYPE, WORD

_HEADER = numba.from_dtype(HEADER_DTYPE)
_FOUR_FLOATS = types.UniTuple(types.float64, 4)
_VECTOR = ir.VectorType(ir.DoubleType(), 4)
_LANES = [ir.Constant(ir.IntType(32), lane) for lane in range(4)]


@intrinsic
def header_at(typing_context: Any, address: Any) -> Any:
    """The header of the table at `address`, as a record."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.inttoptr(arguments[0], context.get_value_type(_HEADER))

    return _HEADER(types.int64), generate


@intrinsic
def float_at(typing_context: Any, address: Any) -> Any:
    """The number at `address`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(builder.inttoptr(arguments[0], ir.DoubleType().as_pointer()))

    return types.float64(types.int64), generate


@intrinsic
def blend_rows(typing_context: Any, address: Any, row_size: Any, weights: Any) -> Any:
    """Four neighbouring numbers, each the weighted sum over four rows, in vector arithmetic."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row, step, packed_weights = arguments
        terms = []
        for weight in cgutils.unpack_tuple(builder, packed_weights):
            spread = ir.Constant(_VECTOR, ir.Undefined)
            for lane in _LANES:
                spread = builder.insert_element(spread, weight, lane)
            values = builder.load(builder.inttoptr(row, _VECTOR.as_pointer()), align=WORD)
            terms.append(builder.fmul(values, spread))
            row = builder.add(row, step)
        total = builder.fadd(builder.fadd(*terms[:2]), builder.fadd(*terms[2:]))
        sums = [builder.extract_element(total, lane) for lane in _LANES]
        return context.make_tuple(builder, _FOUR_FLOATS, sums)

    return _FOUR_FLOATS(types.int64, types.int64, _FOUR_FLOATS), generate
