"""Mapping over villages in threads. The kernels release the interpreter's lock."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from mfdiffusion.core.errors import ConfigError, say

# Like `map`: the results come in order.
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]


def in_threads(
    threads: int | None = None, progress: str | None = None, unit: str = "village"
) -> Mapper:
    """A `map` that works in threads. `progress` is the label of a bar on standard error."""

    def mapper(function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
        pool = ThreadPoolExecutor(threads or min(8, os.cpu_count() or 1))
        try:
            results = pool.map(function, items)
            if progress:
                from tqdm import tqdm

                results = tqdm(results, progress, len(items), unit=unit)
            yield from results
        finally:  # After Ctrl-C, without waiting for the kernels that are running.
            pool.shutdown(wait=False, cancel_futures=True)

    return mapper


@contextmanager
def progress_bar(label: str | None) -> Iterator[Callable[[float], object]]:
    """Show a bar, and give a function that takes the share done. The bar never goes back."""
    from tqdm import tqdm

    layout = "{l_bar}{bar}| [{elapsed}<{remaining}]"
    with tqdm(desc=label, total=1.0, disable=not label, bar_format=layout) as bar:
        yield lambda share: bar.update(max(share - bar.n, 0))
        bar.update(1 - bar.n)


@dataclass(frozen=True)
class Execution:
    """How the work is done, which changes no result. `tell` reports what was read."""

    threads: int | None = None
    progress: bool = False
    tell: Callable[[str], None] = say

    def __post_init__(self) -> None:
        if self.threads is not None and not (
            isinstance(self.threads, Integral) and self.threads >= 1
        ):
            raise ConfigError(f"threads must be a whole number from 1, not {self.threads!r}.")

    def mapper(self, label: str | None = None, unit: str = "village") -> Mapper:
        """A `map` that works in threads, with a progress bar if it has a label."""
        return in_threads(self.threads, label if self.progress else None, unit)

    def bar(self, label: str) -> AbstractContextManager[Callable[[float], object]]:
        return progress_bar(label if self.progress else None)
