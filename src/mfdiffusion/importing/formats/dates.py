"""Dates as people write them: years, halves, quarters, months and days."""

import re
from calendar import monthrange
from collections.abc import Collection
from contextlib import suppress
from datetime import date, datetime
from typing import NamedTuple

YEARS = range(1000, 3000)
TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d.*")
YEAR_AND_PART = re.compile(r"(\d{4})[-/. ]?([qhm])(\d\d?)", re.IGNORECASE)
PART_AND_YEAR = re.compile(r"([qh])(\d)[-/. ]?(\d{4})", re.IGNORECASE)
MONTHS_IN = {"m": 1, "q": 3, "h": 6}
# Each layout of digits and words, with its form for strptime, once one space parts them.
FORMS = (
    (r"\d{4} \d\d?", "%Y %m"),
    (r"\d\d? \d{4}", "%m %Y"),
    (r"[a-z]{3} \d{4}", "%b %Y"),
    (r"\d{4} [a-z]{3}", "%Y %b"),
    (r"\d{4} \d\d? \d\d?", "%Y %m %d"),
    (r"\d\d? [a-z]{3} \d{4}", "%d %b %Y"),
    (r"[a-z]{3} \d\d? \d{4}", "%b %d %Y"),
)
DAY_FIRST, MONTH_FIRST = "%d %m %Y", "%m %d %Y"


class Span(NamedTuple):
    """The days that a date covers. `months` is their length, and 0 for a single day."""

    first: date
    last: date
    months: int

    def __str__(self) -> str:
        if self.months == 12:
            return str(self.first.year)
        return f"{self.first:%Y-%m}" if self.months else str(self.first)


class AmbiguousDateError(ValueError):
    """Nothing shows whether the day or the month comes first in the text that it holds."""


def parse_dates(texts: Collection[str], form: str | None = None) -> dict[str, Span]:
    """Those of a column's texts that are dates. `form` is a strptime pattern to try first."""
    found = {text: span for text in texts if (span := parse_date(text, form))}
    others = [text for text in texts if text not in found]
    day_first, month_first = (
        {text: span for text in others if (span := _by_form(_spaced(text), order))}
        for order in (DAY_FIRST, MONTH_FIRST)
    )
    if form or not (day_first or month_first):
        return found
    if day_first == month_first or day_first.keys() > month_first.keys():
        return found | day_first
    if month_first.keys() > day_first.keys():
        return found | month_first
    either = day_first | month_first
    raise AmbiguousDateError(next(t for t in either if day_first.get(t) != month_first.get(t)))


def parse_date(text: str, form: str | None = None) -> Span | None:
    """The date, if the text is one that can be read in only one way."""
    if form and (span := _by_form(text, form) or _by_form(TIME_OF_DAY.sub("", text), form)):
        return span
    if text.isdecimal():
        return _from_digits(text)
    if match := YEAR_AND_PART.fullmatch(text):
        return _part_of_year(int(match[1]), MONTHS_IN[match[2].lower()], int(match[3]))
    if match := PART_AND_YEAR.fullmatch(text):
        return _part_of_year(int(match[3]), MONTHS_IN[match[1].lower()], int(match[2]))
    if re.fullmatch(r"\d+[.,]\d+", text):  # As a number, 2021.1 may have been January or October.
        return None
    spaced = _spaced(text)
    return next((_by_form(spaced, f) for layout, f in FORMS if re.fullmatch(layout, spaced)), None)


def _spaced(text: str) -> str:
    """'15 mar 2021' for '15March2021 10:30'. Text with other marks is left as it is."""
    day = TIME_OF_DAY.sub("", text).lower()
    if not re.fullmatch(r"[0-9a-z][0-9a-z/., -]*", day):
        return text
    parts = re.findall("[0-9]+|[a-z]+", day)
    return " ".join(part if part.isdecimal() else part[:3] for part in parts)


def _from_digits(text: str) -> Span | None:
    """2021, 202111 or 20211130."""
    if len(text) == 4:
        return _part_of_year(int(text), 12, 1)
    if len(text) == 6:
        return _part_of_year(int(text[:4]), 1, int(text[4:]))
    return _by_form(text, "%Y%m%d") if len(text) == 8 else None


def _by_form(text: str, form: str) -> Span | None:
    with suppress(ValueError, re.error):
        day = datetime.strptime(text, form).date()
        if re.search("%[dj]", form):
            return Span(day, day, 0) if day.year in YEARS else None
        has_month = re.search("%[mbB]", form)
        return (
            _part_of_year(day.year, 1, day.month) if has_month else _part_of_year(day.year, 12, 1)
        )
    return None


def _part_of_year(year: int, months: int, number: int) -> Span | None:
    """The year's part of that `number`, where each has so many `months`."""
    last_month = number * months
    if year not in YEARS or not 1 <= last_month <= 12:
        return None
    last = date(year, last_month, monthrange(year, last_month)[1])
    return Span(date(year, last_month - months + 1, 1), last, months)
