"""A job's recipe: all that decides its results, and nothing that only says where files are."""

import hashlib
from collections.abc import Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

from mfdiffusion.core.files import checksum
from mfdiffusion.core.job import encode


def make_recipe(
    code: str, settings: Mapping[str, Any], inputs: Iterable[str], raw: Mapping[str, str]
) -> str:
    """One text, because Snakemake compares a rule's params as a set, without their names."""
    contents = sorted((Path(file).name, content) for file, content in raw.items())
    parts = {"code": code, "inputs": digest(encode(list(inputs))), "raw": digest(encode(contents))}
    return encode({**settings, **parts}, paths=False)


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


@cache
def raw_checksum(file: str) -> str:
    """Read anew on every run, since neither a date nor a size vouches for the content."""
    try:
        return checksum(Path(file))
    except OSError:
        return "unreadable"  # The job that reads it says why.
