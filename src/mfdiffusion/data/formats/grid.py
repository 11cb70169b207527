"""A table as a format's reader finds it, before its columns are named and checked."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from mfdiffusion.core.arrays import Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.data.formats.column import Column, column_key

HEADER_SEARCH_ROWS = 30
MAX_ROWS = 20_000_000
MAX_CELLS = 100_000_000


@dataclass(frozen=True, eq=False)
class Grid:
    """`rows` are the numbers that a message gives. Only text files have a `separator`."""

    file: str
    header: Sequence[str]
    columns: Sequence[Column]
    rows: Ints | range
    separator: str | None = None


def count_matches(header: Iterable[object], needed: Sequence[str]) -> int:
    return len(set(map(column_key, header)) & set(needed))


def find_header(rows: Sequence[Sequence[object]], needed: Sequence[str]) -> int:
    """Anything above it is a title. With no needed name in sight, the first of the widest rows."""
    ranks = [
        (count_matches(row, needed), sum(cell != "" for cell in row))
        for row in rows[:HEADER_SEARCH_ROWS]
    ]
    best = max(ranks)
    return next(n for n, rank in enumerate(ranks) if rank == best or rank[0] == best[0] > 0)


def require_size(file: object, rows: int, columns: int) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise InputError(f"{file}: is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells.")
