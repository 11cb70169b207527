"""Ids are any text. These give them an order and a safe place in a path."""

import hashlib
import re


def natural_order(name: str) -> tuple[list[str | tuple[int, str]], str]:
    """A sort key that puts 2 before 10."""
    parts = re.split(r"([0-9]+)", name)
    return [
        (len(part.lstrip("0")), part.lstrip("0")) if position % 2 else part
        for position, part in enumerate(parts)
    ], name


def folder_name(name: str) -> str:
    """The id itself if it is plain, else its plain letters and a digest.

    Capitals count as not plain, because some file systems take them for small letters.
    """
    if re.fullmatch(r"[a-z0-9][a-z0-9_-]{0,39}", name):
        return name
    letters = re.sub(r"[^a-z0-9]+", "-", name.lower()).strip("-")[:30] or "village"
    return f"{letters}-{hashlib.sha256(name.encode()).hexdigest()[:8]}"
