"""Mapping over villages in threads. The kernels release the interpreter's lock."""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

# Like `map`: the results come in order.
Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]


def in_threads(threads: int | None = None, progress: str | None = None) -> Mapper:
    """`progress` labels a bar on standard error."""

    def mapper(function: Callable[[Any], Any], items: Sequence[Any]) -> Iterator[Any]:
        from tqdm import tqdm

        with ThreadPoolExecutor(threads or min(8, os.cpu_count() or 1)) as pool:
            results = pool.map(function, items)
            yield from tqdm(results, progress, len(items), unit="village", disable=not progress)

    return mapper
