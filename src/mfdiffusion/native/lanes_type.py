"""Teaches numba the vectors of `lanes`, as LLVM's own vector operations."""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from mfdiffusion.native import lanes
from mfdiffusion.native.machine import checks_bounds


class Lanes(types.Type):
    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        super().__init__(name=f"Lanes({dtype})")


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Lanes) -> None:
        element = manager.lookup(kind.dtype).get_value_type()
        super().__init__(manager, kind, ir.VectorType(element, lanes.WIDTH))


MASK = Lanes(types.boolean)


def _define(function: Any, takes: tuple[Any, ...], result: Any, build: Callable[..., Any]) -> None:
    """`result` gives the type from the arguments' types, and `build` emits the instructions."""

    def typer(*kinds: Any) -> Any:
        fits = len(kinds) == len(takes) and all(map(isinstance, kinds, takes))
        return result(*kinds) if fits else None

    by_count = (lambda a: typer(a), lambda a, b: typer(a, b), lambda a, b, c: typer(a, b, c))
    type_callable(function)(lambda _context: by_count[len(takes) - 1])
    lower_builtin(function, *takes)(build)


def _lanewise(function: Any, instruction: Callable[..., Any], result: Lanes | None = None) -> None:
    _define(
        function,
        (Lanes, Lanes),
        lambda left, right: (result or left) if left == right else None,
        lambda _context, builder, _signature, values: instruction(builder, *values),
    )
    _define(
        function,
        (Lanes, types.Number),
        lambda left, right: (result or left) if left.dtype == right else None,
        lambda _context, builder, _signature, values: instruction(
            builder, values[0], _in_every_lane(builder, values[1])
        ),
    )


def _pointer(context: Any, builder: Any, signature: Any, arguments: Any, step: int) -> Any:
    """To the lanes of an array that begin at `step` times the second argument."""
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], index_type, types.intp)
    first = builder.mul(index, index.type(step))
    if checks_bounds():
        for place in (first, builder.add(first, first.type(lanes.WIDTH - 1))):
            cgutils.do_boundscheck(context, builder, place, array.nitems)
    vector_type = context.get_value_type(Lanes(array_type.dtype))
    return builder.bitcast(builder.gep(array.data, [first]), vector_type.as_pointer())


def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_pointer(context, builder, signature, arguments, lanes.WIDTH), align=1)


def _store(context: Any, builder: Any, signature: Any, arguments: Any, step: int) -> Any:
    builder.store(arguments[2], _pointer(context, builder, signature, arguments, step), align=1)
    return context.get_dummy_value()


def _in_every_lane(builder: Any, value: Any) -> Any:
    empty = ir.Constant(ir.VectorType(value.type, lanes.WIDTH), ir.Undefined)
    first = builder.insert_element(empty, value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), lanes.WIDTH)(None))


def _fill(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return _in_every_lane(builder, arguments[0])


def _any_lane(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    bits = ir.IntType(lanes.WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(arguments[0], bits), bits(0))


def _lane_bits(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.zext(builder.bitcast(arguments[0], ir.IntType(lanes.WIDTH)), ir.IntType(64))


def _lowest_bit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    return builder.cttz(arguments[0], cgutils.false_bit)


def _convert(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    old, new = signature.args[0].dtype, signature.return_type.dtype
    if isinstance(new, types.Float):
        instruction = builder.uitofp
    else:
        instruction = builder.trunc if new.bitwidth < old.bitwidth else builder.zext
    return instruction(arguments[0], context.get_value_type(signature.return_type))


def _is_whole(values: Any) -> bool:
    return isinstance(values.type.element, ir.IntType)


def _greater(builder: Any, left: Any, right: Any) -> Any:
    return (builder.icmp_unsigned if _is_whole(left) else builder.fcmp_ordered)(">", left, right)


def _add(builder: Any, left: Any, right: Any) -> Any:
    return (builder.add if _is_whole(left) else builder.fadd)(left, right)


def _multiply(builder: Any, left: Any, right: Any) -> Any:
    return (builder.mul if _is_whole(left) else builder.fmul)(left, right)


def _maximum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(_greater(builder, left, right), left, right)


def define_lanes() -> None:
    """Give numba the instructions behind each function of `lanes`, and each operator."""
    row = (types.Array, types.Integer)
    _define(lanes.load, row, lambda array, _row: Lanes(array.dtype), _load)
    for function, step in ((lanes.store, lanes.WIDTH), (lanes.store_at, 1)):
        _define(
            function,
            (*row, Lanes),
            lambda array, _row, values: types.none if values.dtype == array.dtype else None,
            partial(_store, step=step),
        )
    _define(lanes.fill, (types.Number,), lambda value: Lanes(types.unliteral(value)), _fill)
    _define(lanes.any_lane, (Lanes,), lambda _mask: types.boolean, _any_lane)
    _define(lanes.lane_bits, (Lanes,), lambda _mask: types.uint64, _lane_bits)
    _define(lanes.lowest_bit, (types.Integer,), lambda bits: bits, _lowest_bit)
    _define(
        lanes.convert,
        (Lanes, types.NumberClass),
        lambda _values, dtype: Lanes(dtype.instance_type),
        _convert,
    )
    _define(
        lanes.where,
        (Lanes,) * 3,
        lambda _mask, chosen, _other: chosen,
        lambda _context, builder, _signature, values: builder.select(*values),
    )
    _lanewise(lanes.minimum, lambda builder, a, b: builder.select(_greater(builder, a, b), b, a))
    _lanewise(lanes.maximum, _maximum)
    _lanewise(lanes.excess, lambda builder, a, b: builder.sub(_maximum(builder, a, b), b))
    _lanewise(lanes.but_not, lambda builder, a, b: builder.and_(a, builder.not_(b)))
    _lanewise(operator.gt, _greater, MASK)
    _lanewise(operator.and_, ir.IRBuilder.and_)
    _lanewise(operator.or_, ir.IRBuilder.or_)
    _lanewise(operator.xor, ir.IRBuilder.xor)
    _lanewise(operator.rshift, ir.IRBuilder.lshr)
    _lanewise(operator.add, _add)
    _lanewise(operator.sub, ir.IRBuilder.fsub)
    _lanewise(operator.mul, _multiply)
    _lanewise(operator.truediv, ir.IRBuilder.fdiv)
