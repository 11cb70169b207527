"""Mapping over villages in threads. The kernels release the interpreter's lock."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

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
