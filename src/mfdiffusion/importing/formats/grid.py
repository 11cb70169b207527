"""A table as a format's reader finds it, before its columns are named and checked."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from mfdiffusion.core.arrays import Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import Column, column_key
from mfdiffusion.importing.formats.headings import named_keys

HEADER_SEARCH_ROWS = 30
MAX_ROWS = 20_000_000
MAX_CELLS = 100_000_000
# The heading that we give to the names of rows, where a format gives them none.
ROW_NAMES = "row_names"


@dataclass(frozen=True)
class Wanted:
    """What a reader is told. The `needed` columns show it where the header is.

    `encoding` is for files that do not mark their own. Without a header, columns are numbered.
    The readers of graphs are told if links are to be `directed`, or to have Pajek's `relations`.
    """

    needed: Sequence[str] = ()
    encoding: str | None = None
    has_header: bool = True
    directed: bool = False
    relations: bool = False


@dataclass(frozen=True, eq=False)
class Grid:
    """`file` and `rows` are the place that a message gives. Only text files have a `separator`.

    Where a file can hold several tables, `name` is the sheet's or the R object's, and `parent`
    that of the R list which holds it. A graph has `node_attributes`: by key, the value at each
    link's source and at its target.
    """

    file: str
    header: Sequence[str]
    columns: Sequence[Column]
    rows: Ints | range
    separator: str | None = None
    name: str = ""
    parent: str | None = None
    notes: tuple[str, ...] = ()
    node_attributes: Mapping[str, tuple[Column, Column]] = field(default_factory=dict)

    @property
    def keys(self) -> list[str]:
        return [column_key(name) for name in self.header]


def count_matches(header: Iterable[object], needed: Sequence[str]) -> int:
    """How many of the needed columns a row names. A list with commas counts as one, if whole."""
    keys = set(map(column_key, header))
    return sum(
        keys.issuperset(named_keys([name], keys)) if "," in name else name in keys
        for name in set(needed)
    )


def find_header(rows: Sequence[Sequence[object]], needed: Sequence[str]) -> int:
    """The position of the first row that names most of the needed columns, below any title.

    With no needed name in sight, it is the first of the fullest rows.
    """
    top = rows[:HEADER_SEARCH_ROWS]
    matches = [count_matches(row, needed) for row in top]
    if any(matches):
        return matches.index(max(matches))
    # The first cell is not counted: a matrix leaves its corner empty.
    filled = [sum(cell != "" for cell in row[1:]) for row in top]
    return filled.index(max(filled))


def numbered_header(width: int) -> list[str]:
    return [str(number) for number in range(1, width + 1)]


def require_size(file: object, rows: int, columns: int) -> None:
    if rows > MAX_ROWS or rows * columns > MAX_CELLS:
        raise InputError(f"{file}: is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells.")
