"""Delimited text as people save it: any Unicode encoding, line end and separator."""

import codecs
import csv
import io
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import InputError
from mfdiffusion.data.inventory import RawFile

SEPARATORS = "\t;|,"
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
SEPARATOR_HINT = re.compile(r'"?sep=(.)"?[ \t]*$', re.IGNORECASE | re.MULTILINE)
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)


@dataclass(frozen=True)
class Rows:
    """The rows that are not empty, with cells trimmed and empty last cells dropped."""

    file: str
    lines: list[int]
    cells: list[list[str]]
    separator: str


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
        for row, column in np.argwhere((values != 0) & (values != 1))[:1]:
            place = self.place(row, column + first_column)
            raise InputError(f"{place}: the value is {values[row, column]:g}, not 0 or 1.")
        return np.asarray(values == 1)


def decode_text(file: RawFile, encoding: str | None = None) -> str:
    """The text with plain line ends. `encoding` is for files that do not mark their own."""
    content = file.read()
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError(f"{file}: is a workbook or a zip, not text. Save it as CSV (UTF-8).")
    chosen = _marked_encoding(content) or ("utf-8" if _is_utf8(content) else encoding or "utf-8")
    try:
        text = content.decode(chosen)
    except LookupError:
        raise InputError(f"{file}: {chosen!r} is not the name of an encoding.") from None
    except UnicodeDecodeError as error:
        line = len((content[: error.start] + b".").splitlines())
        raise InputError(
            f"{file}, line {line}: byte 0x{content[error.start]:02x} is not {chosen.upper()}, and "
            "the code page cannot be told from the file. Save it as UTF-8, or name its encoding "
            "(such as cp1252) with --encoding or the config key `encoding`."
        ) from None
    return re.sub(r"\r+\n|\r", "\n", text.lstrip("\ufeff").rstrip("\x1a\x00"))


def read_rows(file: RawFile, encoding: str | None = None) -> Rows:
    text = decode_text(file, encoding)
    if hint := SEPARATOR_HINT.match(text):
        separator, text = hint[1], text[hint.end() :]
    else:
        separator = _likely_separator(text)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    lines, cells, line = [], [], 1
    try:
        for raw in reader:
            row = [cell.strip() for cell in raw]
            while row and not row[-1]:
                row.pop()
            if row:
                lines.append(line)
                cells.append(row)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{file}, line {line}: {error}. Is a quotation mark left open?") from None
    if not cells:
        raise InputError(f"{file}: the file is empty.")
    return Rows(str(file), lines, cells, separator)


def read_headerless(file: RawFile) -> Rows:
    """Rows of a file of numbers, without any title or header that was put above them."""
    rows = read_rows(file, encoding="latin-1")  # Digits are the same in every code page.
    for start, cells in enumerate(rows.cells):
        if any(NUMBER.fullmatch(cell.replace(",", ".")) for cell in cells):
            return Rows(rows.file, rows.lines[start:], rows.cells[start:], rows.separator)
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
    for row, column in np.argwhere(~np.isfinite(values))[:1]:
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
    try:
        content.decode()
    except UnicodeDecodeError:
        return False
    return True


def _likely_separator(text: str) -> str:
    """The separator found on most lines. The comma loses ties: it may be a decimal mark."""
    lines = re.sub(r'"[^"]*"', "", text[:50_000]).split("\n")
    counts = {mark: sum(mark in line for line in lines) for mark in SEPARATORS}
    best = max(SEPARATORS, key=counts.__getitem__)
    return best if counts[best] else ","
