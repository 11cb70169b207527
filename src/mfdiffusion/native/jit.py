"""Kernels: functions that numba compiles once, and that later processes load without numba.

Importing numba takes longer than most jobs work. So the machine code is cached in a file of its
own, and called with ctypes. A kernel may not allocate, return or raise.
"""

import ctypes
import hashlib
import os
import struct
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from importlib.util import find_spec
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np
from llvmlite import binding

from mfdiffusion.core.layout import PACKAGE

Function = TypeVar("Function", bound=Callable[..., Any])
HELPERS: list[Callable[..., Any]] = []
# Casts for kernels. An unsigned index spares numba its test for a negative one.
i64: Any = np.int64
u64: Any = np.uint64
ENTRY = "mfdiffusion_kernel"
_ENGINES: list[Any] = []  # Each holds a kernel's code in memory.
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
    loaded: dict[str, Callable[..., Any]] = {}

    @wraps(function)
    def call(*arguments: Any) -> None:
        signature, words = pack(arguments)
        with _LOADING:
            if signature not in loaded:
                loaded[signature] = _load(call, arguments, signature)
        # numba's functions first take places for a result and an error. 0 and -2 are success.
        result, error = ctypes.pointer(ctypes.c_void_p()), ctypes.pointer(ctypes.c_void_p())
        if loaded[signature](result, error, struct.pack(f"{len(words)}Q", *words)) not in (0, -2):
            raise RuntimeError(f"the kernel {function.__name__} failed")

    return cast(Function, call)


def target_machine() -> Any:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    cpu, features = _processor()
    target = binding.Target.from_triple(binding.get_process_triple())
    return target.create_target_machine(cpu, features, opt=3, jit=True)


def pack(values: tuple[Any, ...]) -> tuple[str, list[int]]:
    """A name for the values' types, and their 64-bit words: an array's address and shape."""
    kinds, words = [], []
    for value in values:
        if isinstance(value, tuple):
            kind, own = pack(value)
        elif isinstance(value, np.ndarray):
            if not value.flags.c_contiguous:
                raise TypeError("a kernel takes only contiguous arrays")
            kind, own = value.dtype.char * (1 + value.ndim), [value.ctypes.data, *value.shape]
        elif isinstance(value, float):
            kind, own = "float", list(struct.unpack("Q", struct.pack("d", value)))
        elif isinstance(value, int | np.int64 | np.uint64):
            kind, own = type(value).__name__.replace("int64", "int"), [int(value) % 2**64]
        else:
            raise TypeError(f"a kernel takes no {type(value).__name__}")
        kinds.append(kind)
        words += own
    return f"({' '.join(kinds)})", words


def _load(function: Any, arguments: tuple[Any, ...], signature: str) -> Any:
    source = Path(function.__wrapped__.__code__.co_filename).parent
    key = hashlib.sha256(f"{_build_id(source)} {signature}".encode()).hexdigest()[:16]
    files = [folder / f"{function.__name__}-{key}.kernel" for folder in _cache_folders(source)]
    code = next(filter(None, map(_read_cached, files)), None)
    if code is None:
        code = _compile(function, arguments)
        any(_write_cached(file, code) for file in files)
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), target_machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _ENGINES.append(engine)
    return ctypes.CFUNCTYPE(ctypes.c_int32)(engine.get_function_address(ENTRY))


def _compile(function: Any, arguments: tuple[Any, ...]) -> bytes:
    """In another process, whose settings and memory are its own."""
    import pickle
    import subprocess

    def example(value: Any) -> Any:
        if isinstance(value, tuple):
            return value._make(map(example, value))  # type: ignore[attr-defined]
        return np.empty((0,) * value.ndim, value.dtype) if isinstance(value, np.ndarray) else value

    done = subprocess.run(
        [
            sys.executable,
            "-P",
            PACKAGE / "core" / "launch.py",
            Path(__file__).with_name("compiler.py"),
        ],
        input=pickle.dumps((function, tuple(map(example, arguments)))),
        # The compiler optimises once, at the end. numba would do so for each helper in each caller.
        env=os.environ
        | {"NUMBA_OPT": "0", "NUMBA_DISABLE_JIT": "0", "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
    )
    if done.returncode:
        raise RuntimeError(
            f"{done.stderr.decode(errors='replace')}\nThe kernel {function.__name__} does not "
            "compile. Is numba's version that of envs/requirements.txt?"
        )
    return done.stdout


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
