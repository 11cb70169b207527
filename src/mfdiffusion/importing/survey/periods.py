"""Turning dates into periods that count from 1."""

import re
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.importing.formats.column import Column
from mfdiffusion.importing.formats.dates import AmbiguousDateError, Span, parse_dates
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.ids import bare_id

MONTHS_IN = {"month": 1, "quarter": 3, "year": 12}
DAYS_IN = {"day": 1, "week": 7}
LENGTH = re.compile(r"([1-9][0-9]*)?[ -]?(day|week|month|quarter|year)s?", re.IGNORECASE)
# A whole number of periods, or a date.
Time = int | Span


@dataclass(frozen=True)
class Calendar:
    """A period lasts `length` ticks. A tick is a month or a day, by `unit`, or a plain number.

    `date_months` is the length of the adoption dates themselves, in months: 0 if they are days.
    """

    unit: str = "number"
    length: int = 1
    date_months: int = 0

    def __str__(self) -> str:
        count, unit = self.length, self.unit
        if unit == "month" and count % 12 == 0:
            count, unit = count // 12, "year"
        return f"one {unit}" if count == 1 else f"{count} {unit}s"

    def tick(self, time: Time, last: bool = False) -> int:
        """The tick in which a time begins or, if `last`, ends."""
        if isinstance(time, int):
            return time
        day = time.last if last else time.first
        return day.toordinal() if self.unit == "day" else 12 * day.year + day.month - 1

    def start_at(self, ticks: Floats, is_given: bool) -> Floats:
        """The tick at which period 1 begins, for a start or a first adoption in these ticks.

        Quarters and years are the calendar's, unless a start is given. Nor can a period begin
        within a date, as it would in March if the dates are years.
        """
        if self.unit != "month":
            return ticks
        whole = 1 if is_given else max(n for n in (1, 3, 6, 12) if self.length % n == 0)
        return ticks - ticks % max(whole, self.date_months)

    def period(self, ticks: Floats, start: Floats) -> Floats:
        return np.asarray((ticks - start) // self.length + 1)


def parse_length(text: str) -> Calendar:
    match = LENGTH.fullmatch(text.strip())
    if not match:
        raise ConfigError(
            f"--period-length is {text!r}. It must be day, week, month, quarter or year, or a "
            "number of them, such as '4 months'."
        )
    count, unit = int(match[1] or 1), match[2].lower()
    if unit in DAYS_IN:
        return Calendar("day", count * DAYS_IN[unit])
    return Calendar("month", count * MONTHS_IN[unit])


def parse_times(sheet: Sheet, name: str, column: Column, form: str | None) -> dict[str, Time]:
    """Those of the column's cells that are dates or whole numbers. 2021 and 202111 are dates."""
    bare = {text: bare_id(text) for text in column.texts if text}
    try:
        dates = parse_dates(set(bare.values()), form)
    except AmbiguousDateError as error:
        raise InputError(
            f"{sheet.file}: {name} is {error.args[0]!r}, and nothing shows whether the day or the "
            "month comes first. Say so with --date-format, such as %d/%m/%Y."
        ) from None
    return {
        text: dates.get(key) or int(key)
        for text, key in bare.items()
        if key in dates or re.fullmatch("[0-9]{1,15}", key)
    }


def choose_calendar(sheet: Sheet, name: str, times: list[Time], length: str | None) -> Calendar:
    """By default, a period is as long as the dates are: a year, a quarter or a month."""
    months = {time.months for time in times if isinstance(time, Span)}
    if not months:
        if length:
            raise InputError(
                f"{sheet.file}: {name} holds no dates, so --period-length has no use. If its "
                "numbers are a spreadsheet's days, format them as dates there."
            )
        return Calendar()
    if not length and (len(months) > 1 or 0 in months):
        held = "days" if months == {0} else "dates of several kinds"
        raise InputError(
            f"{sheet.file}: {name} holds {held}. Say how long a period is, with --period-length: "
            "week, month, quarter, year, or such as '4 months'."
        )
    calendar = parse_length(length) if length else Calendar("month", max(months))
    if max(months) and (calendar.unit == "day" or calendar.length % max(months)):
        raise InputError(
            f"{sheet.file}: {name} has dates that span {Calendar('month', max(months))}, which "
            f"cannot be put into periods of {calendar}. Choose another --period-length."
        )
    return Calendar(calendar.unit, calendar.length, max(months))
