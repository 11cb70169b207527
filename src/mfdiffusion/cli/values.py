"""Reading the values of flags."""

from pathlib import Path
from typing import Any


def path(text: str) -> Path:
    """With ~/ as the home folder, which a shell leaves alone after an equals sign."""
    return Path(text).expanduser() if text.startswith("~/") else Path(text)


def names(text: str) -> list[str]:
    """A list with commas between."""
    return [name.strip() for name in text.split(",") if name.strip()]


def list_of(metavar: str) -> dict[str, Any]:
    """The settings of a flag that takes names with commas between, and may be repeated."""
    return {"type": names, "default": [], "action": "extend", "metavar": metavar}
