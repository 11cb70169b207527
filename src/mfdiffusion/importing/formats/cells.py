"""The columns of a sheet as ids, flags and numbers."""

import re
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import Column, is_missing
from mfdiffusion.importing.formats.labels import NO_ANSWER_CELL, as_ids, as_values
from mfdiffusion.importing.formats.sheet import Sheet

FLAGS = dict.fromkeys(["1", "true", "t", "yes", "y"], True)
FLAGS |= dict.fromkeys(["0", "false", "f", "no", "n"], False)
MAX_WHOLE = 2**31
PLAIN = r"^(-?[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?)?$"
# So many cells that fit both decimal marks outweigh one that fits only one.
CELLS_A_WITNESS = 20
AMBIGUOUS = (
    "which may mean {point:g} or {comma:g}. Save the file with commas between columns, decimal "
    "points and no thousands separators."
)
Readings = dict[str, float]


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of two before the last three are the Indian way: 12,34,567.
    whole = (
        rf"(\d+|[1-9]\d{{0,2}}([{group} '\u202f\u2019]\d{{2,3}})*[{group} '\u202f\u2019]\d{{3}})"
    )
    return re.compile(rf"[+-]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][+-]?\d+)?")


PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def ids(sheet: Sheet, name: str) -> Array:
    """Each row's id, as text."""
    require_ids(sheet, name)
    return as_ids(sheet.columns[name]).cells()


def require_ids(sheet: Sheet, name: str) -> None:
    """Refuse ids that are empty or declared missing. A household may well be called NA."""
    column = sheet.columns[name]
    sheet.refuse(column.is_among(["", *column.unknown]), lambda _: f"{name} is missing.")


def flags(sheet: Sheet, name: str, missing: float | None = None) -> Floats:
    """Each row's 0 or 1. A missing value is an error, unless `missing` replaces it."""
    values = numbers(sheet, name, missing)
    other = (values != 0) & (values != 1) & ~np.isnan(values)
    sheet.refuse(other, lambda at: f"{name} is {sheet.columns[name][at]!r}, not 0 or 1.")
    return values


def whole_numbers(sheet: Sheet, name: str, missing: float | None = None) -> Ints:
    values = numbers(sheet, name, missing)
    other = (values % 1 != 0) | (values < 0) | (values > MAX_WHOLE)
    sheet.refuse(
        other, lambda at: f"{name} is {sheet.columns[name][at]!r}, not a whole number from 0."
    )
    return values.astype(np.int64)


def numbers(sheet: Sheet, name: str, missing: float | None = None) -> Floats:
    """Each row's number, with 1 and 0 for yes and no.

    A missing value is an error, unless `missing` replaces it.
    """
    column = as_values(sheet, name, levels=False)
    if has_bare_numbers(sheet, column):
        empty = pc.equal(column.distinct, "")
        values = pc.if_else(empty, "nan", column.distinct).cast(pa.float64()).to_numpy().copy()
        absent, causes = np.isnan(values), {"not a number.": np.isinf(values)}
    else:
        values, absent, causes = _parse(sheet, name, column)
    faults = []
    for cause, faulty in causes.items():
        faults += sheet.faults(faulty[column.codes], partial(_describe, name, column, cause))
    if missing is None:
        faults += sheet.faults(absent[column.codes], lambda at: _missing(name, column[at]))
    if faults:
        raise InputError("\n".join(faults))
    return np.where(absent, np.nan if missing is None else missing, values)[column.codes]


def has_bare_numbers(sheet: Sheet, column: Column) -> bool:
    """Whether every cell is empty or a number as a program writes it, and needs no parsing."""
    pattern = r"^(-?[0-9]+)?$" if sheet.separator == ";" else PLAIN
    matches = pc.match_substring_regex(column.distinct, pattern)
    return bool(pc.all(matches, min_count=0).as_py())  # So also for a column without rows.


def is_no_number(cell: str) -> bool:
    """Whether the cell is empty, or says in words that the answer is not known."""
    return is_missing(cell) or bool(NO_ANSWER_CELL.fullmatch(cell))


def readings(cell: str) -> Readings:
    """The cell's value under each decimal mark that it fits."""
    if cell.casefold() in FLAGS:
        return dict.fromkeys(PATTERNS, float(FLAGS[cell.casefold()]))
    text = cell.replace("\u2212", "-")
    return {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", "."))
        for mark, pattern in PATTERNS.items()
        if pattern.fullmatch(text)
    }


def _parse(sheet: Sheet, name: str, column: Column) -> tuple[Floats, Bools, dict[str, Bools]]:
    """For each distinct cell: its value, whether it is missing, and each kind of fault."""
    options = list(map(readings, column.texts))
    marks = _decimal_marks(sheet, name, column, options)
    possible = [{each[mark] for mark in marks if mark in each} for each in options]
    values = np.array([min(each, default=np.nan) for each in possible])
    absent = np.array([is_no_number(cell) for cell in column.texts])
    fits, count = np.array(list(map(bool, options))), np.array(list(map(len, possible)))
    causes = {
        "not a number.": ~fits & ~absent | np.isinf(values),
        AMBIGUOUS: count > 1,
        "but other rows use another decimal mark.": fits & (count == 0),
        "which looks like several codes. Give each its own column of 0 and 1.": (
            _lists_of_codes(sheet, name, column, fits)
        ),
    }
    return values, absent, causes


def _decimal_marks(sheet: Sheet, name: str, column: Column, options: list[Readings]) -> list[str]:
    """The marks that the column may use: one, or both if too little settles it."""
    if sheet.separator != ";" and not any("," in cell for cell in column.texts):
        return ["."]
    decisive = np.array([len(each) == 1 for each in options])
    doubtful = np.array([len(set(each.values())) > 1 for each in options])
    witnesses, doubts = column.counts[decisive].sum(), column.counts[doubtful].sum()
    if not witnesses or CELLS_A_WITNESS * witnesses < doubts:
        return list(PATTERNS)
    witness, doubt = int(decisive.argmax()), int(doubtful.argmax())
    (mark,) = options[witness]
    if witnesses < doubts:
        example = f"{column.texts[doubt]!r} as {options[doubt][mark]:g}"
        sheet.note(f"{name} has {column.texts[witness]!r}, so is read with {example}.")
    return [mark]


def _lists_of_codes(sheet: Sheet, name: str, column: Column, fits: Bools) -> Bools:
    """Which distinct cells are several codes, such as '101 102', and not one number, 101,102."""
    spaced = fits & np.array([" " in cell for cell in column.texts])
    parts = [column.texts[at].split() for at in np.flatnonzero(spaced)]
    if not parts:
        return spaced
    firsts = {each[0] for each in parts} | set(column.texts)
    later = {part for each in parts for part in each[1:]}
    all_codes = all(re.fullmatch("[1-9][0-9]{2}", part) for each in parts for part in each)
    if all_codes and 2 * len(later & firsts) >= len(later):
        return np.asarray(spaced)
    sheet.note(f"{name} is read with spaces between thousands, as in {' '.join(parts[0])!r}.")
    return np.zeros_like(spaced)


def _describe(name: str, column: Column, cause: str, position: int) -> str:
    options = readings(cell := column[position])
    return f"{name} is {cell!r}, " + cause.format(point=options.get("."), comma=options.get(","))


def _missing(name: str, cell: str) -> str:
    return f"{name} is missing" + (f" ({cell!r})." if cell else ".")
