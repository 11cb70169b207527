"""A user's table from any format, with named columns and the places that messages give."""

import difflib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

import numpy as np

from mfdiffusion.core.arrays import Bools, Ints
from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats.column import Column, column_key
from mfdiffusion.importing.formats.frames import frame_grid
from mfdiffusion.importing.formats.grid import Grid, Wanted
from mfdiffusion.importing.formats.known import read_grid
from mfdiffusion.importing.formats.workbook import NOT_CALCULATED
from mfdiffusion.importing.inventory import RawFile

if TYPE_CHECKING:
    import pandas as pd

# #N/A is not among them: it is how a spreadsheet says that a value is missing.
SPREADSHEET_ERRORS = (
    "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#CALC!", "#ERROR!",
    NOT_CALCULATED,
)  # fmt: skip
# What Survey Solutions exports, in every format, for a question that was left unanswered.
UNANSWERED = r"^(-999999999([.,]0+)?|##N/A##)$"
# Below these headings, Qualtrics puts the same in words, in its row of question texts.
QUALTRICS_HEADINGS = {"startdate": "start_date", "responseid": "response_id"}


class MissingColumnError(InputError):
    pass


@dataclass(frozen=True, eq=False)
class Sheet:
    """Columns by their keys. `notes` collects all that is changed or left out as it is read.

    `separator` is None where numbers were stored as numbers, and cannot be ambiguous.
    """

    file: str
    rows: Ints | range
    columns: dict[str, Column]
    separator: str | None = None
    notes: list[str] = field(default_factory=list)
    is_quiet: bool = False

    def error(self, position: int, cause: str) -> InputError:
        return InputError(f"{self.file}, row {self.rows[position]}: {cause}")

    def faults(self, faulty: Bools, cause: Callable[[int], str]) -> list[str]:
        """One message for a kind of fault, if any row has it: the first row, and how many."""
        count = int(faulty.sum())
        if not count:
            return []
        first = int(faulty.argmax())
        more = f" {counted(count - 1, 'more row')} like it." if count > 1 else ""
        return [f"{self.error(first, cause(first))}{more}"]

    def refuse(self, faulty: Bools, cause: Callable[[int], str]) -> None:
        """Raise the message of `faults`, if there is one."""
        if faulty.any():
            raise InputError(self.faults(faulty, cause)[0])

    def quietly(self) -> "Sheet":
        """For a reading whose notes are not to be shown or kept."""
        return replace(self, notes=[], is_quiet=True)

    def note(self, text: str) -> None:
        """Keep a note for the record and, unless the sheet is quiet, print it. Each only once."""
        message = f"{self.file}: {text}"
        if message not in self.notes:
            self.notes.append(message)
            if not self.is_quiet:
                warn(message)


def read_sheet(file: RawFile, needed: Sequence[str], encoding: str | None = None) -> Sheet:
    return make_sheet(read_grid(file, Wanted(needed, encoding)), needed)


def sheet_from_frame(frame: "pd.DataFrame", name: str, needed: Sequence[str]) -> Sheet:
    return make_sheet(frame_grid(frame, name, Wanted(needed)), needed)


def make_sheet(grid: Grid, needed: Sequence[str], only_needed: bool = False) -> Sheet:
    """Name the columns, drop rows that hold no data, and check that the needed ones are sound."""
    require_columns(grid.file, grid.keys, needed)
    filled = np.zeros(len(grid.rows), bool)
    for column in grid.columns:
        filled |= ~column.is_empty()
    headings = _extra_header_rows(grid)
    filled[:headings] = False
    if not filled.any():
        raise InputError(f"{grid.file}: has a header but no rows.")
    is_whole = filled.all()
    rows = grid.rows if is_whole else np.asarray(grid.rows)[filled]
    sheet = Sheet(grid.file, rows, {}, grid.separator)
    for note in grid.notes:
        sheet.note(note)
    if headings:
        sheet.note(f"left out {counted(headings, 'row')} of Qualtrics' headings below the header.")
    for number, (key, column) in enumerate(zip(grid.keys, grid.columns, strict=True), 1):
        if key in needed or not only_needed:
            _add_column(sheet, number, key, column if is_whole else column.take(filled))
    for name in needed:
        require_readable(sheet, name)
    return sheet


def require_columns(file: str, names: Iterable[str], needed: Sequence[str]) -> None:
    """Refuse a header that lacks a needed column, and suggest the nearest names."""
    names = [name for name in names if name]
    missing = [name for name in dict.fromkeys(needed) if name not in names]
    if not missing:
        return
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


def require_readable(sheet: Sheet, name: str) -> None:
    """Refuse a column that could not be read, or that holds a spreadsheet's errors."""
    column = sheet.columns[name]
    if column.unreadable:
        raise InputError(f"{sheet.file}: {name} is {column.unreadable}, which cannot be read.")

    def cause(position: int) -> str:
        if column[position] == NOT_CALCULATED:
            return f"{name} is a formula without a value. Open the workbook, and save it again."
        return f"{name} is {column[position]!r}, the error of a formula. Mend it, or empty it."

    sheet.refuse(column.is_among(SPREADSHEET_ERRORS), cause)


def _add_column(sheet: Sheet, number: int, key: str, column: Column) -> None:
    if key in sheet.columns:
        raise InputError(f"{sheet.file}: two columns are named {key}.")
    if key:
        if (is_unanswered := column.matches(UNANSWERED)).any():
            column = replace(column, unknown=column.unknown | set(column.take(is_unanswered).texts))
        sheet.columns[key] = column
    elif number == 1 and column.matches("^[0-9]+$").all():
        sheet.note("left out the first column, which has no name, as a saved row index.")
    elif not column.is_empty().all():
        raise InputError(f"{sheet.file}: column {number} has values but no name.")


def _extra_header_rows(grid: Grid) -> int:
    """How many rows of question texts and import ids Qualtrics has put below the header."""
    if not len(grid.rows):
        return 0
    for row in range(min(len(grid.rows), 2)):
        if any(column[row].replace(" ", "").startswith('{"ImportId":') for column in grid.columns):
            return row + 1
    for key, column in zip(grid.keys, grid.columns, strict=True):
        if key in QUALTRICS_HEADINGS and column_key(column[0]) in (key, QUALTRICS_HEADINGS[key]):
            return 1
    return 0
