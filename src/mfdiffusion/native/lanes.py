"""Vectors of 32 numbers for kernels, with one grid point in each lane. `lanes_type` defines them.

numba vectorises a short loop only behind overlap checks that cost more than the loop. These
are LLVM's own vector operations, which it lowers to whatever the processor has. Lanes also take
`>`, `+` and `*`, floats take `-` and `/`, and whole numbers take `&`, `|`, `^` and `>>`. The right
side of an operator may be a plain number of the lanes' type.
"""

import math
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Array
from mfdiffusion.native.arguments import address

WIDTH = 32
CACHE_LINE = 64


def zero_rows(shape: tuple[int, ...], dtype: type) -> Array:
    """Allocate zeros of this shape and then WIDTH, outside a kernel.

    They begin on a line of the processor's cache, since a row that straddles two is slow to load.
    """
    size = math.prod(shape) * WIDTH * np.dtype(dtype).itemsize
    memory = np.zeros(size + CACHE_LINE, np.uint8)
    start = -address(memory) % CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(*shape, WIDTH)


def load(array: Any, row: Any) -> Any:
    """A row of a contiguous array, taken as WIDTH wide."""


def store(array: Any, row: Any, values: Any) -> Any:
    """The reverse of `load`."""


def store_at(array: Any, place: Any, values: Any) -> Any:
    """As `store`, but into a flat array, from any place on."""


def fill(value: Any) -> Any:
    """The value in every lane."""


def where(mask: Any, chosen: Any, otherwise: Any) -> Any:
    """Lane by lane, as numpy's."""


def any_lane(mask: Any) -> Any:
    """Whether the mask is true anywhere."""


def lane_bits(mask: Any) -> Any:
    """The mask as a 64-bit number, with lane 0 as its lowest bit."""


def lowest_bit(bits: Any) -> Any:
    """The position of the lowest bit that is set in a number."""


def convert(values: Any, dtype: Any) -> Any:
    """Unsigned whole numbers as floats, or as wider or narrower ones."""


def minimum(left: Any, right: Any) -> Any:
    """Lane by lane."""


def maximum(left: Any, right: Any) -> Any:
    """Lane by lane."""


def but_not(left: Any, right: Any) -> Any:
    """Of masks or whole numbers: the bits of the first that the second lacks."""


def excess(left: Any, right: Any) -> Any:
    """Of bytes: left less right, or 0 where that would be negative."""
