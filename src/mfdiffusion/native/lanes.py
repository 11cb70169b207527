"""Vectors of 32 numbers for kernels, with one grid point in each lane. `lanes_type` defines them.

numba vectorises a short loop only behind overlap checks that cost more than the loop. These
are LLVM's own vector operations, which it lowers to whatever the processor has. Lanes also take
`>`, `&`, `|` and, if they hold floats, arithmetic.
"""

import math
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Array

WIDTH = 32
CACHE_LINE = 64


def zero_rows(shape: tuple[int, ...], dtype: type) -> Array:
    """Allocate zeros of this shape and then WIDTH, outside a kernel.

    They begin on a line of the processor's cache, since a row that straddles two is slow to load.
    """
    size = math.prod(shape) * WIDTH * np.dtype(dtype).itemsize
    memory = np.zeros(size + CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(*shape, WIDTH)


def load(array: Any, row: Any) -> Any:
    """A row of a contiguous array, taken as WIDTH wide."""


def store(array: Any, row: Any, values: Any) -> Any:
    """The reverse of `load`."""


def fill(value: Any) -> Any:
    """The value in every lane."""


def where(mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Lane by lane, as numpy's."""


def any_lane(mask: Any) -> Any:
    """Whether the mask is true anywhere."""


def minimum(left: Any, right: Any) -> Any:
    """Lane by lane."""


def maximum(left: Any, right: Any) -> Any:
    """Lane by lane."""


def but_not(left: Any, right: Any) -> Any:
    """The first mask, where the second is false."""


def excess(left: Any, right: Any) -> Any:
    """Of bytes: left less right, or 0 where that would be negative."""
