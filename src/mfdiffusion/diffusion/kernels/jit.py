"""Kernels: functions that numba compiles once, and that later processes load without numba.

Importing numba takes longer than most jobs work. So the machine code is cached in a file of its
own, and called through numba's native convention. A kernel may not allocate, return or raise.
"""

import ctypes
import hashlib
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, wraps
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import binding

Function = TypeVar("Function", bound=Callable[..., Any])
HELPERS: list[Callable[..., Any]] = []
ENTRY = "mfdiffusion_kernel"
_ENGINES: list[Any] = []  # Each holds a kernel's code in memory.
_LOADING = threading.Lock()


def helper(function: Function) -> Function:
    """Mark a function that only kernels call."""
    HELPERS.append(function)
    return function


def kernel(function: Function) -> Function:
    """Takes numbers, contiguous arrays and named tuples of those. It releases the GIL."""
    loaded: dict[str, Callable[..., Any]] = {}

    @wraps(function)
    def call(*arguments: Any) -> None:
        kinds, words = zip(*_flatten(arguments), strict=True)
        signature = "".join(kinds)
        with _LOADING:
            if signature not in loaded:
                loaded[signature] = _load(function, arguments, signature, len(words))
        result, error = ctypes.c_void_p(), ctypes.c_void_p()
        # Status -2 is numba's for "returned None".
        if loaded[signature](ctypes.byref(result), ctypes.byref(error), *words) not in (0, -2):
            raise RuntimeError(f"the kernel {function.__name__} failed")

    return cast(Function, call)


def target_machine() -> Any:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    cpu, features = _processor()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(cpu, features, opt=3, jit=True)


def _flatten(values: tuple[Any, ...]) -> Iterator[tuple[str, Any]]:
    """Each machine word of the arguments, after a name for its type."""
    for value in values:
        if isinstance(value, tuple):
            yield from _flatten(value)
        elif isinstance(value, np.ndarray):
            if not value.flags.c_contiguous:
                raise TypeError("a kernel takes only contiguous arrays")
            # No owner and no parent, then the counts, the data, the shape and the strides.
            fields = (
                0,
                value.size,
                value.itemsize,
                value.ctypes.data,
                *value.shape,
                *value.strides,
            )
            yield f"[{value.dtype.name}/{value.ndim}]", ctypes.c_void_p()
            yield from (("", ctypes.c_ssize_t(field)) for field in fields)
        elif isinstance(value, bool | np.bool_):
            yield "?", ctypes.c_uint8(bool(value))
        elif isinstance(value, np.uint64):
            yield "u", ctypes.c_uint64(int(value))
        elif isinstance(value, int | np.int64):
            yield "i", ctypes.c_int64(int(value))
        else:
            yield "f", ctypes.c_double(value)


def _load(function: Any, arguments: tuple[Any, ...], signature: str, words: int) -> Any:
    source = Path(function.__code__.co_filename).parent
    key = hashlib.sha256(f"{_build_id(source)} {signature}".encode()).hexdigest()[:16]
    files = [folder / f"{function.__name__}-{key}.kernel" for folder in _cache_folders(source)]
    code = next(filter(None, map(_read_cached, files)), None)
    if code is None:
        from mfdiffusion.diffusion.kernels.compiler import compile_kernel

        code = compile_kernel(function, arguments, words)
        any(_write_cached(file, code) for file in files)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), target_machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _ENGINES.append(engine)
    return ctypes.CFUNCTYPE(ctypes.c_int32)(engine.get_function_address(ENTRY))


def _cache_folders(source: Path) -> list[Path]:
    if chosen := os.getenv("NUMBA_CACHE_DIR"):
        return [Path(chosen)]
    users = Path(os.getenv("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "mfdiffusion")
    return [source / "__pycache__", users]


def _read_cached(file: Path) -> bytes | None:
    with suppress(OSError):
        content = file.read_bytes()
        if hashlib.sha256(content[32:]).digest() == content[:32]:
            return content[32:]
    return None


def _write_cached(file: Path, code: bytes) -> bool:
    """By a rename, so that processes which start together need no lock."""
    scratch = file.with_suffix(f".{os.urandom(6).hex()}")
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        scratch.write_bytes(hashlib.sha256(code).digest() + code)
        return bool(scratch.replace(file))
    return False


@cache
def _processor() -> tuple[str, str]:
    """numba's own variables choose another processor than this one."""
    name = os.getenv("NUMBA_CPU_NAME")
    own = "" if name == "generic" else binding.get_host_cpu_features().flatten()
    return name or binding.get_host_cpu_name(), os.getenv("NUMBA_CPU_FEATURES", own)


@cache
def _build_id(source: Path) -> str:
    """The processor, the compiler, and all source that a kernel in this folder may call."""
    numba = find_spec("numba")
    assert numba and numba.origin
    digest = hashlib.sha256(repr([*_processor(), sys.platform, binding.llvm_version_info]).encode())
    sources = {*Path(__file__).parent.glob("*.py"), *source.glob("*.py")}
    for file in [Path(numba.origin).with_name("_version.py"), *sorted(sources)]:
        digest.update(file.read_bytes())
    return digest.hexdigest()
