"""Telling which of a table's further columns are numbers or categories, and which are neither."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.errors import Faults, InputError
from mfdiffusion.data.coding import Covariate
from mfdiffusion.data.formats import cells
from mfdiffusion.data.formats.column import Column, is_missing
from mfdiffusion.data.formats.labels import as_values
from mfdiffusion.data.formats.sheet import Sheet, counted
from mfdiffusion.data.names import natural_order

MAX_LEVELS = 30
MAX_TERMS = 200
MAX_VALUES = 10_000_000
# As pandas, R and Stata name a saved index. The last also name real covariates.
INDEX_NAME = re.compile(r"unnamed:_\d+(\.\d+)?|level_0|_index_level_\d+_|\.\.\.1|row_?names?|_n")
MAYBE_INDEX_NAME = re.compile(r"index|x(\.\d+)?|v1|row|column_?1")
REMARK_NAME = re.compile(r"(^|_)(remark|comment|note)s?(_|\d|$)")
DATE = re.compile(
    r"\d{4}[-/.]\d\d?([-/.]\d\d?)?([ T].*)?|\d\d?[-/.]\d\d?[-/.]\d{2,4}( .*)?|\d\d?:\d\d.*"
    r"|(\d\d?\W?)?(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\W*\d[\d, :]*",
    re.IGNORECASE,
)
NO_ANSWER_CODES = (-9, -66, -77, -88, -97, -98, -99, -666, -777, -888, -997, -998, -999, -9999)
ROWS_TO_TELL_A_COUNTER = 20
Traits = dict[str, Array]


def read_traits(sheet: Sheet, names: Sequence[str], chosen: bool) -> tuple[Traits, list[str]]:
    """Columns as numbers or as levels, and which are covariates: all, if the user `chosen` them."""
    traits, used, faults = {}, [], Faults()
    left_out: dict[str, list[str]] = {}
    for name in names:
        column = as_values(sheet, name)
        kind = _kind(sheet, name, column)
        if chosen and kind in ("a saved row index", "mostly empty numbers"):
            kind = "number"
        elif chosen and kind == "text" and len(_levels(column)) <= MAX_LEVELS:
            kind = "category"
        with faults:
            if kind == "number":
                traits[name] = cells.numbers(sheet, name, missing=np.nan)
            elif kind in ("category", "text") and len(_levels(column)) <= MAX_LEVELS:
                traits[name] = _as_levels(column)  # Another fit's category may have one level here.
            if kind in ("number", "category"):
                used.append(name)
            elif chosen:
                limit = f", or has more than {MAX_LEVELS} levels" if kind == "text" else ""
                raise InputError(
                    f"{sheet.file}: {name} cannot be a covariate: it is {kind}{limit}."
                )
            else:
                left_out.setdefault(kind, []).append(name)
    faults.raise_any()
    for kind, columns in left_out.items():
        sheet.note(f"left out as {kind}, not covariates: {', '.join(columns)}.")
    return traits, sorted(used)


def learn_coding(sheet: Sheet, traits: Traits, used: Sequence[str]) -> tuple[Covariate, ...]:
    coding = tuple(
        (_category if traits[name].dtype == object else _number)(sheet, name, traits[name])
        for name in used
    )
    terms = sum(max(1, len(each.levels) - 1) + each.has_missing for each in coding)
    if terms > MAX_TERMS or terms * len(sheet.rows) > MAX_VALUES:
        raise InputError(
            f"{sheet.file}: its {terms:,} covariates are past the limit of {MAX_TERMS}, or of "
            f"{MAX_VALUES:,} values in all. Choose some with --covariates."
        )
    return coding


def _kind(sheet: Sheet, name: str, column: Column) -> str:
    plain = cells.is_plain(sheet, column)
    # Plain numbers stay in Arrow: as Python's text, a large table's would fill the memory.
    absent = np.array(
        pc.equal(column.distinct, "") if plain else list(map(is_missing, column.texts))
    )
    filled, rows = int(column.counts[~absent].sum()), len(column)
    if not filled:
        return "empty"
    numeric = ~absent if plain else np.array([bool(cells.readings(c)) for c in column.texts])
    numbers, levels = int(column.counts[numeric].sum()), int((~absent).sum())
    if column.categorical and (levels > 2 or numbers < filled):
        return "category" if 1 < levels <= MAX_LEVELS else "text"
    if REMARK_NAME.search(name) and numbers < rows:
        return "text"
    if numbers == filled:
        if numbers == rows and _is_row_index(sheet, name, column):
            return "a saved row index"
        return "number" if 2 * filled >= rows else "mostly empty numbers"
    dated = np.array([bool(DATE.fullmatch(cell)) for cell in column.texts]) & ~numeric
    if 2 * column.counts[dated].sum() > filled:
        return "dates"
    if 2 * filled < rows:
        return "text"
    if 2 * numbers >= filled and not all(cell.isalpha() for cell in _levels(column)):
        return "number"  # With slips, which reading it reports.
    return "category" if 1 < levels <= min(MAX_LEVELS, filled / 2) else "text"


def _is_row_index(sheet: Sheet, name: str, column: Column) -> bool:
    if not pc.all(pc.match_substring_regex(column.distinct, "^[0-9]{1,9}$")).as_py():
        return False
    values = column.distinct.cast("int64").to_numpy()[column.codes]
    counts_rows = values[0] <= 1 and (np.diff(values) == 1).all()
    if INDEX_NAME.fullmatch(name) or (counts_rows and len(values) >= ROWS_TO_TELL_A_COUNTER):
        return True
    first = name == "index" or list(sheet.columns).index(name) < 2
    if not (first and MAYBE_INDEX_NAME.fullmatch(name)):
        return False
    within_village = sheet.columns["village"].codes.astype(np.int64) << 32 | values
    return len(np.unique(within_village)) == len(values)


def _levels(column: Column) -> list[str]:
    return [cell for cell in column.texts if not is_missing(cell)]


def _as_levels(column: Column) -> Array:
    """OBC and obc are one level, spelled as most rows do. Beside other words, None is one too."""
    spelling: dict[str, str] = {}
    for at in np.lexsort((np.array(column.texts), -column.counts)):
        spelling.setdefault(column.texts[at].casefold(), column.texts[at])
    kept = {
        key: "" if is_missing(key) and key != "none" else text for key, text in spelling.items()
    }
    return column.renamed({cell: kept[cell.casefold()] for cell in column.texts}).cells()


def _number(sheet: Sheet, name: str, values: Array) -> Covariate:
    absent = np.isnan(values)
    fill = float(np.sort(values[~absent]).mean())  # Sorted, so that the order of rows is moot.
    if absent.any():
        rows = f"{counted(absent.sum(), 'row')}, from row {sheet.rows[int(absent.argmax())]}"
        sheet.note(
            f"{name} is missing in {rows}: filled with its mean, {fill:.4g}, and given an "
            "indicator."
        )
    negative = values[values < 0]
    if len(negative) and np.isin(negative, NO_ANSWER_CODES).all():
        rows = counted(len(negative), "row")
        sheet.note(
            f"{name} is {negative[0]:g} or the like in {rows}, and used so. If that means missing, "
            "leave the cells empty."
        )
    return Covariate(name, fill, has_missing=bool(absent.any()))


def _category(sheet: Sheet, name: str, values: Array) -> Covariate:
    levels, counts = np.unique(values[values != ""], return_counts=True)
    base = levels[counts.argmax()]
    others = sorted(set(levels) - {base}, key=natural_order)
    absent = int((values == "").sum())
    gaps = f", and one for the {counted(absent, 'row')} where it is missing" if absent else ""
    sheet.note(
        f"{name} is a category: an indicator for each of {', '.join(others) or 'no level'} against "
        f"{base}{gaps}."
    )
    return Covariate(name, levels=(base, *others), has_missing=bool(absent))
