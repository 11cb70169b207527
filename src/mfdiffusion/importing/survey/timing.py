"""A survey's outcomes and dates: who adopted, in which period, and how many periods there were."""

import re
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import Column, as_text, is_missing, repeated
from mfdiffusion.importing.formats.dates import Span, parse_date
from mfdiffusion.importing.formats.labels import (
    NO_ANSWER_CELL,
    labels_in_use,
    note_cells,
    unknown_cells,
)
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.checks import Doubt, rows_by_village, timing_doubts
from mfdiffusion.importing.survey.ids import Roster, bare_id
from mfdiffusion.importing.survey.options import EARLIEST, Options, cells_with_codes
from mfdiffusion.importing.survey.periods import Calendar, Time, choose_calendar, parse_times
from mfdiffusion.villages.village import MAX_PERIODS

NEVER = re.compile(
    r"\b(never|not yet|non-?(adopter|member|user)s?)\b|(\bnot|n.t) (adopt|join|take|use|buy)",
    re.IGNORECASE,
)
BLANK = "blank"
CODE_ADVICE = "If that is a code, name it with --never or --unknown."


@dataclass(frozen=True, eq=False)
class Timing:
    """Each row's outcome and period of adoption, NaN where unknown; and each village's periods."""

    adopted: Floats | None
    period: Floats | None
    periods: Ints
    doubts: list[Doubt]


@dataclass(frozen=True, eq=False)
class Dates:
    """A column of adoptions. `column` has only its dates, and `times` says what each is."""

    column: Column
    times: dict[str, Time]
    is_never: Bools


def read_timing(sheet: Sheet, roster: Roster, options: Options) -> Timing:
    adopted = cells.flags(sheet, options.adopted, np.nan) if options.adopted else None
    if options.adoption_period:
        timing = _with_dates(sheet, roster, options, options.adoption_period, adopted)
    elif options.periods is None:
        raise InputError(
            f"{sheet.file}: without dates, --periods must say for how many periods the news "
            "spreads."
        )
    else:
        periods = _periods(sheet, roster, options, Calendar(), np.ones(len(roster.villages)))
        timing = Timing(adopted, None, periods, [])
    if timing.adopted is not None and (unknown := np.isnan(timing.adopted).sum()):
        sheet.note(f"the outcome is unknown in {counted(unknown, 'row')}, and left blank.")
    return timing


def rank_dates(sheet: Sheet, name: str, options: Options) -> Floats:
    """A number for each row that puts dates in order, and then unknown ones, never and blanks."""
    dates = _read_dates(sheet.quietly(), name, options, has_outcomes=bool(options.adopted))
    ticks = _ticks(dates.column, dates.times, Calendar("day"))
    is_blank = sheet.columns[name].is_among(list(filter(is_missing, sheet.columns[name].texts)))
    undated = np.nanmax(ticks) + np.select([is_blank, dates.is_never], [3, 2], 1)
    if options.adopted:  # A taker's blank is an unknown date.
        undated[cells.flags(sheet.quietly(), options.adopted, np.nan) == 1] = np.nanmax(ticks) + 1
    return np.where(np.isnan(ticks), undated, ticks)


def wave_periods(sheet: Sheet, roster: Roster, options: Options, name: str) -> tuple[Floats, Ints]:
    """The period of each row's wave; and each village's periods, by default up to its last wave."""
    column = _by_date_labels(sheet, name, sheet.columns[name])
    if len({re.sub("[0-9]+", "", text, count=1) for text in column.texts}) == 1:
        numbered = (re.fullmatch(r"[^\W\d]\D*([0-9]+)(_arm_1|\D*)", text) for text in column.texts)
        column = column.renamed(
            {each[0]: each[1] for each in numbered if each and not parse_date(each[0])}
        )
    times = parse_times(sheet, name, column, options.date_format)
    sheet.refuse(
        ~column.is_among(set(times) - column.unknown),
        lambda at: f"{name} is {column[at]!r}. A wave must be a whole number or a date.",
    )
    _require_one_kind(sheet, name, column, times)
    calendar = choose_calendar(sheet, name, list(times.values()), options.period_length)
    ticks = _ticks(column, times, calendar)
    start = _starts(sheet, roster, options, calendar, ticks, name)
    if options.start is None:
        start = np.minimum(start, ticks.min())  # A first wave may be numbered 0.
    period = calendar.period(ticks, start[roster.village])
    sheet.refuse(period < 1, lambda at: f"{name} is {column[at]!r}, before the start.")
    first = int(period.argmin())
    length = "" if calendar.unit == "number" else f" A period is {calendar}."
    sheet.note(f"{name} {column[first]} is period {period[first]:.0f}.{length}")
    if options.periods is not None:
        return period, _periods(sheet, roster, options, calendar, start)
    last = np.array([period[rows].max() for rows in rows_by_village(roster)])
    return period, _within_limit(sheet, last)


def _ticks(column: Column, times: dict[str, Time], calendar: Calendar) -> Floats:
    of_cell = {text: calendar.tick(time) for text, time in times.items()}
    return np.array([of_cell.get(text, np.nan) for text in column.texts], float)[column.codes]


def _with_dates(
    sheet: Sheet, roster: Roster, options: Options, name: str, adopted: Floats | None
) -> Timing:
    dates = _read_dates(sheet, name, options, has_outcomes=adopted is not None)
    column = dates.column
    calendar = choose_calendar(sheet, name, list(dates.times.values()), options.period_length)
    ticks = _ticks(column, dates.times, calendar)
    start = _starts(sheet, roster, options, calendar, ticks, name)
    period = calendar.period(ticks, start[roster.village])
    sheet.refuse(period < 1, lambda at: f"{name} is {column[at]!r}, before the start.")
    sheet.refuse(
        period > MAX_PERIODS,
        lambda at: (
            f"{name} is {column[at]!r}, past the limit of {MAX_PERIODS} periods. {CODE_ADVICE} "
            "Else see --start and --period-length."
        ),
    )
    _note_calendar(sheet, name, options, calendar, column, ticks)
    outcome = np.select([~np.isnan(period), dates.is_never], [1.0, 0.0], np.nan)
    if adopted is not None:
        sheet.refuse(
            abs(adopted - outcome) == 1,
            lambda at: (
                f"{name} is {sheet.columns[name][at]!r}, which contradicts the column of --adopted."
            ),
        )
        outcome = np.where(np.isnan(outcome), adopted, outcome)
    if not (outcome == 0).any():
        latest = column[int(np.nanargmax(ticks))]
        sheet.note(
            f"everyone whose outcome is known has adopted. If {latest} in {name} means never, "
            f"say so with --never; if a blank does, add {BLANK} to --never."
        )
    if options.periods is None:
        periods = _up_to_last_adoption(sheet, calendar, ticks, start)
    else:
        periods = _periods(sheet, roster, options, calendar, start)
    late = period > periods[roster.village]
    if late.any():
        sheet.note(f"{counted(late.sum(), 'adoption')} after the last period: read as not adopted.")
    doubts = timing_doubts(roster, period, column)  # Before the cut, which would hide a code.
    return Timing(np.where(late, 0, outcome), np.where(late, np.nan, period), periods, doubts)


def _read_dates(sheet: Sheet, name: str, options: Options, has_outcomes: bool) -> Dates:
    """Sort the cells into dates, never and unknown.

    A blank or 0 is never, unless some other cell stands for never: a blank is then unknown.
    """
    column = sheet.columns[name]
    never = _never_cells(sheet, name, options)
    said_in_words = filter(NO_ANSWER_CELL.fullmatch, column.texts)
    unknown = {*unknown_cells(column), *said_in_words} - never
    note_cells(sheet, name, unknown, "not known")
    blank = set(filter(is_missing, column.texts)) - never - unknown
    meanings = _date_labels(column)
    zero = {t for t in column.texts if bare_id(meanings.get(t, t)) == "0"} - never - unknown
    if isinstance(options.start, int) and options.start <= 0:  # Then 0 is a period.
        zero = set()
    if options.never:
        sheet.refuse(
            column.is_among(zero),
            lambda _: (
                f"{name} is 0. If that is a period, pass --start 0; if it means never, add it to "
                "--never."
            ),
        )
    is_never, is_blank = column.is_among(never | zero), column.is_among(blank)
    if is_never.any():
        shown = " or ".join(sorted(never | zero))
        sheet.note(f"{name} is {shown} in {counted(is_never.sum(), 'row')}: read as never.")
    blank_is_never = BLANK in options.never or not (never - {"0"} or options.never or has_outcomes)
    if is_blank.any() and (blank_is_never or not has_outcomes):
        meaning = "never" if blank_is_never else "an unknown outcome"
        sheet.note(f"{name} is blank in {counted(is_blank.sum(), 'row')}: read as {meaning}.")
    if blank_is_never:
        is_never |= is_blank
    undated = dict.fromkeys(never | unknown | blank | zero, "")
    dated = _by_date_labels(sheet, name, column.renamed(undated))
    times = parse_times(sheet, name, dated, options.date_format)
    _require_one_kind(sheet, name, dated, times)
    return Dates(dated, times, is_never)


def _never_cells(sheet: Sheet, name: str, options: Options) -> set[str]:
    """The cells that --never names, and those that say never in words or by their label."""
    column = sheet.columns[name]
    codes = [code for code in options.never if code != BLANK]
    named = cells_with_codes(column, codes)
    if codes and not named:
        raise InputError(
            f"{sheet.file}: {name} is never {' or '.join(codes)}, which --never names."
        )
    worded = [text for text in column.texts if NEVER.search(column.labels.get(text, text))]
    return {*named, *worded}


def _date_labels(column: Column) -> dict[str, str]:
    """Those of the labels in use that are dates or numbers."""
    return {
        code: label
        for code, label in labels_in_use(column).items()
        if parse_date(label) or re.fullmatch(r"[0-9][0-9/.-]*", label)
    }


def _by_date_labels(sheet: Sheet, name: str, column: Column) -> Column:
    """By its labels if they are all dates or numbers, and else by its codes."""
    labels = labels_in_use(column)
    if not labels:
        return column
    if len(_date_labels(column)) == len(set(column.texts) - {""}):
        return column.renamed(labels)
    shown = ", ".join(f"{code} is {label!r}" for code, label in sorted(labels.items())[:4])
    sheet.note(f"{name} is read by its codes, since its labels are not dates ({shown}).")
    return column


def _require_one_kind(sheet: Sheet, name: str, column: Column, times: dict[str, Time]) -> None:
    """Refuse cells that are no times, and plain numbers among dates or dates among numbers."""
    sheet.refuse(
        ~column.is_among(["", *times]),
        lambda at: (
            f"{name} is {column[at]!r}, not a whole period or a date. {CODE_ADVICE} If it is a "
            "date, give its form with --date-format, such as %d/%m/%y."
        ),
    )
    if not times:
        raise InputError(f"{sheet.file}: {name} holds no date of adoption.")
    is_date = column.is_among([text for text, time in times.items() if isinstance(time, Span)])
    is_number = ~is_date & ~column.is_empty()
    if is_date.any() and is_number.any():
        odd, usual = (
            (is_number, "dates") if is_date.sum() >= is_number.sum() else (is_date, "periods")
        )
        sheet.refuse(odd, lambda at: f"{name} is {column[at]!r}, among {usual}. {CODE_ADVICE}")


def _starts(
    sheet: Sheet, roster: Roster, options: Options, calendar: Calendar, ticks: Floats, name: str
) -> Floats:
    """For each village, the tick at which its period 1 begins."""
    count, first = len(roster.villages), np.nanmin(ticks)
    if options.start is None:
        common = 1.0 if calendar.unit == "number" else first
        return calendar.start_at(np.full(count, common), is_given=False)
    if options.start == EARLIEST:
        # A village without any adoption has no date of its own.
        own = np.array([np.fmin.reduce(ticks[rows]) for rows in rows_by_village(roster)])
        return calendar.start_at(np.where(np.isnan(own), first, own), is_given=False)
    if calendar.unit == "number" and isinstance(options.start, int):
        return np.full(count, float(options.start))
    times = _by_village(sheet, roster, options, "--start", options.start)
    if any(isinstance(time, int) != (calendar.unit == "number") for time in times):
        kind = "a whole number" if calendar.unit == "number" else "a date"
        raise InputError(f"{sheet.file}: --start must be {kind}, as {name} is.")
    return calendar.start_at(np.array([calendar.tick(time) for time in times], float), True)


def _periods(
    sheet: Sheet, roster: Roster, options: Options, calendar: Calendar, start: Floats
) -> Ints:
    """Each village's number of periods, from that number or from its last date."""
    assert options.periods is not None
    times = _by_village(sheet, roster, options, "--periods", options.periods)
    is_date = np.array([isinstance(time, Span) for time in times])
    if is_date.any() and calendar.unit == "number":
        raise InputError(
            f"{sheet.file}: periods must be from 1 to {MAX_PERIODS}. --periods can be a date "
            "only where the adoptions have dates."
        )
    ticks = np.array([calendar.tick(time, last=True) for time in times], float)
    return _within_limit(sheet, np.where(is_date, calendar.period(ticks, start), ticks))


def _up_to_last_adoption(sheet: Sheet, calendar: Calendar, ticks: Floats, start: Floats) -> Ints:
    periods = _within_limit(sheet, calendar.period(np.full(len(start), np.nanmax(ticks)), start))
    least = f"{periods.min()} to " if periods.min() < periods.max() else ""
    sheet.note(
        f"every village gets {least}{counted(periods.max(), 'period')}, up to the last adoption "
        "in any. --periods changes that."
    )
    return periods


def _within_limit(sheet: Sheet, periods: Array) -> Ints:
    outside = periods[(periods < 1) | (periods > MAX_PERIODS)]
    if len(outside):
        raise InputError(
            f"{sheet.file}: a village would have {outside[0]:.0f} periods, but periods must be "
            f"from 1 to {MAX_PERIODS}. See --start and --periods."
        )
    return periods.astype(np.int64)


def _by_village(
    sheet: Sheet, roster: Roster, options: Options, flag: str, setting: int | str
) -> list[Time]:
    """Each village's value of a setting: the same for all, or the one that its rows have."""
    name = options.column_of(setting)
    if name:
        column = _by_date_labels(sheet, name, sheet.columns[name])
    else:
        column = repeated(as_text(setting), len(roster))
    times = parse_times(sheet, name or flag, column, options.date_format)
    is_given = ~column.is_among([*filter(is_missing, column.texts), *column.unknown])
    sheet.refuse(
        is_given & ~column.is_among(times),
        lambda at: f"{name or flag} is {column[at]!r}, not a whole number or a date.",
    )
    found = []
    for village, rows in zip(roster.villages, rows_by_village(roster), strict=True):
        own = {times[column.texts[code]] for code in set(column.codes[rows[is_given[rows]]])}
        if len(own) != 1:
            fault = "differs within" if own else "is missing in"
            raise InputError(f"{sheet.file}: {name} {fault} village {village!r}.")
        found.append(own.pop())
    return found


def _note_calendar(
    sheet: Sheet, name: str, options: Options, calendar: Calendar, column: Column, ticks: Floats
) -> None:
    if options.start is None and calendar.unit == "number":
        return
    if options.start == EARLIEST:
        start = "each village's first adoption"
    else:
        start = str(column[int(np.nanargmin(ticks))] if options.start is None else options.start)
    length = "" if calendar.unit == "number" else f" A period is {calendar}."
    last = column[int(np.nanargmax(ticks))]
    sheet.note(f"{name} is counted from {start}, in period 1, to {last}.{length}")
