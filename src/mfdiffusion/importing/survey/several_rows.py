"""Joining a household's rows, where a survey has one for each member or for each wave."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import Column, is_missing
from mfdiffusion.importing.formats.labels import unknown_cells
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.ids import Matcher, Roster, loose
from mfdiffusion.importing.survey.keys import key_name
from mfdiffusion.importing.survey.options import Options
from mfdiffusion.importing.survey.timing import Timing, rank_dates, wave_periods
from mfdiffusion.importing.survey.traits import read_traits


class Households(NamedTuple):
    """The survey with one row for each household. Waves also give the `timing`."""

    sheet: Sheet
    roster: Roster
    timing: Timing | None = None


def join_rows(sheet: Sheet, by_row: Roster, options: Options) -> Households:
    """`by_row` has the household of each row. The links are not joined, but read from every row."""
    is_repeat, first = by_row.repeated_rows()
    if not (options.members or options.wave):
        _refuse_repeats(sheet, by_row, is_repeat, first, options)
        return Households(sheet, by_row)
    heads, household = np.unique(first, return_inverse=True)
    roster = replace(by_row, village=by_row.village[heads], household=by_row.household.take(heads))
    sheet.note(
        f"{counted(len(by_row), 'row')} are joined into {counted(len(roster), 'household')}, "
        "whose links are pooled."
    )
    order, timing = np.zeros(len(by_row)), None
    if options.wave:
        if not options.members:
            _refuse_repeated_waves(sheet, by_row, household, options.wave)
        order, periods = wave_periods(sheet, by_row, options, options.wave)
        if not options.adoption_period:
            timing = _timing_of_waves(sheet, roster, household, order, periods, options.adopted)
    read_traits(
        sheet.quietly(), options.covariates, True
    )  # So that a fault is told by its own row.
    ids = (*options.village, *options.household, options.wave, timing and options.adopted)
    columns = {
        name: _one_answer(sheet, name, household, order, options)
        for name in dict.fromkeys(options.columns)
        if name not in ids
    }
    return Households(
        replace(sheet, rows=np.asarray(sheet.rows)[heads], columns=columns), roster, timing
    )


def _refuse_repeats(
    sheet: Sheet, by_row: Roster, is_repeat: Bools, first: Array, options: Options
) -> None:
    advice = (
        ""
        if options.village
        else " If there are several villages, name their column with --village."
    )
    sheet.refuse(
        is_repeat,
        lambda at: (
            f"{key_name(options.household)} {by_row.household[at]!r} is repeated within its "
            f"village (see row {sheet.rows[first[at]]}).{advice} If the rows are a household's "
            "members, pass --members; if they are waves, name their column with --wave."
        ),
    )


def _refuse_repeated_waves(sheet: Sheet, by_row: Roster, household: Array, name: str) -> None:
    waves = sheet.columns[name]
    first = Matcher(household, waves).first_rows()
    sheet.refuse(
        first != np.arange(len(first)),
        lambda at: (
            f"household {by_row.household[at]!r} is repeated within {name} {waves[at]!r} (see row "
            f"{sheet.rows[first[at]]}). If the rows are its members, also pass --members."
        ),
    )


def _one_answer(
    sheet: Sheet, name: str, household: Array, order: Floats, options: Options
) -> Column:
    """Each household's cell in a column: a 1 if any row has it, the earliest date, or the first."""
    column = sheet.columns[name]
    is_blank = column.is_among([*filter(is_missing, column.texts), *unknown_cells(column)])
    if name in (options.adopted, options.leader, options.surveyed, options.heard):
        answer = cells.flags(sheet.quietly(), name, np.nan)
        is_blank, rank, rule = np.isnan(answer), -answer, "it is 1 if it is in any row"
    elif name == options.adoption_period:
        answer = rank = rank_dates(sheet, name, options)
        rule = "the earliest date is kept"
    else:
        answer = column.renamed({text: loose(text) for text in column.texts}).codes.astype(float)
        rank = np.where(is_blank, np.inf, order)
        rule = f"the first {'wave' if options.wave else 'row'} that has an answer is kept"
    by_rank = np.lexsort((rank, household))
    chosen = by_rank[np.unique(household[by_rank], return_index=True)[1]]
    if conflicts := len(set(household[~is_blank & (answer != answer[chosen][household])])):
        sheet.note(f"{name} differs between the rows of {counted(conflicts, 'household')}: {rule}.")
    return column.take(chosen)


def _timing_of_waves(
    sheet: Sheet, roster: Roster, household: Array, period: Floats, periods: Ints, name: str | None
) -> Timing:
    """An adoption is dated by the first wave that has it."""
    if not name:
        return Timing(None, None, periods, [])
    answer, last = cells.flags(sheet, name, np.nan), periods[roster.village]

    def over_waves(pick: np.ufunc, rows: Bools) -> Floats:
        """For each household, the first or last period of these rows; NaN if it has none."""
        found = np.full(len(roster), np.nan)
        pick.at(found, household[rows], period[rows])
        return found

    first_yes, last_no = over_waves(np.fmin, answer == 1), over_waves(np.fmax, answer == 0)
    last_yes = over_waves(np.fmax, answer == 1)
    last_asked = over_waves(np.fmax, ~np.isnan(answer) & (period < first_yes[household]))
    # The village's last wave within its periods, which need not be in the very last of them.
    final = np.zeros(len(periods))
    is_within = period <= last[household]
    np.maximum.at(final, roster.village[household[is_within]], period[is_within])
    waves = np.unique(period)
    wave_before = np.append(np.nan, waves)[waves.searchsorted(first_yes)]
    took = first_yes <= last
    is_unknown = ~took & ~(last_no >= final[roster.village])
    for households, words in (
        (last_no > last_yes, "goes back from 1 to 0 in {}: the first adoption stands"),
        (
            took & (wave_before > np.nan_to_num(last_asked)),
            "is not known just before its first 1 in {}, which may have adopted earlier",
        ),
        (first_yes > last, "is first 1 after the last period in {}: not counted as an adoption"),
        (is_unknown, "has no 1, and no answer in the last wave, in {}: the outcome is left blank"),
    ):
        if households.any():
            sheet.note(f"{name} {words.format(counted(households.sum(), 'household'))}.")
    adopted = np.where(is_unknown, np.nan, took)
    return Timing(adopted, np.where(took, first_yes, np.nan), periods, [])
