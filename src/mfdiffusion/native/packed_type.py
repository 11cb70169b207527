"""Teaches numba to read a kernel's arguments from the words that `arguments.pack` lays out."""

import hashlib
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, lower_getattr_generic, models, register_model

from mfdiffusion.native.arguments import pack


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
    """Emit the instructions that read one field."""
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
    array = context.make_array(kind)(context, builder)
    size = ir.IntType(64)(np.dtype(kind.dtype.name).itemsize)
    shape, strides = [word(1 + axis) for axis in range(kind.ndim)], [size]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    data = builder.inttoptr(word(0), array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=size, meminfo=None
    )
    return array._getvalue()
