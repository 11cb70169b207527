"""A text table with a header, read by columns."""

import io
from collections.abc import Iterator, Sequence
from itertools import chain, islice

import numpy as np
import pyarrow as pa
import pyarrow.csv as arrow_csv

from mfdiffusion.core.arrays import Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.data.formats.column import CODED, Column, from_chunks, from_values
from mfdiffusion.data.formats.grid import (
    HEADER_SEARCH_ROWS,
    Grid,
    count_matches,
    find_header,
    require_size,
)
from mfdiffusion.data.formats.text import START_BYTES, Row, as_utf8, parse_rows, separators
from mfdiffusion.data.inventory import RawFile

BLOCK_BYTES = 8 * 2**20
BLOCK_CELLS = 500_000
Body = tuple[list[Column], Ints | range]


def read_delimited(file: RawFile, needed: Sequence[str], encoding: str | None) -> Grid:
    content = as_utf8(file, encoding)
    separator = _separator_of_header(file, content, needed)
    rows = parse_rows(file, content, separator)
    top = list(islice(rows, HEADER_SEARCH_ROWS + 1))
    if not top:
        raise InputError(f"{file}: the file is empty.")
    start = find_header([row.cells for row in top], needed)
    header, below = top[start].cells, top[start + 1 :]
    if below and all(
        len(row.cells) == len(header) + 1 and row.cells[0] == str(number) and separator == " "
        for number, row in enumerate(below, 1)
    ):
        header = ["", *header]  # R's write.table gives its row names no heading.
    require_size(file, content.count(b"\n") - top[start].line, len(header))
    body = _read_regular(content, separator, below[0].line, len(header)) if below else None
    columns, lines = body or _read_ragged(file, chain(below, rows), separator, len(header))
    return Grid(str(file), header, columns, lines, separator)


def _separator_of_header(file: RawFile, content: bytes, needed: Sequence[str]) -> str:
    """Of those that find most of the needed columns, the likeliest."""

    def matches(separator: str) -> int:
        found = [0]
        try:
            for row in islice(
                parse_rows(file, content[:START_BYTES], separator), HEADER_SEARCH_ROWS
            ):
                found.append(count_matches(row.cells, needed))
        except (InputError, UnicodeDecodeError):
            pass  # The true reading reports it.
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
    chunks: list[list[pa.DictionaryArray]] = [[] for _ in range(width)]
    lines = [np.zeros(0, np.int64)]
    while block := list(islice(rows, BLOCK_CELLS // width + 1)):
        for line, cells in (row for row in block if len(row.cells) != width):
            _require_fit(f"{file}, row {line}", cells, separator, width)
            cells += [""] * (width - len(cells))
        lines.append(np.array([row.line for row in block]))
        for kept, column in zip(
            chunks, zip(*(row.cells for row in block), strict=True), strict=True
        ):
            kept.append(pa.array(column, pa.string()).dictionary_encode())
    return [from_chunks(c) if c else from_values([]) for c in chunks], np.concatenate(lines)


def _require_fit(place: str, cells: Sequence[str], separator: str, width: int) -> None:
    """A short row has lost its last, empty cells, unless there is a sign that others moved."""
    if len(cells) > width:
        cause = f"Is there a {separator!r} inside a value without quotation marks?"
    elif separator == " ":
        cause = "Spaces cannot show which value is missing: write NA for it."
    elif separator in cells:
        cause = "Two lone quotation marks join its values."
    else:
        return
    raise InputError(f"{place}: has {len(cells)} values, but the header has {width}. {cause}")
