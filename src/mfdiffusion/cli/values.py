"""Reading the values of flags, so that nothing that the user typed is dropped unsaid."""

import argparse
from pathlib import Path
from typing import Any

from mfdiffusion.core.errors import warn


class Parser(argparse.ArgumentParser):
    """A flag of one value that is repeated keeps the last, with a note. So in subcommands too."""

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        for action in (None, "store"):
            self.register("action", action, _KeepLast)


class _KeepLast(argparse.Action):
    # Which parsing last gave this flag a value. A default is no value that the user typed.
    _given_in: argparse.Namespace | None = None

    def __call__(
        self, _parser: Any, flags: argparse.Namespace, value: Any, flag: str | None = None
    ) -> None:
        if self._given_in is flags and (earlier := getattr(flags, self.dest)) != value:
            warn(f"{flag} is repeated, but takes one value: {value} is used, and not {earlier}.")
        self._given_in = flags
        setattr(flags, self.dest, value)


def path(text: str) -> Path:
    """With ~/ as the home folder, which a shell leaves alone after an equals sign."""
    return Path(text).expanduser() if text.startswith("~/") else Path(text)


def names(text: str) -> list[str]:
    """A list with commas between."""
    return [name.strip() for name in text.split(",") if name.strip()]


def list_of(metavar: str) -> dict[str, Any]:
    """The settings of a flag that takes names with commas between, and may be repeated."""
    return {"type": names, "default": [], "action": "extend", "metavar": metavar}


def list_of_headings(metavar: str = "COLUMNS") -> dict[str, Any]:
    """The same, but each is kept as typed: only the file shows which commas are a heading's."""
    return {"default": [], "action": "append", "metavar": metavar}
