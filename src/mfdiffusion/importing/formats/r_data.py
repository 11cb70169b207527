"""R's data frames and matrices, alone or in lists.

The package rdata parses the file. Its own conversion to pandas fails as a whole on one odd
column, and loses repeated names, so the columns are taken from the parsed objects one by one.
"""

import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import UTC, date, datetime, timedelta
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import Column, as_text, from_series, from_values, repeated
from mfdiffusion.importing.formats.grid import (
    ROW_NAMES,
    Grid,
    Wanted,
    numbered_header,
    require_size,
)
from mfdiffusion.importing.formats.labelled import cells_within, with_dates
from mfdiffusion.importing.inventory import RawFile

VECTORS = ("LGL", "INT", "REAL", "STR")
R_EPOCH = date(1970, 1, 1)
MISSING_INTEGER64 = -(2**63)


@dataclass(frozen=True)
class RValue:
    """One of rdata's parsed objects, with the encodings to try on text that marks none."""

    parsed: Any
    file: str
    encodings: tuple[str, ...]

    @property
    def kind(self) -> str:
        return str(self.parsed.info.type.name)

    @property
    def attributes(self) -> dict[str, "RValue"]:
        return dict(self.part(self.parsed.attributes).pairs()) if self.parsed.attributes else {}

    def part(self, parsed: Any) -> "RValue":
        return replace(self, parsed=parsed.referenced_object or parsed)

    def elements(self) -> list["RValue"]:
        return [self.part(element) for element in self.parsed.value]

    def pairs(self) -> Iterator[tuple[str, "RValue"]]:
        """The names and values of a pair list, which is how R stores attributes and workspaces."""
        rest = self
        while rest.kind == "LIST":
            value, following = rest.parsed.value
            yield self._decode(self.part(rest.parsed.tag).parsed.value), self.part(value)
            rest = self.part(following)

    def attribute(self, name: str) -> list[Any]:
        """The values of an attribute that is a vector. Empty if there is none."""
        found = self.attributes.get(name)
        return found.values().tolist() if found and found.kind in VECTORS else []

    def values(self) -> Array:
        """A vector's values, with NaN or empty text for NA."""
        if self.kind == "STR":
            return np.array([self._decode(text) for text in self.parsed.value], object)
        return np.asarray(np.ma.filled(self.parsed.value.astype(float), np.nan))

    def _decode(self, text: Any) -> str:
        from rdata.parser import CharFlags

        content = text.value or b""
        for encoding in ("cp1252",) if text.info.gp & CharFlags.LATIN1 else self.encodings:
            try:
                return as_text(content.decode(encoding))
            except (UnicodeDecodeError, LookupError):
                continue
        raise InputError(
            f"{self.file}: the text {content.decode(errors='replace')!r} is not UTF-8. Name its "
            "encoding (such as cp1252) with --encoding."
        )


def read_r_tables(file: RawFile, wanted: Wanted) -> list[Grid]:
    from rdata.parser import parse_data

    content, is_single = file.read(), str(file).lower().endswith(".rds")
    try:
        with warnings.catch_warnings(action="ignore"):
            parsed = parse_data(content, extension=".rds" if is_single else ".rda")
    except Exception as error:  # The parser has no error of its own.
        kind = re.search(r"RObjectType\.(\w+)", str(error))
        if isinstance(error, NotImplementedError) and kind:
            raise InputError(
                f"{file}: holds something that the reader of R files cannot parse (R's type "
                f"{kind[1]}). Save the data frame alone, with saveRDS."
            ) from None
        raise InputError(f"{file}: not an R data file, or cut short.") from None
    encodings = tuple(filter(None, ("utf-8", wanted.encoding, parsed.extra.encoding)))
    top = RValue(parsed.object, str(file), encodings)
    objects = list(top.pairs()) if top.kind == "LIST" else [("", top)]
    grids = [grid for name, value in objects for grid in _tables(value, name, None, wanted)]
    if len(grids) == 1:
        return grids
    return [replace(grid, file=f"{file}, table {grid.name}") for grid in grids]


def _tables(value: RValue, name: str, parent: str | None, wanted: Wanted) -> Iterator[Grid]:
    if value.kind == "VEC" and "data.frame" in value.attribute("class"):
        yield replace(_frame_grid(value, wanted), name=name, parent=parent)
    elif value.kind in VECTORS and len(value.attribute("dim")) == 2:
        yield replace(_matrix_grid(value, wanted), name=name, parent=parent)
    elif value.kind == "VEC":
        names = value.attribute("names")
        for position, element in enumerate(value.elements()):
            own_name = names[position] if names and names[position] else str(position + 1)
            yield from _tables(element, own_name, name, wanted)


def _frame_grid(frame: RValue, wanted: Wanted) -> Grid:
    row_names = frame.attribute("row.names")
    # R stores the plain numbers 1 to n as NA and -n.
    are_numbered = (
        len(row_names) == 2 and not isinstance(row_names[0], str) and np.isnan(row_names[0])
    )
    rows = abs(int(row_names[1])) if are_numbered else len(row_names)
    require_size(frame.file, rows, len(frame.parsed.value))
    columns = [_column(vector, rows) for vector in frame.elements()]
    named_rows = row_names if row_names and isinstance(row_names[0], str) else []
    columns = _with_vertex_names(frame, columns)
    return _grid(frame.file, frame.attribute("names"), columns, named_rows, rows, wanted)


def _matrix_grid(matrix: RValue, wanted: Wanted) -> Grid:
    rows, width = map(int, matrix.attribute("dim"))
    require_size(matrix.file, rows, width)
    names: list[list[str]] = [[], []]
    if dimnames := matrix.attributes.get("dimnames"):
        names = [list(n.values()) if n.kind in VECTORS else [] for n in dimnames.elements()]
    columns = [_from_array(values) for values in matrix.values().reshape(width, rows)]
    if vertices := list(map(as_text, matrix.attribute("vnames"))):
        if rows == width == len(vertices) and not (matrix.values()[: 2 * rows] != 0).all():
            names = [names[0] or vertices, names[1] or vertices]  # An adjacency matrix.
        else:
            columns = _with_vertex_names(matrix, columns)
            names[1] = names[1] or ["source", "target", "weight", *numbered_header(width)][:width]
    return _grid(matrix.file, names[1] or [""] * width, columns, names[0], rows, wanted)


def _with_vertex_names(table: RValue, columns: list[Column]) -> list[Column]:
    """In statnet's lists of links, the first two columns count into the attribute vnames."""
    names = {str(number): as_text(name) for number, name in enumerate(table.attribute("vnames"), 1)}
    if not names:
        return columns
    ends = columns[:2]
    if others := [cell for end in ends for cell in end.texts if cell not in names]:
        if set(names.values()) >= {cell for end in ends for cell in end.texts}:
            return columns  # The names have been put in already.
        raise InputError(
            f"{table.file}: a link ends at {others[0]!r}, but vnames has {len(names):,} vertices."
        )
    return [*(end.renamed(names) for end in ends), *columns[2:]]


def _grid(
    file: str,
    header: list[str],
    columns: list[Column],
    row_names: list[str],
    rows: int,
    wanted: Wanted,
) -> Grid:
    if not wanted.has_header:
        header = numbered_header(len(columns))
    elif row_names:
        header, columns = [ROW_NAMES, *header], [from_values(row_names), *columns]
    return Grid(file, header, columns, range(1, rows + 1))


def _column(vector: RValue, rows: int) -> Column:
    classes = vector.attribute("class")
    if vector.kind == "VEC" and not {"data.frame", "POSIXlt"} & set(classes):
        lists = vector.elements()
        if len(lists) == rows and all(each.kind in (*VECTORS, "NILVALUE") for each in lists):
            return from_values(map(_joined, lists))
    if vector.kind not in VECTORS or len(vector.parsed.value) != rows:
        what = classes[0] if classes else "matrix or list"
        return replace(repeated("", rows), unreadable=f"an R {what}")
    if "factor" in classes:
        levels = np.array(["", *vector.attribute("levels")], object)
        cells = levels[np.nan_to_num(vector.values()).astype(int)]
        return replace(_from_array(cells), categorical=True)
    if "integer64" in classes:  # Whole numbers, stored in the bits of floats.
        whole = np.asarray(vector.parsed.value, np.float64).view(np.int64)
        return _from_array(whole).renamed({str(MISSING_INTEGER64): ""})
    if {"Date", "POSIXct", "yearmon"} & set(classes) and vector.kind != "STR":
        return with_dates(_with_labels(vector), _date_speller(vector, classes))
    return _with_labels(vector)


def _joined(vector: RValue) -> str:
    """One row's part of a column of lists, as several ids in a cell."""
    if vector.kind == "NILVALUE":
        return ""
    return "; ".join(filter(None, _column(vector, len(vector.parsed.value)).cells()))


def _date_speller(vector: RValue, classes: list[str]) -> Callable[[float], str]:
    """What turns a stored number into an ISO date. A time that names no zone is taken as UTC."""
    if "yearmon" in classes:
        return _month_text
    if "Date" in classes:
        return lambda days: str(R_EPOCH + timedelta(days=days // 1))
    name = next(iter(vector.attribute("tzone")), "")
    zone = ZoneInfo(name) if name in available_timezones() else UTC
    return lambda seconds: str(datetime.fromtimestamp(seconds, zone).date())


def _month_text(years: float) -> str:
    year, month = divmod(round(12 * years), 12)
    return f"{year}-{month + 1:02}"


def _with_labels(vector: RValue) -> Column:
    """With the value labels and missing values that the package haven keeps of Stata and SPSS."""
    column, labels = _from_array(_tagged_values(vector)), {}
    codes = vector.attributes.get("labels")
    if codes and codes.kind in VECTORS:
        named = zip(_tagged_values(codes).tolist(), codes.attribute("names"), strict=False)
        labels = {as_text(code): label for code, label in named}
    unknown = {as_text(code) for code in vector.attribute("na_values")}
    if span := vector.attribute("na_range"):
        unknown |= cells_within(column, *span)
    if vector.kind == "REAL":
        unknown |= set(column.take(column.matches(r"^\.[a-z]$")).texts)
    return replace(column, labels=labels, unknown=frozenset(unknown))


def _tagged_values(vector: RValue) -> Array:
    """The values, with Stata's .a to .z, which haven hides in the fifth byte of an NA."""
    values = vector.values()
    if vector.kind != "REAL":
        return values
    letters = np.asarray(vector.parsed.value, np.float64).view(np.uint64) >> 32 & 0xFF
    tagged = np.isnan(values) & (letters >= ord("a")) & (letters <= ord("z"))
    if tagged.any():
        values = values.astype(object)
        values[tagged] = [f".{chr(letter)}" for letter in letters[tagged]]
    return values


def _from_array(values: Array) -> Column:
    import pandas as pd

    return from_series(pd.Series(values))
