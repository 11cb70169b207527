"""Kernels: functions that numba compiles once, and that later processes load without numba.

Importing numba takes longer than most jobs work. So the machine code is cached in a file of its
own, and called with ctypes. A kernel may not allocate, return or raise.

With NUMBA_BOUNDSCHECK=1, kernels check every index, and raise IndexError.
"""

import ctypes
import struct
import threading
from collections.abc import Callable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from mfdiffusion.native.arguments import pack
from mfdiffusion.native.loader import load
from mfdiffusion.native.machine import checks_bounds

Function = TypeVar("Function", bound=Callable[..., Any])
HELPERS: list[Callable[..., Any]] = []
# Casts for kernels. An unsigned index spares numba its test for a negative one.
i64: Any = np.int64
u64: Any = np.uint64
# What numba's functions return if they end with a value, or with None.
SUCCESS = (0, -2)
_LOADING = threading.Lock()


def helper(function: Function) -> Function:
    """Mark a function that only kernels call."""
    HELPERS.append(function)
    return function


def sprawling(function: Function) -> Function:
    """Mark a large kernel of short loops. It compiles sooner without vectors or much inlining."""
    function.sprawls = True  # type: ignore[attr-defined]
    return function


def kernel(function: Function) -> Function:
    """Takes numbers, contiguous arrays and named tuples of those. It releases the GIL."""
    loaded: dict[tuple[Any, bool], Callable[..., int]] = {}

    @wraps(function)
    def call(*arguments: Any) -> None:
        signature, words = pack(arguments)
        checked = checks_bounds()
        with _LOADING:
            code = loaded.get((signature, checked))
            if code is None:
                code = loaded[signature, checked] = load(call, arguments)
        # numba's functions first take places for a result and an error.
        result, error = ctypes.pointer(ctypes.c_void_p()), ctypes.pointer(ctypes.c_void_p())
        status = code(result, error, struct.pack(f"{len(words)}Q", *words))
        if status not in SUCCESS:
            if checked:
                raise IndexError(f"the kernel {function.__name__} went outside an array")
            raise RuntimeError(f"the kernel {function.__name__} failed")

    return cast(Function, call)
