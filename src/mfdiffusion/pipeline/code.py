"""A fingerprint of a script and of all the library code that it imports.

Snakemake does not see edits to imported code. As a rule's parameter, this makes it see them.
"""

import hashlib
import re
from functools import cache
from pathlib import Path

from mfdiffusion.core.files import checksum
from mfdiffusion.core.layout import PACKAGE

# A pattern, not a parser: this runs on every start, and the package has no relative imports.
IMPORT = re.compile(r"^\s*from mfdiffusion((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)
# A file or folder of data that a module keeps beside it.
BESIDE = re.compile(r'Path\(__file__\)\.with_name\("([^"]+)"\)')


@cache
def code_fingerprint(script: Path) -> str:
    digests = sorted(map(_digest, dependencies(script)))
    return hashlib.sha256(b"".join(digests)).hexdigest()[:12]


def dependencies(script: Path) -> set[Path]:
    found, waiting = {script}, [script]
    while waiting:
        new = _imports(waiting.pop()) - found
        found |= new
        waiting += new
    return found


@cache
def _digest(file: Path) -> bytes:
    beside = (file.with_name(name) for name in BESIDE.findall(file.read_text(encoding="utf-8")))
    return " ".join(map(checksum, [file, *beside])).encode()


@cache
def _imports(file: Path) -> frozenset[Path]:
    """The modules that this one imports, or starts as a program."""
    text = file.read_text(encoding="utf-8")
    candidates = [file.with_name(name) for name in BESIDE.findall(text) if name.endswith(".py")]
    for module, names in IMPORT.findall(text):
        base = PACKAGE.joinpath(*module.split(".")[1:])
        if base.is_dir():
            candidates += [base / f"{name}.py" for name in re.findall(r"\w+", names)]
        else:
            candidates.append(base.with_suffix(".py"))
    return frozenset(path for path in candidates if path.is_file())
