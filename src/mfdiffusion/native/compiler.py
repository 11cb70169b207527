"""Compiling a kernel to machine code, in a process that `jit` starts. This alone imports numba."""

import ctypes
import hashlib
import operator
import pickle
import sys
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import codegen
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    infer_getattr,
    lower_builtin,
    lower_getattr_generic,
    models,
    register_jitable,
    register_model,
    type_callable,
)

from mfdiffusion.native import lanes
from mfdiffusion.native.jit import ENTRY, HELPERS, pack, target_machine

# Without reference counts, passing arrays around costs nothing.
OPTIONS = {
    "error_model": "numpy",
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
    "_nrt": False,
}
LONG_HELPER = 1_500  # Lines of LLVM's assembly.


def compile_kernel(function: Callable[..., None], arguments: tuple[Any, ...]) -> bytes:
    """The code takes one pointer, to the arguments' words as `jit.pack` lays them out."""
    while HELPERS:
        register_jitable(**OPTIONS)(HELPERS.pop())
    packed = Packed(tuple(f"_{number}" for number in range(len(arguments))), arguments)
    scope = {"function": register_jitable(**OPTIONS)(function)}
    entry = eval(f"lambda a: function({', '.join(f'a.{name}' for name in packed.fields)})", scope)
    compiled = numba.njit(**OPTIONS)(entry)
    compiled.compile((packed,))
    module = binding.parse_assembly(compiled.inspect_llvm((packed,)))
    sprawls = hasattr(function, "sprawls")
    for each in (each for each in module.functions if not each.is_declaration):
        if each.name == compiled.overloads[(packed,)].fndesc.mangled_name:
            each.name = ENTRY
        else:
            each.linkage = "internal"
            apart = sprawls and str(each).count("\n") > LONG_HELPER
            each.add_function_attribute("noinline" if apart else "alwaysinline")
    machine, tuning = target_machine(), binding.create_pipeline_tuning_options(speed_level=2)
    tuning.loop_vectorization, tuning.slp_vectorization = True, False
    if sprawls:
        tuning.loop_vectorization = tuning.loop_unrolling = tuning.loop_interleaving = False
    passes = binding.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    for name in (each.name for each in module.functions if each.is_declaration):
        if not name.startswith("llvm.") and not hasattr(ctypes.CDLL(None), name):
            raise RuntimeError(f"{function.__name__} needs {name}, which only numba has")
    return bytes(machine.emit_object(module))


class Packed(types.Type):
    """A named tuple as a pointer to its words. By value, large ones take long to compile."""

    def __init__(self, names: tuple[str, ...], values: tuple[Any, ...]) -> None:
        self.fields, place = {}, 0
        for name, value in zip(names, values, strict=True):
            if isinstance(value, tuple):
                kind = Packed(value._fields, value)  # type: ignore[attr-defined]
            elif isinstance(value, np.ndarray):
                kind = types.Array(numba.from_dtype(value.dtype), value.ndim, "C")
            else:
                kind = numba.typeof(value)
            self.fields[name] = kind, place
            place += len(pack((value,))[1])
        super().__init__(name=f"Packed{hashlib.md5(repr(self.fields).encode()).hexdigest()[:8]}")


@register_model(Packed)
class _PackedModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Packed) -> None:
        super().__init__(manager, kind, ir.IntType(64).as_pointer())


@infer_getattr
class _PackedFields(AttributeTemplate):
    key = Packed

    def generic_resolve(self, packed: Packed, name: str) -> Any:
        return packed.fields[name][0] if name in packed.fields else None


@lower_getattr_generic(Packed)
def _field(context: Any, builder: Any, packed: Packed, words: Any, name: str) -> Any:
    kind, place = packed.fields[name]

    def word(number: int) -> Any:
        value = builder.load(builder.gep(words, [ir.IntType(64)(place + number)]))
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, Packed):
        return builder.gep(words, [ir.IntType(64)(place)])
    if isinstance(kind, types.Boolean):
        return builder.trunc(word(0), ir.IntType(1))
    if not isinstance(kind, types.Array):
        return builder.bitcast(word(0), context.get_value_type(kind))
    array, size = (
        context.make_array(kind)(context, builder),
        ir.IntType(64)(np.dtype(kind.dtype.name).itemsize),
    )
    shape, strides = [word(1 + axis) for axis in range(kind.ndim)], [size]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    data = builder.inttoptr(word(0), array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
    )
    return array._getvalue()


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


def _row_pointer(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, row_type = signature.args[:2]
    data = context.make_array(array_type)(context, builder, arguments[0]).data
    vectors = builder.bitcast(data, context.get_value_type(Lanes(array_type.dtype)).as_pointer())
    return builder.gep(vectors, [context.cast(builder, arguments[1], row_type, types.intp)])


def _load(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    return builder.load(_row_pointer(context, builder, signature, arguments), align=1)


def _store(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    builder.store(arguments[2], _row_pointer(context, builder, signature, arguments), align=1)
    return context.get_dummy_value()


def _fill(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    empty = ir.Constant(context.get_value_type(signature.return_type), ir.Undefined)
    first = builder.insert_element(empty, arguments[0], ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), lanes.WIDTH)(None))


def _any_lane(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
    bits = ir.IntType(lanes.WIDTH)
    return builder.icmp_unsigned("!=", builder.bitcast(arguments[0], bits), bits(0))


def _greater(builder: Any, left: Any, right: Any) -> Any:
    whole = isinstance(left.type.element, ir.IntType)
    return (builder.icmp_unsigned if whole else builder.fcmp_ordered)(">", left, right)


def _maximum(builder: Any, left: Any, right: Any) -> Any:
    return builder.select(_greater(builder, left, right), left, right)


_ROW = (types.Array, types.Integer)
_define(lanes.load, _ROW, lambda array, _row: Lanes(array.dtype), _load)
_define(
    lanes.store,
    (*_ROW, Lanes),
    lambda array, _row, values: types.none if values.dtype == array.dtype else None,
    _store,
)
_define(lanes.fill, (types.Number,), lambda value: Lanes(types.unliteral(value)), _fill)
_define(lanes.any_lane, (Lanes,), lambda _mask: types.boolean, _any_lane)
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
_lanewise(operator.add, ir.IRBuilder.fadd)
_lanewise(operator.sub, ir.IRBuilder.fsub)
_lanewise(operator.mul, ir.IRBuilder.fmul)
_lanewise(operator.truediv, ir.IRBuilder.fdiv)


if __name__ == "__main__":
    # Only the whole kernel needs machine code. numba would make some for each helper too.
    codegen.JITCodeLibrary._finalize_specific = codegen.JITCPUCodegen.set_env = lambda *_: None
    wanted, examples = pickle.load(sys.stdin.buffer)
    sys.stdout.buffer.write(compile_kernel(wanted.__wrapped__, examples))
