"""A kernel's arguments, as the row of 64-bit words that its machine code reads."""

import struct
from typing import Any

import numpy as np


def pack(values: tuple[Any, ...]) -> tuple[str, list[int]]:
    """A signature that names the values' types, and their words.

    An array is its address and then its shape. The machine code finds a named tuple's fields by
    their places, so the signature has their names in order.
    """
    kinds, words = [], []
    for value in values:
        if isinstance(value, tuple):
            kind, own = pack(value)
        elif isinstance(value, np.ndarray):
            if not (value.flags.c_contiguous and value.dtype.isnative):
                raise TypeError("a kernel takes only contiguous arrays, in this machine's order")
            kind, own = f"{value.dtype.str}[{value.ndim}]", [value.ctypes.data, *value.shape]
        elif isinstance(value, float):
            kind, own = "float", list(struct.unpack("Q", struct.pack("d", value)))
        elif isinstance(value, int | np.int64 | np.uint64):
            kind, own = _whole_kind(value), [int(value) % 2**64]
        else:
            raise TypeError(f"a kernel takes no {type(value).__name__}")
        kinds.append(kind)
        words += own
    fields = " ".join(getattr(values, "_fields", ()))
    return f"({fields}: {' '.join(kinds)})", words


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
