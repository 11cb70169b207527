"""Stata and SPSS files, with their value labels, declared missing values and dates."""

import codecs
import io
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from datetime import date, timedelta
from functools import partial
from typing import Any

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import EXACT_BELOW, Column, as_text, from_series, stacked
from mfdiffusion.importing.formats.grid import Grid, Wanted, require_size
from mfdiffusion.importing.formats.text import NUMBER
from mfdiffusion.importing.inventory import RawFile

# pyreadstat makes an object of every cell, so a long file is read in blocks.
BLOCK_CELLS = 5_000_000
STATA_EPOCH, SPSS_EPOCH = date(1960, 1, 1), date(1582, 10, 14)
SECONDS_A_DAY = 86_400
FLOAT_BYTES = {"float": 4, "double": 8}
# Among dates, such as -98 is a code that nobody labelled, and no day before the epoch.
NEGATIVE_CODE = re.compile(r"-([1-9]|6{2,}|7{2,}|8{2,}|9+[6-9])")
# The header of Stata 14 and later, or SPSS's record of the encoding.
DECLARES_UTF8 = re.compile(
    rb"\A<stata_dta><header><release>(11[89]|12)|\x14\0\0\0\x01\0\0\0\x05\0\0\0(?i:UTF-8)"
)
# pyreadstat has one kind of error for all faults. These words are in those about text.
OF_ENCODING = re.compile("convert|encoding|character set", re.IGNORECASE)


def read_stata_tables(file: RawFile, wanted: Wanted) -> list[Grid]:
    import pyreadstat

    return [_read(file, wanted, pyreadstat.read_dta, "a Stata file")]


def read_spss_tables(file: RawFile, wanted: Wanted) -> list[Grid]:
    import pyreadstat

    return [_read(file, wanted, pyreadstat.read_sav, "an SPSS file")]


def _read(file: RawFile, wanted: Wanted, reader: Callable[..., Any], kind: str) -> Grid:
    import pyreadstat

    content = file.read()

    def read(encoding: str | None, **options: Any) -> Any:
        options |= {"user_missing": True, "disable_datetime_conversion": True}
        return reader(io.BytesIO(content), encoding=encoding, **options)

    for encoding in _encodings(file, content, wanted.encoding):
        try:
            return _read_blocks(file, partial(read, encoding))
        except (UnicodeDecodeError, pyreadstat.ReadstatError, pyreadstat.PyreadstatError) as error:
            if not isinstance(error, UnicodeDecodeError) and not OF_ENCODING.search(str(error)):
                raise InputError(f"{file}: not {kind}, or cut short.") from None
    tried = wanted.encoding or "the encoding that it declares or that its version implies"
    raise InputError(
        f"{file}: its text is not in {tried}. Name the right one (such as utf-8 or cp1252) with "
        "--encoding."
    )


def _encodings(file: RawFile, content: bytes, given: str | None) -> list[str | None]:
    """Those to try in turn, with None for the file's own.

    Wrong bytes seldom pass for UTF-8, whereas any pass for a code page. So the user's word
    overrules a file's code page at once, and its UTF-8 only if that fails.
    """
    if not given:
        return [None]
    try:
        spellings = dict.fromkeys([codecs.lookup(given).name.removesuffix("-sig"), given])
    except LookupError:
        raise InputError(f"{file}: {given!r} is not the name of an encoding.") from None
    return [None, *spellings] if DECLARES_UTF8.search(content) else [*spellings]


def _read_blocks(file: RawFile, read: Callable[..., Any]) -> Grid:
    _, about = read(metadataonly=True)
    names = about.column_names
    require_size(file, about.number_rows or 0, len(names))
    block_rows, rows = BLOCK_CELLS // max(len(names), 1) + 1, 0
    blocks: dict[str, list[Column]] = {name: [] for name in names}
    while True:
        frame, about = read(row_offset=rows, row_limit=block_rows)
        for name in names:
            blocks[name].append(_with_meanings(from_series(frame[name]), name, about))
        rows += len(frame)
        require_size(file, rows, len(names))
        if len(frame) < block_rows:
            break
    return Grid(str(file), names, [stacked(blocks[name]) for name in names], range(1, rows + 1))


def _with_meanings(column: Column, name: str, about: Any) -> Column:
    """Add what pyreadstat's metadata says of the column, and spell out its dates."""
    is_text = about.readstat_variable_types[name] == "string"

    def as_cell(code: Any) -> str:
        """Stata's missing values .a to .z come as bare letters."""
        return f".{code}" if isinstance(code, str) and not is_text else as_text(code)

    tags = {tag: as_cell(tag) for tag in about.missing_user_values.get(name, ())}
    column = column.renamed(tags)
    unknown = set(tags.values())
    for span in about.missing_ranges.get(name, ()):
        unknown |= cells_within(column, span["lo"], span["hi"])
    labels = about.variable_value_labels.get(name, {})
    column = replace(
        column,
        labels={as_cell(code): as_text(label) for code, label in labels.items()},
        unknown=frozenset(unknown),
        exact_below=EXACT_BELOW.get(FLOAT_BYTES.get(about.readstat_variable_types[name], 0)),
    )
    spell = _date_speller(about.original_variable_types.get(name) or "")
    return column if is_text or spell is None else with_dates(column, spell)


def cells_within(column: Column, low: float | str, high: float | str) -> set[str]:
    """The cells in one of SPSS's ranges of missing values. For text, a range is one value."""
    if isinstance(low, str) or isinstance(high, str):
        return {as_text(low)}
    return {cell for cell in column.texts if NUMBER.fullmatch(cell) and low <= float(cell) <= high}


def with_dates(column: Column, spell: Callable[[float], str]) -> Column:
    """With each stored number as the date that `spell` makes of it. Codes stay as they are."""
    dates = {}
    for cell in column.texts:
        is_code = cell in column.labels or cell in column.unknown or NEGATIVE_CODE.fullmatch(cell)
        if cell and not is_code:
            with suppress(OverflowError, ValueError):  # The number stays, and is refused if used.
                dates[cell] = spell(float(cell))
    return column.renamed(dates)


def _date_speller(display: str) -> Callable[[float], str] | None:
    """What turns a stored number into an ISO date, if the display format is one of dates."""
    if stata := re.match(r"%-?(?:t([cCdwmqh])|d)", display):
        return partial(_stata_date, stata[1] or "d")
    if spss := re.match(r"[AEJS]?DATE|YMDHMS|WKYR|MOYR|QYR", display):
        return partial(_spss_date, spss[0])
    return None  # Stata's %ty holds the year itself.


def _stata_date(unit: str, count: float) -> str:
    if unit in "cC":
        return str(STATA_EPOCH + timedelta(days=count // (1000 * SECONDS_A_DAY)))
    if unit == "d":
        return str(STATA_EPOCH + timedelta(days=count // 1))
    years, part = divmod(int(count), {"w": 52, "m": 12, "q": 4, "h": 2}[unit])
    year = STATA_EPOCH.year + years
    if unit == "w":
        return str(STATA_EPOCH.replace(year=min(max(year, 1), 9999)) + timedelta(weeks=part))
    return f"{year}-{part + 1:02}" if unit == "m" else f"{year}-{unit.upper()}{part + 1}"


def _spss_date(display: str, seconds: float) -> str:
    if seconds < SECONDS_A_DAY:  # A code such as 0 or 99.
        return as_text(seconds)
    day = SPSS_EPOCH + timedelta(days=seconds // SECONDS_A_DAY)
    if display == "QYR":
        return f"{day.year}-Q{(day.month + 2) // 3}"
    return f"{day:%Y-%m}" if display == "MOYR" else str(day)
