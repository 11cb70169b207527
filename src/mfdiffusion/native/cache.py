"""The files that keep kernels' machine code."""

import hashlib
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

CHECKSUM_BYTES = 32


def cache_files(source: Path, name: str) -> list[Path]:
    """Where the code of a kernel from this source file may be, in order of preference."""
    if chosen := os.getenv("NUMBA_CACHE_DIR"):
        return [Path(chosen, name)]
    users = Path(os.getenv("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"), "mfdiffusion")
    return [source.parent / "__pycache__" / name, users / name]


def read_cached(files: Sequence[Path]) -> bytes | None:
    """The code in the first of these files that is whole."""
    for file in files:
        with suppress(OSError):
            content = file.read_bytes()
            code = content[CHECKSUM_BYTES:]
            if hashlib.sha256(code).digest() == content[:CHECKSUM_BYTES]:
                return code
    return None


def write_cached(files: Sequence[Path], code: bytes) -> None:
    """Write the first of these files that can be written, if any can."""
    for file in files:
        # By a rename, so that processes which start together need no lock.
        scratch = file.with_suffix(f".{os.urandom(6).hex()}")
        with suppress(OSError):
            file.parent.mkdir(parents=True, exist_ok=True)
            scratch.write_bytes(hashlib.sha256(code).digest() + code)
            scratch.replace(file)
            return
