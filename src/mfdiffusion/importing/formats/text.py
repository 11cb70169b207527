"""Delimited text as people save it: any Unicode encoding, line end and separator."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.inventory import RawFile

SEPARATORS = "\t;|,"
START_BYTES = 200_000
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
OPEN_QUOTE = "Is a quotation mark left open, or used for ditto?"
SEPARATOR_HINT = re.compile(r'"?sep=(.)"?[ \t]*$', re.IGNORECASE | re.MULTILINE)
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Rows:
    """The rows that are not empty, with cells trimmed and empty last cells dropped."""

    file: str
    lines: list[int]
    cells: list[list[str]]


@dataclass(frozen=True)
class Numbers:
    file: str
    lines: list[int]
    values: Floats

    def place(self, row: int, column: int) -> str:
        return f"{self.file}, line {self.lines[row]}, column {column + 1}"

    def flags(self, first_column: int = 0) -> Bools:
        """The columns from this one on, which must hold only 0 and 1."""
        values = self.values[:, first_column:]
        others = np.argwhere((values != 0) & (values != 1))
        if len(others):
            row, column = others[0]
            place = self.place(row, column + first_column)
            raise InputError(f"{place}: the value is {values[row, column]:g}, not 0 or 1.")
        return np.asarray(values == 1)


class Row(NamedTuple):
    line: int
    cells: list[str]


def as_utf8(file: RawFile, encoding: str | None = None) -> bytes:
    """The file's text in UTF-8, with plain line ends. `encoding` is for one that marks none."""
    content = file.read()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{file}: is a workbook or a zip, not text. Save it as CSV (UTF-8).")
    chosen = _marked_encoding(content) or (None if _is_utf8(content) else encoding or "utf-8")
    try:
        content = content.decode(chosen).lstrip("\ufeff").encode() if chosen else content
    except LookupError:
        raise InputError(f"{file}: {chosen!r} is not the name of an encoding.") from None
    except UnicodeDecodeError as error:
        line = len((content[: error.start] + b".").splitlines())
        raise InputError(
            f"{file}, line {line}: byte 0x{content[error.start]:02x} is not {str(chosen).upper()}, "
            "and the code page cannot be told from the file. Save it as UTF-8, or name its "
            "encoding (such as cp1252) with --encoding or the config key `encoding`."
        ) from None
    while b"\r\n" in content:
        content = content.replace(b"\r\n", b"\n")
    return content.replace(b"\r", b"\n").rstrip(b"\x1a\x00")


def separators(content: bytes) -> list[str]:
    """The marks that may part the columns, with the one that is on most lines first.

    The comma loses ties, because it may be a decimal mark.
    """
    start = content[:START_BYTES].decode(errors="ignore")
    if hint := SEPARATOR_HINT.match(start):
        return [hint[1]]
    lines = [line.strip(" ") for line in re.sub(r'"[^"\n]*"', "x", start).split("\n")]
    counts = {mark: sum(mark in line for line in lines) for mark in SEPARATORS}
    found = sorted(filter(counts.__getitem__, SEPARATORS), key=counts.__getitem__, reverse=True)
    spaced = sum(" " in line for line in lines) > sum(map(bool, lines)) / 2
    return [*found, " "] if found or spaced else [","]


def parse_rows(file: RawFile, content: bytes, separator: str) -> Iterator[Row]:
    """The rows that are not empty, with cells trimmed and empty last cells dropped."""
    text = io.TextIOWrapper(io.BytesIO(content), "utf-8", newline="\n")
    last_line = ""

    def lines() -> Iterator[str]:
        nonlocal last_line
        for each in text:
            last_line = each
            yield each

    reader, line, width = csv.reader(lines(), delimiter=separator, skipinitialspace=True), 1, 0
    try:
        for raw in reader:
            width = max(width, len(raw))
            if reader.line_num > line and _holds_rows(raw, separator, width):
                raise InputError(
                    f"{file}, line {line}: one value swallows the rows down to line "
                    f"{reader.line_num}. {OPEN_QUOTE}"
                )
            cells = list(map(str.strip, raw))
            # Between spaces, only quotation marks can show that a last cell is there but empty.
            is_shown = separator == " " and last_line.endswith((' ""', ' ""\n')) and any(cells)
            while cells and not cells[-1] and not is_shown:
                cells.pop()
            if cells and not (line == 1 and SEPARATOR_HINT.match(separator.join(raw))):
                yield Row(line, cells)
            line = reader.line_num + 1
    except csv.Error:
        raise InputError(f"{file}, line {line}: a value is too long. {OPEN_QUOTE}") from None


def read_rows(file: RawFile, encoding: str | None = None) -> Rows:
    content = as_utf8(file, encoding)
    separator = separators(content)[0]
    rows = list(parse_rows(file, content, separator))
    if not rows:
        raise InputError(f"{file}: the file is empty.")
    return Rows(str(file), [row.line for row in rows], [row.cells for row in rows])


def read_headerless(file: RawFile) -> Rows:
    """Rows of a file of numbers, without any title or header that was put above them."""
    rows = read_rows(file, encoding="latin-1")  # Digits are the same in every code page.
    for start, cells in enumerate(rows.cells):
        if any(NUMBER.fullmatch(cell.replace(",", ".")) for cell in cells):
            return Rows(rows.file, rows.lines[start:], rows.cells[start:])
    raise InputError(f"{file}: holds no numbers.")


def read_numbers(file: RawFile, columns: int | None = None) -> Numbers:
    """A full rectangle of numbers."""
    rows = read_headerless(file)
    width = columns or Counter(map(len, rows.cells)).most_common(1)[0][0]
    for line, cells in zip(rows.lines, rows.cells, strict=True):
        if len(cells) != width:
            raise InputError(f"{file}, line {line}: has {len(cells)} values, not {width}.")
    parsed = {}
    for cell in set().union(*rows.cells):
        # These files hold no thousands, so a comma inside a cell is a decimal comma.
        text = cell.replace(",", ".")
        parsed[cell] = float(text) if NUMBER.fullmatch(text) else np.nan
    values = np.array([[parsed[cell] for cell in cells] for cells in rows.cells])
    numbers = Numbers(rows.file, rows.lines, values)
    faulty = np.argwhere(~np.isfinite(values))
    if len(faulty):
        row, column = faulty[0]
        cell = rows.cells[row][column]
        cause = f"{cell!r} is not a number" if cell else "the value is missing"
        raise InputError(f"{numbers.place(row, column)}: {cause}.")
    return numbers


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in BYTE_ORDER_MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:200]
    if start[1::2].count(0) > len(start) // 4:
        return "utf-16-le"
    return "utf-16-be" if start[::2].count(0) > len(start) // 4 else None


def _is_utf8(content: bytes) -> bool:
    if content.isascii():
        return True
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for start in range(0, len(content), 2**24):
            decoder.decode(content[start : start + 2**24])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _holds_rows(cells: list[str], separator: str, width: int) -> bool:
    """Whether a value of several lines is rows between stray quotes, and not a remark.

    Split as if there were no quotes, a swallowed line is as wide as a row, or starts like one.
    """
    _, *lines = (line.split(separator) for line in separator.join(cells).strip().split("\n"))
    opened = next(number for number, cell in enumerate(cells) if "\n" in cell)
    if any(len(parts) > 1 and parts[0].strip() == cells[0].strip() for parts in lines):
        return True
    wide = [parts for parts in lines if len(parts) >= max(opened, width - 1, 2)]
    numbered = any(
        re.search(r"\d", part) and " " not in part.strip() for parts in wide for part in parts[:3]
    )
    return numbered or (
        separator != " "
        and len(wide) == len(lines) > 0
        and all(len(parts) == width for parts in wide)
    )
