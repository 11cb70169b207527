"""Making the jobs start with this Python, and with this copy of the library."""

import hashlib
import os
import shlex
from pathlib import Path

FOLDER = Path(".snakemake", "python")


def lend_to_children(source: Path) -> None:
    """Make the Pythons that this one starts import from this folder before any other."""
    others = [path for path in os.getenv("PYTHONPATH", "").split(os.pathsep) if path]
    os.environ["PYTHONPATH"] = os.pathsep.join([str(source), *others])


def python_for_a_shell(python: str) -> str:
    """The path itself or, if it has spaces or the like, that of a small script which starts it."""
    if shlex.quote(python) == python:
        return python
    starter = FOLDER / hashlib.sha256(os.fsencode(python)).hexdigest()[:12]
    if not starter.exists():
        FOLDER.mkdir(parents=True, exist_ok=True)
        scratch = starter.with_suffix(f".{os.urandom(6).hex()}")  # Runs may share this folder.
        scratch.write_bytes(os.fsencode(f'#!/bin/sh\nexec {shlex.quote(python)} "$@"\n'))
        scratch.chmod(0o755)
        scratch.replace(starter)
    return str(starter)
