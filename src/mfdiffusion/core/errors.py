"""Errors that the user can mend. They are shown as one message, without a traceback."""

import sys


class MfdiffusionError(Exception):
    """Base of every error that names a cause outside the code."""


class InputError(MfdiffusionError):
    """A file or table is missing, damaged or malformed."""


class ConfigError(MfdiffusionError):
    """A setting is unknown, out of range or past a limit."""


class EstimationError(MfdiffusionError):
    """The data cannot identify what was asked of it."""


def warn(message: str) -> None:
    print(f"Note: {message}", file=sys.stderr)
