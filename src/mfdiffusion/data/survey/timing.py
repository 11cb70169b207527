"""A survey's outcomes and dates, as periods that count from 1."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.errors import InputError
from mfdiffusion.data.formats import cells
from mfdiffusion.data.formats.sheet import Sheet, counted
from mfdiffusion.data.study import MAX_PERIODS
from mfdiffusion.data.survey.people import plain_id

YEARS = (1000, 2999)


class Timing(NamedTuple):
    """NaN is unknown. `start` is the date of period 1."""

    adopted: Floats
    period: Floats
    start: int


def read_timing(
    sheet: Sheet, name: str, adopted: Floats | None, never: Sequence[str], start: int | None
) -> Timing:
    """Without a code for never, a blank or 0 is never. With one, a blank is unknown."""
    column = sheet.columns[name]
    codes = {plain_id(code).casefold() for code in never}
    marked = [
        text
        for text in column.texts
        if codes & {plain_id(text).casefold(), column.labels.get(text, text).casefold()}
    ]
    is_never = np.isin(column.cells(), marked)
    if never and not marked:
        raise InputError(
            f"{sheet.file}: {name} is never {' or '.join(never)}, which --never names."
        )
    blanked = replace(column.renamed(dict.fromkeys(marked, "")), labels=column.labels)
    rest = replace(sheet, columns={name: blanked})
    dates = cells.numbers(rest, name, missing=np.nan)
    sheet.refuse(
        (dates % 1 > 0) | (dates < 0),
        lambda at: (
            f"{name} is {column[at]!r}, not a whole period or year. If that means never, say so "
            "with --never."
        ),
    )
    if start is None or start > 0:
        if never and (dates == 0).any():
            raise sheet.error(
                int((dates == 0).argmax()),
                (
                    f"{name} is 0. If that is a period, pass --start 0; if it means never, add it "
                    "to --never."
                ),
            )
        is_never |= dates == 0
        dates[dates == 0] = np.nan
    blank = np.isnan(dates) & ~is_never
    if np.isnan(dates).all():
        raise InputError(f"{sheet.file}: {name} holds no date of adoption.")
    if start is None:
        start = int(np.nanmin(dates)) if YEARS[0] <= np.nanmin(dates) <= YEARS[1] else 1
    if start != 1:
        sheet.note(f"{name} is counted from {start}, as period 1, to {np.nanmax(dates):.0f}.")
    period = dates - start + 1
    sheet.refuse(period < 1, lambda at: f"{name} is {column[at]!r}, before the start, {start}.")
    sheet.refuse(
        period > MAX_PERIODS,
        lambda at: (
            f"{name} is {column[at]!r}, past the limit of {MAX_PERIODS} periods. If that means "
            "never, say so with --never."
        ),
    )
    told = np.select(
        [~np.isnan(period), is_never], [1, 0], np.nan if never or adopted is not None else 0
    )
    if adopted is not None:
        sheet.refuse(
            abs(adopted - told) == 1,
            lambda at: f"{name} is {column[at]!r}, which contradicts the column of --adopted.",
        )
        told = np.where(np.isnan(told), adopted, told)
    elif blank.any():
        meaning = "an unknown outcome" if never else "never"
        sheet.note(f"{name} is blank in {counted(blank.sum(), 'row')}: read as {meaning}.")
    if is_never.any():
        sheet.note(
            f"{name} is {' or '.join(never) or 0} in {counted(is_never.sum(), 'row')}: read as "
            "never."
        )
    if (told == 1).all():
        sheet.note(
            f"everyone has adopted. If {np.nanmax(dates):.0f} in {name} means never, say so with "
            "--never."
        )
    return Timing(told, period, start)


def read_periods(
    sheet: Sheet, periods: int | str | None, villages: Array, timing: Timing | None
) -> Array:
    """Each row's. A year stands for the last period."""
    counts: Array
    if periods is None and timing is None:
        raise InputError(
            f"{sheet.file}: without dates, --periods must say for how many periods the news "
            "spreads."
        )
    if periods is None:
        assert timing
        counts = np.full(len(villages), np.nanmax(timing.period))
        sheet.note(
            f"every village gets {counted(counts[0], 'period')}, up to the last adoption. "
            "--periods changes that."
        )
    else:
        counts = (
            cells.whole_numbers(sheet, periods)
            if isinstance(periods, str)
            else np.full(len(villages), periods)
        )
    if timing and timing.start >= YEARS[0]:
        counts = np.where(counts >= timing.start, counts - timing.start + 1, counts)
    sheet.refuse(
        (counts < 1) | (counts > MAX_PERIODS), lambda _: f"periods must be from 1 to {MAX_PERIODS}."
    )
    _, first, which = np.unique(villages, return_index=True, return_inverse=True)
    sheet.refuse(
        counts != counts[first][which],
        lambda at: f"{periods} differs within village {villages[at]!r}.",
    )
    return counts.astype(int)


def cut_off(sheet: Sheet, timing: Timing, periods: Array) -> Timing:
    late = timing.period > periods
    if late.any():
        sheet.note(f"{counted(late.sum(), 'adoption')} after the last period: read as not adopted.")
    return Timing(
        np.where(late, 0, timing.adopted), np.where(late, np.nan, timing.period), timing.start
    )
