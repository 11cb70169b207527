"""A user's table from any format, with named columns and the places that messages give."""

import difflib
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from mfdiffusion.core.arrays import Bools, Ints
from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.data.formats.column import Column, column_key
from mfdiffusion.data.formats.delimited import read_delimited
from mfdiffusion.data.formats.grid import Grid
from mfdiffusion.data.inventory import RawFile

if TYPE_CHECKING:
    import pandas as pd

TYPED_ENDINGS = (".dta", ".parquet", ".xlsx", ".xls", ".ods", ".rds", ".rdata", ".rda")


class MissingColumnError(InputError):
    pass


@dataclass(frozen=True, eq=False)
class Sheet:
    """`separator` is None where numbers were stored as numbers, and cannot be ambiguous."""

    file: str
    rows: Ints | range
    columns: dict[str, Column]
    separator: str | None = None
    notes: list[str] = field(default_factory=list)

    def error(self, position: int, cause: str) -> InputError:
        return InputError(f"{self.file}, row {self.rows[position]}: {cause}")

    def faults(self, faulty: Bools, cause: Callable[[int], str]) -> list[str]:
        """One message for a kind of fault, if any row has it: the first row, and how many."""
        if not (count := int(faulty.sum())):
            return []
        first = int(faulty.argmax())
        more = f" {counted(count - 1, 'more row')} like it." if count > 1 else ""
        return [f"{self.error(first, cause(first))}{more}"]

    def refuse(self, faulty: Bools, cause: Callable[[int], str]) -> None:
        for message in self.faults(faulty, cause):
            raise InputError(message)

    def note(self, text: str) -> None:
        if (message := f"{self.file}: {text}") not in self.notes:
            self.notes.append(message)
            warn(message)


def counted(count: float, thing: str) -> str:
    return f"{int(count):,} {thing}{'' if count == 1 else 's'}"


def read_sheet(file: RawFile, needed: Sequence[str], encoding: str | None = None) -> Sheet:
    return make_sheet(read_grid(file, needed, encoding), needed)


def read_grid(file: RawFile, needed: Sequence[str], encoding: str | None = None) -> Grid:
    ending = "." + str(file).lower().rpartition(".")[2]
    if ending not in TYPED_ENDINGS:
        return read_delimited(file, needed, encoding)
    from mfdiffusion.data.formats.typed import read_typed  # pandas is slow to import.

    return read_typed(file, ending, needed)


def sheet_from_frame(frame: "pd.DataFrame", name: str, needed: Sequence[str]) -> Sheet:
    from mfdiffusion.data.formats.typed import frame_grid

    return make_sheet(frame_grid(frame, name, needed), needed)


def make_sheet(grid: Grid, needed: Sequence[str], only_needed: bool = False) -> Sheet:
    keys = list(map(column_key, grid.header))
    require_columns(grid.file, keys, needed)
    filled = np.zeros(len(grid.rows), bool)
    for column in grid.columns:
        filled |= ~column.is_empty()
    if not filled.any():
        raise InputError(f"{grid.file}: has a header but no rows.")
    whole = filled.all()
    sheet = Sheet(
        grid.file, grid.rows if whole else np.asarray(grid.rows)[filled], {}, grid.separator
    )
    for number, (key, column) in enumerate(zip(keys, grid.columns, strict=True), 1):
        column = column if whole else column.take(filled)
        if (only_needed and key not in needed) or (not key and column.is_empty().all()):
            continue
        if not key and all(re.fullmatch("[0-9]+", cell) for cell in column.texts) and number == 1:
            sheet.note("left out the first column, which has no name, as a saved row index.")
        elif not key:
            raise InputError(f"{grid.file}: column {number} has values but no name.")
        elif key in sheet.columns:
            raise InputError(f"{grid.file}: two columns are named {key}.")
        else:
            sheet.columns[key] = column
    return sheet


def require_columns(file: str, names: Iterable[str], needed: Sequence[str]) -> None:
    names = [name for name in names if name]
    if missing := [name for name in dict.fromkeys(needed) if name not in names]:
        others = [name for name in names if name not in needed]
        nearest = {name: difflib.get_close_matches(name, others, 3, 0.5) for name in missing}
        hints = "".join(
            f" Nearest to {name}: {', '.join(close)}." for name, close in nearest.items() if close
        )
        listed = ", ".join(names)
        shown = listed if len(listed) <= 200 else f"{listed[:200].rpartition(',')[0]}, ..."
        raise MissingColumnError(
            f"{file}: the header lacks {', '.join(missing)}.{hints} It has: {shown}."
        )
