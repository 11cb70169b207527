"""The key of a kernel's machine code: a digest of all that the code is made from.

numba compiles in every function, constant and named tuple that a kernel reaches through its global
names, wherever they are defined. So the key follows those names, and not files or folders.
"""

import hashlib
import sys
from collections.abc import Callable, Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from mfdiffusion.native.machine import checks_bounds, processor

# numba has its own versions of these modules' functions, which its version vouches for.
KNOWN_TO_NUMBA = ("builtins", "math", "numpy", "operator")


def kernel_key(function: Callable[..., None], signature: tuple[Any, ...]) -> str:
    parts = [_toolchain(), repr((checks_bounds(), signature)), *_describe(function, (), set())]
    return hashlib.sha256("\n".join(parts).encode()).hexdigest()[:16]


@cache
def _toolchain() -> str:
    """The processor, the versions of the compilers, and this package, which drives them."""
    from llvmlite import binding

    numba = find_spec("numba")
    if not (numba and numba.origin):
        raise ImportError("numba is not installed")
    versions = [sys.platform, sys.version_info[:2], np.__version__, binding.llvm_version_info]
    digest = hashlib.sha256(repr([*processor(), *versions]).encode())
    # Read as a file, since importing numba or package metadata is slow.
    digest.update(Path(numba.origin).with_name("_version.py").read_bytes())
    for file in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(file.read_bytes())
    return digest.hexdigest()


def _describe(value: Any, names: tuple[str, ...], seen: set[Any]) -> Iterator[str]:
    """Lines that change when `value` does. `names` are those that the code using it mentions."""
    if isinstance(value, FunctionType | ModuleType | type) and _home(value) in KNOWN_TO_NUMBA:
        yield f"{_home(value)}.{value.__name__}"
    elif isinstance(value, FunctionType):
        yield f"function {value.__module__}.{value.__qualname__}"
        if value not in seen:
            seen.add(value)
            yield from _describe_function(value, seen)
    elif isinstance(value, ModuleType):
        if (value, names) not in seen:
            seen.add((value, names))
            yield from _describe_names(vars(value), names, seen)
    elif isinstance(value, type):
        yield f"class {value.__name__} {getattr(value, '_fields', '')}"
        yield from _describe(tuple(getattr(value, "_field_defaults", {}).items()), names, seen)
        yield repr(getattr(value, "__members__", ""))  # An enumeration's values.
    elif isinstance(value, tuple):
        yield f"tuple of {len(value)} {getattr(value, '_fields', '')}"
        for item in value:
            yield from _describe(item, names, seen)
    elif isinstance(value, np.ndarray):
        yield f"array {value.dtype} {value.shape} {hashlib.sha256(value.tobytes()).hexdigest()}"
    elif isinstance(value, CodeType):
        yield f"code {value.co_code.hex()} {value.co_names} {value.co_varnames}"
        yield from _describe(value.co_consts, names, seen)
    elif isinstance(value, frozenset):
        yield f"set {sorted(map(repr, value))}"
    else:
        yield f"{type(value).__name__} {value!r}"


def _describe_function(function: FunctionType, seen: set[Any]) -> Iterator[str]:
    names = _names_in(function.__code__)
    enclosed = tuple(cell.cell_contents for cell in function.__closure__ or ())
    marks = tuple(sorted(vars(function)))  # Such as that of `sprawling`.
    yield from _describe((function.__code__, function.__defaults__, enclosed, marks), names, seen)
    yield from _describe_names(function.__globals__, names, seen)


def _describe_names(scope: dict[str, Any], names: tuple[str, ...], seen: set[Any]) -> Iterator[str]:
    for name in names:
        if name in scope:
            yield name
            yield from _describe(scope[name], names, seen)


def _names_in(code: CodeType) -> tuple[str, ...]:
    """The global names and attributes that the code mentions, in inner functions too."""
    names = code.co_names
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            names += _names_in(constant)
    return names


def _home(value: Any) -> str:
    module = value.__name__ if isinstance(value, ModuleType) else value.__module__
    return str(module).split(".")[0]
