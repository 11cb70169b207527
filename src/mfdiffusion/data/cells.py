"""The columns of a sheet as ids, flags and numbers."""

import re

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.data.sheet import Sheet

MISSING = frozenset(["", ".", "-", "na", "n/a", "#n/a", "nan", "null", "none", "<na>"])
FLAGS = dict.fromkeys(["1", "true", "t", "yes", "y"], True)
FLAGS |= dict.fromkeys(["0", "false", "f", "no", "n"], False)
MAX_WHOLE = 2**31


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    # Groups of two before the last three are the Indian way: 12,34,567.
    whole = (
        rf"(\d+|[1-9]\d{{0,2}}([{group} '\u202f\u2019]\d{{2,3}})*[{group} '\u202f\u2019]\d{{3}})"
    )
    return re.compile(rf"[+-]?({whole}([{decimal}]\d*)?|[{decimal}]\d+)([eE][+-]?\d+)?")


PATTERNS = {".": _number_pattern(".", ","), ",": _number_pattern(",", ".")}


def is_missing(cell: str) -> bool:
    return cell.casefold() in MISSING


def is_free_text(sheet: Sheet, column: str) -> bool:
    """Names or remarks: no numbers, and too few or too many different values for a category."""
    filled = [cell for cell in sheet.columns[column] if not is_missing(cell)]
    distinct = set(filled)
    if not filled or any(re.search(r"^\W*\d", cell) or _readings(cell) for cell in distinct):
        return False
    return (
        len(distinct) == 1 or len(distinct) > len(filled) / 2 or len(filled) < len(sheet.rows) / 2
    )


def ids(sheet: Sheet, column: str) -> list[str]:
    """Only an empty id is missing: a household may well be called NA."""
    values = sheet.columns[column]
    if "" in values:
        raise sheet.error(values.index(""), f"{column} is missing.")
    return values


def flags(sheet: Sheet, column: str) -> Bools:
    values = numbers(sheet, column)
    for position in np.flatnonzero((values != 0) & (values != 1))[:1]:
        raise sheet.error(position, f"{column} is {sheet.columns[column][position]!r}, not 0 or 1.")
    return np.asarray(values == 1)


def whole_numbers(sheet: Sheet, column: str, missing: float | None = None) -> Ints:
    values = numbers(sheet, column, missing)
    for position in np.flatnonzero((values % 1 != 0) | (values < 0) | (values > MAX_WHOLE))[:1]:
        cell = sheet.columns[column][position]
        raise sheet.error(position, f"{column} is {cell!r}, not a whole number from 0.")
    return values.astype(np.int64)


def numbers(sheet: Sheet, column: str, missing: float | None = None) -> Floats:
    """Yes and no count as 1 and 0. A missing value is an error, unless `missing` replaces it."""
    cells = sheet.columns[column]
    readings = {cell: _readings(cell) for cell in dict.fromkeys(cells)}
    marks = _decimal_marks(sheet, readings)
    value = {}
    for cell, options in readings.items():
        possible = {options[mark] for mark in marks if mark in options}
        if is_missing(cell) and missing is not None:
            value[cell] = missing
        elif len(possible) == 1 and np.isfinite(min(possible)):
            value[cell] = possible.pop()
        else:
            raise sheet.error(cells.index(cell), _fault(column, cell, options, len(possible)))
    return np.array([value[cell] for cell in cells], dtype=float)


def _readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that it fits."""
    if cell.casefold() in FLAGS:
        return dict.fromkeys(PATTERNS, float(FLAGS[cell.casefold()]))
    text = cell.replace("\u2212", "-")
    return {
        mark: float(re.sub(rf"[^\d{mark}eE+-]", "", text).replace(",", "."))
        for mark, pattern in PATTERNS.items()
        if pattern.fullmatch(text)
    }


def _decimal_marks(sheet: Sheet, readings: dict[str, dict[str, float]]) -> list[str]:
    """The marks that the column may use: one, or both if nothing settles it."""
    decisive = [next(iter(options)) for options in readings.values() if len(options) == 1]
    if decisive:
        return decisive[:1]
    if sheet.separator != ";" and not any("," in cell for cell in readings):
        return ["."]
    return list(PATTERNS)


def _fault(column: str, cell: str, options: dict[str, float], possible: int) -> str:
    if is_missing(cell):
        return f"{column} is missing" + (f" ({cell!r})." if cell else ".")
    if possible > 1:
        return (
            f"{column} is {cell!r}, which may mean {options['.']:g} or {options[',']:g}. Save the "
            "file with commas between columns, decimal points and no thousands separators."
        )
    if options and not possible:
        return f"{column} is {cell!r}, but the rows above use another decimal mark."
    return f"{column} is {cell!r}, not a number."
