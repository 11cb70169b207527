"""Ids are any text. These give them an order and a safe place in a path."""

import hashlib
import re
from collections.abc import Iterable

import numpy as np

from mfdiffusion.core.arrays import Array


def natural_order(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """A sort key that puts 2 before 10."""
    parts = re.split(r"([0-9]+)", name)
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if position % 2 else part
        for position, part in enumerate(parts)
    ], name


def in_natural_order(names: Iterable[str]) -> tuple[str, ...]:
    """Each name once."""
    return tuple(sorted(set(names), key=natural_order))


def folder_name(name: str) -> str:
    """The id itself if it is safe in a path, else its safe letters and a digest.

    Capitals count as unsafe, because some file systems take them for small letters.
    """
    if re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,39}", name):
        return name
    letters = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:30] or "village"
    return f"{letters}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"


def name_column(names: Iterable[str]) -> Array:
    """Ids as a column: integers if they all are, so that Karnataka's merge as numbers."""
    names = list(names)
    if all(re.fullmatch(r"0|[1-9][0-9]{0,14}", name) for name in names):
        return np.array(names, dtype=np.int64)
    return np.array(names, dtype=object)
