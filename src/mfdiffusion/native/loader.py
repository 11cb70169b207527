"""Getting a kernel's machine code into memory, from the cache or else from the compiler."""

import ctypes
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from mfdiffusion.core.errors import KernelError
from mfdiffusion.native.arguments import example, pack
from mfdiffusion.native.cache import cache_files, read_cached, write_cached
from mfdiffusion.native.key import kernel_key
from mfdiffusion.native.machine import ENTRY, VARIABLES, checks_bounds, target_machine

COMPILER = Path(__file__).with_name("compiler.py")
_ENGINES: list[Any] = []  # Each holds a kernel's code in memory.


def load(kernel: Any, arguments: tuple[Any, ...]) -> Callable[..., int]:
    """The machine code of a function marked `kernel`, for arguments of these types."""
    function = kernel.__wrapped__
    try:
        key = kernel_key(function, pack(arguments)[0])
        files = cache_files(Path(function.__code__.co_filename), f"{kernel.__name__}-{key}.kernel")
        code = read_cached(files)
        if code is None:
            code = _compile(kernel, arguments, key)
            write_cached(files, code)
        return _link(code)
    except (ImportError, OSError, RuntimeError) as error:
        raise KernelError(
            f"the kernel {kernel.__name__} cannot be loaded on this machine: {error}. It needs the "
            "versions of numba and llvmlite in envs/requirements.txt, and leave to run generated "
            "code."
        ) from error


def _compile(kernel: Any, arguments: tuple[Any, ...], key: str) -> bytes:
    """In another process. Both request and code travel in files, since anything may print."""
    import pickle
    import shutil
    import subprocess
    import tempfile

    folder = Path(tempfile.mkdtemp(prefix="mfdiffusion-kernel-"))
    request, answer, log = folder / "request", folder / "code", folder / "compiler.log"
    request.write_bytes(pickle.dumps((kernel, tuple(map(example, arguments)), key)))
    with log.open("wb") as output:
        done = subprocess.run(
            [sys.executable, "-P", COMPILER, request, answer],
            cwd=folder,  # numba would read a .numba_config.yaml in the user's.
            env=_environment(),
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
        )
    if done.returncode or not answer.exists():
        said = log.read_text(errors="replace").strip().splitlines()
        cause = said[-1].rstrip(".") if said else f"its exit status was {done.returncode}"
        raise RuntimeError(f"the compiler stopped ({cause}; see {log})")
    code = answer.read_bytes()
    shutil.rmtree(folder, ignore_errors=True)
    return code


def _environment() -> dict[str, str]:
    """Without those of numba's settings that would change the code, but not its key."""
    kept = {
        name: value
        for name, value in os.environ.items()
        if name in VARIABLES or not name.startswith("NUMBA_")
    }
    return kept | {
        "NUMBA_BOUNDSCHECK": str(int(checks_bounds())),
        # The compiler optimises once, at the end. numba would do so for each helper in each caller.
        "NUMBA_OPT": "0",
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        # The compiler must see the same bytecode as this process, and store none if this does not.
        "PYTHONOPTIMIZE": str(sys.flags.optimize),
        "PYTHONDONTWRITEBYTECODE": "1" if sys.dont_write_bytecode else "",
    }


def _link(code: bytes) -> Callable[..., int]:
    from llvmlite import binding

    binding.check_jit_execution()
    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), target_machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _ENGINES.append(engine)
    address = engine.get_function_address(ENTRY)
    if not address:
        raise RuntimeError("its machine code has no entry")
    return ctypes.CFUNCTYPE(ctypes.c_int32)(address)
