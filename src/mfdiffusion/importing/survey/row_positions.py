"""Ends of links that count the survey's rows, as tidygraph's do, and so are no ids."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import Column
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.checks import rows_by_village
from mfdiffusion.importing.survey.ids import NOT_FOUND, Roster, loose
from mfdiffusion.importing.survey.links import names_nobody, says_unknown

POSITION = r"^(0|[1-9][0-9]{0,8})(\.0+)?$"
# What stands for a cell that names nobody, and for one that can be no position.
BLANK, OTHER = -1, -2
# So many links must stay within their village, if positions are to be a reading of a table.
WITHIN_VILLAGE = 0.8


class Reading(NamedTuple):
    """Each end's rows of the roster, or NOT_FOUND; and among how many each household counts."""

    rows: list[Array]
    among: Array


def ends_at_positions(
    sheet: Sheet, names: Sequence[str], roster: Roster, village: Array | None, first: int
) -> list[Array]:
    """For each of these columns, the roster's rows. `village` is each link's, if that is stated."""
    numbers = [_numbers(sheet.columns[name]) for name in names]
    last = len(roster) - 1 + first
    for name, each in zip(names, numbers, strict=True):
        # A target of 0 may mean nobody, but a source of 0 shows that the count is from 0.
        is_odd = (each == OTHER) | (each > last) | ((each == 0) & (first == 1 and name == names[0]))
        if is_odd.any():
            at = int(is_odd.argmax())
            raise sheet.error(
                at,
                f"{name} is {sheet.columns[name][at]!r}, which is no position from {first} to "
                f"{last:,} among the rows of {roster.file}.",
            )
    reading = _reading(numbers, roster, village, first)
    if reading is None:
        raise InputError(
            f"{sheet.file}: its positions count neither the rows of each link's village, nor all "
            f"rows of {roster.file}."
        )
    return reading.rows


def refuse_positions(
    sheet: Sheet, names: Sequence[str], roster: Roster, village: Array | None
) -> None:
    """Stop if the ends fit as positions, and would give other links than they do as ids.

    If the ids are just the numbers up to the count of rows, in another order, then any list fits.
    That is no sign of positions, but for the headings that tidygraph gives them.
    """
    numbers = []
    for name in names:
        numbers.append(_numbers(sheet.columns[name]))
        if (numbers[-1] == OTHER).any() or numbers[-1].max(initial=0) > len(roster):
            return
    has_zero = [bool((each == 0).any()) for each in numbers]
    # Among the targets alone, 0 may also mean nobody.
    firsts = [0] if has_zero[0] else [1, 0] if any(has_zero) else [1]
    readings = [
        reading
        for first in firsts
        if (reading := _reading(numbers, roster, village, first)) and _is_local(reading, roster)
    ]
    if not readings:
        return
    by_id = [_by_id(sheet.columns[name], roster, village) for name in names]
    if any(
        _holds_ids(reading, by_id, roster, tuple(names) == ("from", "to")) for reading in readings
    ):
        return
    raise InputError(
        f"{sheet.file}: its ends fit as positions among the rows of {roster.file}, and then give "
        "other links than as ids. Say which they are: --ends ids, --ends positions if they count "
        "from 1, or --ends positions-from-0 if they count from 0."
    )


def _numbers(column: Column) -> Array:
    is_number = pc.match_substring_regex(column.distinct, POSITION)
    texts = pc.if_else(is_number, column.distinct, str(BLANK))
    numbers = texts.cast(pa.float64()).to_numpy().astype(np.int32)
    for at in np.flatnonzero(numbers == BLANK).tolist():
        if not (names_nobody(column.texts[at]) or says_unknown(column.texts[at])):
            numbers[at] = OTHER
    return np.where(column.is_among(column.unknown), BLANK, numbers[column.codes])


def _reading(
    numbers: Sequence[Array], roster: Roster, village: Array | None, first: int
) -> Reading | None:
    """By the rows of each link's village if they fit, or else by those of the whole survey."""
    offsets = [np.maximum(each - first, NOT_FOUND) for each in numbers]
    if village is not None and (village != NOT_FOUND).all():
        sizes = roster.sizes
        if all((each < sizes[village]).all() for each in offsets):
            in_order, starts = np.concatenate(rows_by_village(roster)), np.cumsum(sizes) - sizes
            rows = [np.where(e < 0, NOT_FOUND, in_order[starts[village] + e]) for e in offsets]
            return Reading(rows, sizes[roster.village])
    if any((each >= len(roster)).any() for each in offsets):
        return None
    if village is not None and ((roster.village[offsets[0]] != village) & (offsets[0] >= 0)).any():
        return None
    return Reading(offsets, np.full(len(roster), len(roster)))


def _is_local(reading: Reading, roster: Roster) -> bool:
    """Whether the links stay within villages. Small ids would all fall in the survey's first."""
    source, *targets = reading.rows
    pairs = np.concatenate([np.column_stack([source, target]) for target in targets])
    villages = roster.village[pairs[(pairs >= 0).all(axis=1)]]
    if not len(villages):
        return False
    counts_all_rows = len(roster.villages) > 1 and reading.among[0] == len(roster)
    if counts_all_rows and villages.min() == villages.max():
        return False
    return bool((villages[:, 0] == villages[:, 1]).mean() >= WITHIN_VILLAGE)


def _by_id(column: Column, roster: Roster, village: Array | None) -> Array:
    if village is not None:
        return roster.households.find(village, column)
    if roster.anywhere:
        return roster.anywhere.find(np.zeros(len(column), np.int8), column)
    return np.full(len(column), NOT_FOUND)


def _holds_ids(reading: Reading, rows: Sequence[Array], roster: Roster, is_tidygraph: bool) -> bool:
    by_position, by_id = np.concatenate(reading.rows), np.concatenate(rows)
    by_position, by_id = by_position[by_position >= 0], by_id[by_position >= 0]
    if (by_position == by_id).all():
        return True
    if is_tidygraph or (by_id == NOT_FOUND).any():
        return False
    ids = _numbers(roster.household.renamed({t: loose(t) for t in roster.household.texts}))
    is_in_table = np.isin(roster.village, roster.village[by_id])
    return bool(((ids >= 0) & (ids <= reading.among))[is_in_table].all())
