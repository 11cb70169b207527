"""CSV files and other tables of text, read by columns."""

import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import chain, dropwhile, islice

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from mfdiffusion.core.arrays import Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import CODED, Column, from_chunks, from_values
from mfdiffusion.importing.formats.grid import (
    HEADER_SEARCH_ROWS,
    ROW_NAMES,
    Grid,
    Wanted,
    count_matches,
    find_header,
    numbered_header,
    require_size,
)
from mfdiffusion.importing.formats.text import START_BYTES, Row, as_utf8, parse_rows, separators
from mfdiffusion.importing.inventory import RawFile

BLOCK_BYTES = 8 * 2**20
BLOCK_CELLS = 500_000
COMMENT_MARKS = ("#", "%")
Body = tuple[list[Column], Ints | range]


def read_text_tables(file: RawFile, wanted: Wanted) -> list[Grid]:
    content = as_utf8(file, wanted.encoding)
    separator = _separator_of_header(file, content, wanted.needed)
    rows = parse_rows(file, content, separator)
    top = list(islice(rows, HEADER_SEARCH_ROWS + 1))
    if not wanted.has_header:
        top = list(dropwhile(lambda row: row.cells[0].startswith(COMMENT_MARKS), top))
    if not top:
        raise InputError(f"{file}: the file is empty.")
    if wanted.has_header:
        header, below = _split_at_header(content, separator, top, wanted.needed)
    else:
        header, below = numbered_header(max(len(row.cells) for row in top)), top
    body = None
    if below:
        require_size(file, content.count(b"\n") - below[0].line + 1, len(header))
        body = _read_regular(content, separator, below[0].line, len(header))
    columns, lines = body or _read_ragged(file, chain(below, rows), separator, len(header))
    return [Grid(str(file), header, columns, lines, separator)]


def _split_at_header(
    content: bytes, separator: str, top: list[Row], needed: Sequence[str]
) -> tuple[list[str], list[Row]]:
    """The header, and those of the first rows that are below it."""
    start = find_header([row.cells for row in top], needed)
    # A header that is one cell short is not the fullest row: if unnamed, it is the one above.
    is_named = count_matches(top[start].cells, needed) > 0
    candidate = start if is_named else max(start - 1, 0)
    if _has_bare_row_names(content, separator, top[candidate:]):
        return [ROW_NAMES, *top[candidate].cells], top[candidate + 1 :]
    return top[start].cells, top[start + 1 :]


def _has_bare_row_names(content: bytes, separator: str, rows: Sequence[Row]) -> bool:
    """Whether the rows begin with names that have no heading, as R's write.table saves them."""
    header, *below = rows
    if 2 * sum(len(row.cells) == len(header.cells) + 1 for row in below) <= len(below):
        return False
    names = [row.cells[0] for row in below]
    header_line, first_line = islice(io.BytesIO(content), header.line - 1, header.line + 1)
    if len(set(names)) < len(names) or header_line.rstrip(b" \n").endswith(separator.encode()):
        return False
    is_matrix = len(names) > 1 and set(names) <= set(header.cells)
    is_quoted = header_line.startswith(b'"') and first_line.startswith(b'"')
    is_counted = separator in " \t" and all(name.isdecimal() for name in names)
    return is_matrix or is_quoted or is_counted


def _separator_of_header(file: RawFile, content: bytes, needed: Sequence[str]) -> str:
    """The likeliest separator, of those that find most of the needed columns."""

    def matches(separator: str) -> int:
        found = [0]
        rows = parse_rows(file, content[:START_BYTES], separator)
        with suppress(InputError, UnicodeDecodeError):  # The true reading reports these.
            for row in islice(rows, HEADER_SEARCH_ROWS):
                found.append(count_matches(row.cells, needed))
        return max(found)

    return max(separators(content), key=matches)


def _read_regular(content: bytes, separator: str, first_line: int, width: int) -> Body | None:
    """Arrow's reader, for a file in which every line is one whole row."""
    if f'{separator} "'.encode() in content or (separator == " " and b"  " in content):
        return None
    lines = io.BytesIO(content)
    start = sum(map(len, islice(lines, first_line - 1)))
    names = [str(number) for number in range(width)]
    try:
        table = arrow_csv.open_csv(
            pa.BufferReader(pa.py_buffer(content)[start:]),
            arrow_csv.ReadOptions(use_threads=False, block_size=BLOCK_BYTES, column_names=names),
            arrow_csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            arrow_csv.ConvertOptions(column_types=dict.fromkeys(names, CODED)),
            pa.system_memory_pool(),
        ).read_all()
    except pa.ArrowInvalid:
        return None
    if len(table) != content.count(b"\n", start) + (not content.endswith(b"\n")):
        return None
    columns = [from_chunks(column.chunks) for column in table.columns]
    if any(column.distinct.index(separator).as_py() >= 0 for column in columns):
        return None
    return columns, range(first_line, first_line + len(table))


def _read_ragged(file: RawFile, rows: Iterator[Row], separator: str, width: int) -> Body:
    """Python's reader, for any other file: slower, but it knows the line of each row."""
    chunks: list[list[pa.DictionaryArray]] = [[] for _ in range(width)]
    lines = [np.zeros(0, np.int64)]
    while block := list(islice(rows, BLOCK_CELLS // width + 1)):
        for line, cells in block:
            if len(cells) != width:
                _require_fit(f"{file}, row {line}", cells, separator, width)
                cells += [""] * (width - len(cells))
        lines.append(np.array([row.line for row in block]))
        for kept, column in zip(
            chunks, zip(*(row.cells for row in block), strict=True), strict=True
        ):
            kept.append(pa.array(column, pa.string()).dictionary_encode())
    return [from_chunks(c) if c else from_values([]) for c in chunks], np.concatenate(lines)


def _require_fit(place: str, cells: Sequence[str], separator: str, width: int) -> None:
    """Refuse a long row. A short one passes, unless its cells seem to have moved."""
    if len(cells) > width:
        cause = f"Is there a {separator!r} inside a value without quotation marks?"
    elif separator == " ":
        cause = "Spaces cannot show which value is missing: write NA for it."
    elif separator in cells:
        cause = "Two lone quotation marks join its values."
    else:
        return
    raise InputError(f"{place}: has {len(cells)} values, but the header has {width}. {cause}")
