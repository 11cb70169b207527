"""Vectors of 32 numbers as a numba type, with one grid point in each lane.

numba vectorises a short loop only behind overlap checks that cost more than the loop. These
are LLVM's own vector operations, which it lowers to whatever the processor has.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, overload, register_model

WIDTH = 32


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Lanes) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, WIDTH))


MASK = Lanes(types.boolean)


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, row_type = signature.args[:2]
    data = context.make_array(array_type)(context, builder, arguments[0]).data
    vectors = builder.bitcast(data, context.get_value_type(Lanes(array_type.dtype)).as_pointer())
    return builder.gep(vectors, [context.cast(builder, arguments[1], row_type, types.intp)])


@intrinsic
def load(_typing: Any, array: Any, row: Any) -> Any:
    """A row of a contiguous array that is WIDTH wide."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row_pointer(context, builder, signature, arguments), align=1)

    return Lanes(array.dtype)(array, row), build


@intrinsic
def store(_typing: Any, array: Any, row: Any, _values: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row_pointer(context, builder, signature, arguments), align=1)
        return context.get_dummy_value()

    return types.void(array, row, Lanes(array.dtype)), build


@intrinsic
def fill(_typing: Any, value: Any) -> Any:
    """The value in every lane."""
    value = types.unliteral(value)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        empty = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
        first = builder.insert_element(empty, arguments[0], ir.IntType(32)(0))
        return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), WIDTH)(None))

    return Lanes(value)(value), build


@intrinsic
def where(_typing: Any, _mask: Any, chosen: Any, _otherwise: Any) -> Any:
    return chosen(MASK, chosen, chosen), lambda _c, builder, _s, values: builder.select(*values)


@intrinsic
def any_lane(_typing: Any, _mask: Any) -> Any:
    def build(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bits = ir.IntType(WIDTH)
        return builder.icmp_unsigned("!=", builder.bitcast(arguments[0], bits), bits(0))

    return types.boolean(MASK), build


def _lanewise(instruction: Callable[..., Any], result: Lanes | None = None) -> Any:
    @intrinsic
    def apply(_typing: Any, left: Any, _right: Any) -> Any:
        def build(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
            return instruction(builder, *values)

        return (result or left)(left, left), build

    return apply


def _greater(builder: Any, left: Any, right: Any) -> Any:
    whole = isinstance(left.type.element, ir.IntType)
    return (builder.icmp_unsigned if whole else builder.fcmp_ordered)(">", left, right)


def _define(symbol: Callable[..., Any], operation: Any) -> None:
    @overload(symbol, jit_options={"no_cfunc_wrapper": True})
    def implementation(left, right):  # type: ignore[no-untyped-def]
        if isinstance(left, Lanes) and left == right:
            return lambda left, right: operation(left, right)
        return None


minimum = _lanewise(lambda builder, a, b: builder.select(_greater(builder, a, b), b, a))
maximum = _lanewise(lambda builder, a, b: builder.select(_greater(builder, a, b), a, b))
but_not = _lanewise(lambda builder, a, b: builder.and_(a, builder.not_(b)))
_define(operator.gt, _lanewise(_greater, MASK))
_define(operator.and_, _lanewise(ir.IRBuilder.and_))
_define(operator.or_, _lanewise(ir.IRBuilder.or_))
# Arithmetic is for floats only.
_define(operator.add, _lanewise(ir.IRBuilder.fadd))
_define(operator.sub, _lanewise(ir.IRBuilder.fsub))
_define(operator.mul, _lanewise(ir.IRBuilder.fmul))
_define(operator.truediv, _lanewise(ir.IRBuilder.fdiv))
