"""Errors that the user can mend. They are shown as one message, without a traceback."""

import sys
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


class MfdiffusionError(Exception):
    """Base of every error that names a cause outside the code. Its text is written for the user.

    Examples
    --------
    >>> import mfdiffusion
    >>> try:
    ...     mfdiffusion.read_villages("nowhere")
    ... except mfdiffusion.MfdiffusionError as error:
    ...     print(error)
    nowhere: no such folder.
    """


class InputError(MfdiffusionError):
    """A file or table is missing, damaged or malformed. The text names the place and the cause.

    Examples
    --------
    >>> import mfdiffusion
    >>> try:
    ...     mfdiffusion.load_estimation("nowhere")
    ... except mfdiffusion.InputError as error:
    ...     print(error)
    nowhere: holds no saved fit (fit/draws.parquet). `estimate` writes one.
    """


class ConfigError(MfdiffusionError):
    """A setting is unknown, out of range or past a limit.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> try:
    ...     mfdiffusion.reception_probabilities(nx.path_graph(3), leaders=[0], q=1.5)
    ... except mfdiffusion.ConfigError as error:
    ...     print(error)
    q: 1.5 is not a probability between 0 and 1.
    """


class EstimationError(MfdiffusionError):
    """The data cannot identify what was asked of it.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> street = nx.path_graph(20)
    >>> nx.set_node_attributes(street, False, "adopted")
    >>> villages = mfdiffusion.villages_from_graphs({"street": street}, periods=3)
    >>> try:
    ...     mfdiffusion.estimate(villages, method="likelihood")
    ... except mfdiffusion.EstimationError as error:
    ...     print(error)
    no household has adopted 1, so there is nothing to fit.
    """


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
