"""A table with a header, from CSV, Stata, parquet or a data frame, held as text with its places."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pyarrow as pa
import pyarrow.parquet as pq

from mfdiffusion.core.errors import InputError
from mfdiffusion.data.inventory import RawFile
from mfdiffusion.data.text import read_rows

if TYPE_CHECKING:  # pandas is loaded only for the formats that need it.
    import pandas as pd

ENDINGS = (".csv", ".dta", ".parquet")
HEADER_SEARCH_ROWS = 30
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))


class MissingColumnError(InputError):
    pass


@dataclass(frozen=True)
class Sheet:
    """`separator` is None where numbers were stored as numbers, and cannot be ambiguous."""

    file: str
    rows: Sequence[int]
    columns: dict[str, list[str]]
    separator: str | None = None

    def error(self, position: int, cause: str) -> InputError:
        return InputError(f"{self.file}, row {self.rows[position]}: {cause}")


def column_key(name: Any) -> str:
    return re.sub(r"[\s_-]+", "_", as_text(name).casefold())


def as_text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    text = str(value)
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(INVISIBLE).replace("\xa0", " ")
    return text.strip()


def read_sheet(
    file: RawFile, needed: Sequence[str], labelled: Sequence[str] = (), encoding: str | None = None
) -> Sheet:
    """Stata's value labels are used for the `labelled` columns, and its codes for the rest."""
    ending = str(file).lower().rpartition(".")[2]
    if ending == "dta":
        from mfdiffusion.data.stata import read_stata

        frame, labels = read_stata(file), read_stata(file, labels=True)
        for name in frame:
            frame[name] = labels[name] if column_key(name) in labelled else frame[name]
        return sheet_from_frame(frame, str(file), needed)
    if ending == "parquet":
        return sheet_from_frame(_read_users_parquet(file), str(file), needed)
    return _read_delimited(file, needed, encoding)


def sheet_from_frame(frame: "pd.DataFrame", name: str, needed: Sequence[str]) -> Sheet:
    if set(map(column_key, frame.index.names)) & set(needed) - set(map(column_key, frame.columns)):
        frame = frame.reset_index()
    cells = frame.astype(object).where(frame.notna(), "").to_numpy()
    columns = [list(map(as_text, column)) for column in cells.T]
    return _assemble(name, range(1, len(frame) + 1), list(frame.columns), columns, needed, None)


def _read_users_parquet(file: RawFile) -> "pd.DataFrame":
    content = pa.BufferReader(file.read())
    try:
        return pq.ParquetFile(content, pre_buffer=False).read(use_threads=False).to_pandas()
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{file}: not a parquet file, or cut short ({error}).") from None


def _read_delimited(file: RawFile, needed: Sequence[str], encoding: str | None) -> Sheet:
    rows = read_rows(file, encoding)
    found = [
        len(set(map(column_key, row)) & set(needed)) for row in rows.cells[:HEADER_SEARCH_ROWS]
    ]
    start = found.index(max(found))  # Anything above the header is a title.
    header, lines, body = rows.cells[start], rows.lines[start + 1 :], rows.cells[start + 1 :]
    _require(str(file), list(map(column_key, header)), needed)
    for line, cells in zip(lines, body, strict=True):
        if len(cells) > len(header):
            raise InputError(
                f"{file}, row {line}: has {len(cells)} values, but the header has {len(header)}. "
                f"Is there a {rows.separator!r} inside a value without quotation marks?"
            )
        cells += [""] * (len(header) - len(cells))
    columns = [[as_text(cells[n]) for cells in body] for n in range(len(header))]
    return _assemble(str(file), lines, header, columns, needed, rows.separator)


def _assemble(
    file: str,
    rows: Sequence[int],
    header: list[Any],
    columns: list[list[str]],
    needed: Sequence[str],
    separator: str | None,
) -> Sheet:
    named: dict[str, list[str]] = {}
    for number, (name, values) in enumerate(zip(map(column_key, header), columns, strict=True), 1):
        if re.fullmatch(r"|unnamed:_\d+|index", name) and _is_empty_or_row_numbers(values):
            continue
        if not name:
            raise InputError(f"{file}: column {number} has values but no name.")
        if name in named:
            raise InputError(f"{file}: two columns are named {name}.")
        named[name] = values
    _require(file, list(named), needed)
    if not len(rows):
        raise InputError(f"{file}: has a header but no rows.")
    return Sheet(file, rows, named, separator)


def _is_empty_or_row_numbers(values: list[str]) -> bool:
    counted = list(map(str, range(len(values) + 1)))
    return not any(values) or values in (counted[:-1], counted[1:])


def _require(file: str, names: list[str], needed: Sequence[str]) -> None:
    if missing := [name for name in needed if name not in names]:
        raise MissingColumnError(
            f"{file}: the header lacks {', '.join(missing)}. It has: {', '.join(names)[:200]}."
        )
