"""Compiling with numba, with an on-disk cache that is safe without a lock."""

import hashlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from llvmlite import binding

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, always with the same argument types.

    numba's cache misses edits to other modules, and processes that add different entries to
    one cache file can mix them up. Naming the file after the processor and all kernel source
    leaves it one possible entry, which numba writes by an atomic rename.
    """
    function.__qualname__ += "_" + _build_id()
    try:
        return cast(Function, numba.njit(cache=True, nogil=True, error_model="numpy")(function))
    except RuntimeError:  # No folder to cache in is writable.
        return cast(Function, numba.njit(nogil=True, error_model="numpy")(function))


def helper(function: Function) -> Function:
    """Compile a function that only kernels call. It may not allocate or return arrays.

    Without reference counts, passing arrays around costs nothing.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return cast(Function, numba.njit(error_model="numpy", **options)(function))


@cache
def _build_id() -> str:
    machine = [binding.get_host_cpu_name(), binding.get_host_cpu_features().flatten()]
    machine += [getattr(numba.config, name) for name in ("CPU_NAME", "CPU_FEATURES")]
    digest = hashlib.sha256(repr([*machine, numba.__version__]).encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]
