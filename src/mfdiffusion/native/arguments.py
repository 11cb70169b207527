"""A kernel's arguments, as the row of 64-bit words that its machine code reads."""

import ctypes
import struct
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Array


def pack(values: tuple[Any, ...]) -> tuple[tuple[Any, ...], list[int]]:
    """A signature that holds the values' types, and their words.

    An array is its address and then its shape. The machine code finds a named tuple's fields by
    their places, so the signature has their names in order.
    """
    kinds: list[Any] = [getattr(values, "_fields", ())]
    words: list[int] = []
    for value in values:
        if isinstance(value, np.ndarray):
            if not (value.flags.c_contiguous and value.dtype.isnative):
                raise TypeError("a kernel takes only contiguous arrays, in this machine's order")
            kinds.append((value.dtype, value.ndim))
            words.append(address(value))
            words += value.shape
        elif isinstance(value, tuple):
            kind, own = pack(value)
            kinds.append(kind)
            words += own
        elif isinstance(value, float):
            kinds.append("float")
            words += struct.unpack("Q", struct.pack("d", value))
        elif isinstance(value, int | np.int64 | np.uint64):
            kinds.append(_whole_kind(value))
            words.append(int(value) % 2**64)
        else:
            raise TypeError(f"a kernel takes no {type(value).__name__}")
    return tuple(kinds), words


def address(array: Array) -> int:
    """Where a contiguous array begins. The first way is three times as fast."""
    if array.size and array.flags.writeable:
        return ctypes.addressof(ctypes.c_char.from_buffer(array))  # type: ignore[arg-type]
    return array.ctypes.data


def example(value: Any) -> Any:
    """A value of the same type with empty arrays, small enough to send to the compiler."""
    if isinstance(value, tuple):
        return value._make(map(example, value))  # type: ignore[attr-defined]
    if isinstance(value, np.ndarray):
        return np.empty((0,) * value.ndim, value.dtype)
    return value


def _whole_kind(value: Any) -> str:
    """As numba types it."""
    if isinstance(value, bool):
        return "bool"
    return "uint" if isinstance(value, np.uint64) or value >= 2**63 else "int"
