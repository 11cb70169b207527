"""Telling which of a table's further columns are numbers or categories, and which are neither."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
import pyarrow.compute as pc

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.errors import Faults, InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import Column, is_missing
from mfdiffusion.importing.formats.labels import answer_labels, as_values
from mfdiffusion.importing.formats.sheet import Sheet, require_readable
from mfdiffusion.importing.formats.text import NUMBER
from mfdiffusion.importing.survey.typed_tables import ColumnType
from mfdiffusion.villages.coding import Covariate
from mfdiffusion.villages.names import natural_order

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
NO_ANSWER_CODES = (
    -9, -66, -77, -88, -97, -98, -99, -666, -777, -888, -997, -998, -999, -9999,
    77, 88, 97, 98, 99, 777, 888, 997, 998, 999, 9998, 9999, 99999, 999999,
)  # fmt: skip
ROWS_TO_TELL_A_COUNTER = 20


class Kind(StrEnum):
    """What a column holds, in the words of a note."""

    NUMBER = "number"
    CATEGORY = "category"
    ROW_INDEX = "a saved row index"
    SPARSE = "mostly empty numbers"
    DATES = "dates"
    TEXT = "text"
    EMPTY = "empty"
    UNREADABLE = "unreadable"


@dataclass(frozen=True, eq=False)
class Traits:
    """Columns as numbers with NaN for missing, or as levels with ''. The `used` are covariates.

    `codes` has, for each category of two value labels, the number that each label stood for.
    """

    values: dict[str, Array]
    used: list[str]
    codes: dict[str, dict[str, float]]


def read_traits(
    sheet: Sheet,
    names: Sequence[str],
    chosen: bool,
    types: Mapping[str, ColumnType] | None = None,
) -> Traits:
    """Read the named columns. Those that are no numbers or categories are left out, with a note.

    If the user has `chosen` them, they are refused instead. `types` are those that `import` found.
    """
    values, used, codes, faults = {}, [], {}, Faults()
    left_out: dict[Kind, list[str]] = {}
    for name in names:
        column, stated = as_values(sheet, name), (types or {}).get(name)
        kind = _stated_kind(sheet, column, stated) or _kind(sheet, name, column, chosen)
        with faults:
            if chosen or kind in (Kind.NUMBER, Kind.CATEGORY):
                require_readable(sheet, name)
            if kind == Kind.NUMBER:
                values[name] = cells.numbers(sheet, name, missing=np.nan)
                _note_likely_codes(sheet, name, values[name])
            elif kind in (Kind.CATEGORY, Kind.TEXT) and len(_levels(column)) <= MAX_LEVELS:
                values[name] = _as_levels(column)  # Another fit's category may have one level here.
                pair = stated.codes if stated else _two_codes(sheet.columns[name])
                if pair:
                    codes[name] = pair
            if kind in (Kind.NUMBER, Kind.CATEGORY):
                used.append(name)
            elif chosen:
                limit = f", or has more than {MAX_LEVELS} levels" if kind == Kind.TEXT else ""
                raise InputError(
                    f"{sheet.file}: {name} cannot be a covariate: it is {kind}{limit}."
                )
            else:
                left_out.setdefault(kind, []).append(name)
    faults.raise_any()
    for kind, columns in left_out.items():
        sheet.note(f"left out as {kind}, not covariates: {', '.join(columns)}.")
    return Traits(values, sorted(used), codes)


def learn_coding(sheet: Sheet, traits: Traits) -> tuple[Covariate, ...]:
    """How each covariate becomes terms of the logit: its fill, or its levels and their base."""
    coding = []
    for name in traits.used:
        learn = _category if traits.values[name].dtype == object else _number
        coding.append(learn(sheet, name, traits.values[name]))
    terms = sum(max(1, len(each.levels) - 1) + each.has_missing for each in coding)
    if terms > MAX_TERMS or terms * len(sheet.rows) > MAX_VALUES:
        raise InputError(
            f"{sheet.file}: its {terms:,} covariates are past the limit of {MAX_TERMS}, or of "
            f"{MAX_VALUES:,} values in all. Choose some with --covariates."
        )
    return tuple(coding)


def _stated_kind(sheet: Sheet, column: Column, stated: ColumnType | None) -> Kind | None:
    """What `import` found, unless the user has since put something else in the column."""
    if stated is None or column.is_empty().all():
        return None
    if not stated.levels:
        return (
            Kind.NUMBER
            if cells.has_bare_numbers(sheet, column) and not column.categorical
            else None
        )
    is_same = column.is_among(stated.levels).any() and len(_levels(column)) <= MAX_LEVELS
    return Kind.CATEGORY if is_same else None


def _kind(sheet: Sheet, name: str, column: Column, chosen: bool) -> Kind:
    """Judge a column by its cells. A `chosen` one is a covariate if it possibly can be."""
    if column.unreadable:
        return Kind.UNREADABLE
    if cells.has_bare_numbers(sheet, column):
        # Plain numbers stay in Arrow: as Python's text, a large table's would fill the memory.
        absent = np.array(pc.equal(column.distinct, ""))
        numeric = ~absent
    else:
        absent = np.array([is_missing(cell) for cell in column.texts])
        numeric = np.array([bool(cells.readings(cell)) for cell in column.texts])
    rows, levels = len(column), int((~absent).sum())
    filled, numbers = int(column.counts[~absent].sum()), int(column.counts[numeric].sum())
    if not filled:
        return Kind.EMPTY
    is_few = levels <= MAX_LEVELS and (chosen or levels > 1)
    if column.categorical and (levels > 2 or numbers < filled):
        return Kind.CATEGORY if is_few else Kind.TEXT
    if not chosen and REMARK_NAME.search(name) and numbers < rows:
        return Kind.TEXT
    if numbers == filled:
        if not chosen and numbers == rows and _is_row_index(sheet, name, column):
            return Kind.ROW_INDEX
        return Kind.NUMBER if chosen or 2 * filled >= rows else Kind.SPARSE
    dated = np.array([bool(DATE.fullmatch(cell)) for cell in column.texts]) & ~numeric
    if 2 * column.counts[dated].sum() > filled:
        return Kind.DATES
    if not chosen and 2 * filled < rows:
        return Kind.TEXT
    if _is_mostly_numbers(column, numeric, absent):
        return Kind.NUMBER  # With slips, which reading it reports.
    return Kind.CATEGORY if is_few and (chosen or levels <= filled / 2) else Kind.TEXT


def _is_mostly_numbers(column: Column, numeric: Array, absent: Array) -> bool:
    """Whether half of the answers are in digits. Beside other words, yes and no are levels."""
    in_digits = numeric & np.array([not cell.isalpha() for cell in column.texts])
    is_answer = ~absent & np.array([not cells.is_no_number(cell) for cell in column.texts])
    if is_answer.any() and numeric[is_answer].all():
        return True
    return bool(2 * column.counts[in_digits].sum() >= column.counts[~absent].sum())


def _is_row_index(sheet: Sheet, name: str, column: Column) -> bool:
    """By its name, or because it numbers the rows. Their order plays no part."""
    if not column.matches("^[0-9]{1,9}$").all():
        return False
    values = column.distinct.cast("int64").to_numpy()[column.codes]
    numbers_rows = values.min() <= 1 and (np.diff(np.sort(values)) == 1).all()
    if INDEX_NAME.fullmatch(name) or (numbers_rows and len(values) >= ROWS_TO_TELL_A_COUNTER):
        return True
    is_first = name == "index" or list(sheet.columns).index(name) < 2
    if not (is_first and MAYBE_INDEX_NAME.fullmatch(name)):
        return False
    within_village = sheet.columns["village"].codes.astype(np.int64) << 32 | values
    return len(np.unique(within_village)) == len(values)


def _two_codes(column: Column) -> dict[str, float]:
    labels = answer_labels(column)
    if len(labels) != 2 or not all(map(NUMBER.fullmatch, labels)):
        return {}
    return {label: float(code) for code, label in labels.items()}


def _note_likely_codes(sheet: Sheet, name: str, values: Array) -> None:
    """Point out values such as -99 or 999 that lie apart from all others."""
    is_code = np.isin(values, NO_ANSWER_CODES)
    others = values[~is_code & ~np.isnan(values)]
    if not len(others):
        return
    is_below, is_above = (values < 0) & (others.min() >= 0), values > 3 * abs(others).max()
    apart = values[is_code & (is_below | is_above)]
    if len(apart):
        sheet.note(
            f"{name} is {apart.min():g} or the like in {counted(len(apart), 'row')}, and used so. "
            "If that means missing, import with --unknown, or leave the cells empty."
        )


def _levels(column: Column) -> list[str]:
    return [cell for cell in column.texts if not is_missing(cell)]


def _as_levels(column: Column) -> Array:
    """Each row's level, or '' if it is missing.

    OBC and obc are one level, spelled as most rows do. Beside other words, None is a level too.
    """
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
