"""Errors that the user can mend. They are shown as one message, without a traceback."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


class MfdiffusionError(Exception):
    """Base of every error that names a cause outside the code."""


class InputError(MfdiffusionError):
    """A file or table is missing, damaged or malformed."""


class ConfigError(MfdiffusionError):
    """A setting is unknown, out of range or past a limit."""


class EstimationError(MfdiffusionError):
    """The data cannot identify what was asked of it."""


class KernelError(MfdiffusionError):
    """This machine cannot compile or load a kernel."""


class Faults:
    """Keeps each InputError that a `with` block or an attempt raises, to report all in one run."""

    def __init__(self) -> None:
        self.messages: list[str] = []

    def __enter__(self) -> None:
        pass

    def __exit__(self, _kind: object, error: object, _traceback: object) -> bool:
        if isinstance(error, InputError):
            self.messages.append(str(error))
        return isinstance(error, InputError)

    def attempt(self, step: Callable[..., Result], *arguments: Any) -> Result | None:
        with self:
            return step(*arguments)
        return None

    def raise_any(self) -> None:
        if self.messages:
            raise InputError("\n".join(self.messages))


def say(message: str) -> None:
    print(message, file=sys.stderr)


def warn(message: str) -> None:
    say(f"Note: {message}")
