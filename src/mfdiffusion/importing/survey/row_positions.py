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


class Ends(NamedTuple):
    """A table's columns of the source and the targets; and each link's village, if it is stated."""

    sheet: Sheet
    names: Sequence[str]
    village: Array | None


class Reading(NamedTuple):
    """Each end's rows of the roster, or NOT_FOUND; and among how many each household counts."""

    rows: list[Array]
    among: Array


def ends_at_positions(table: Ends, roster: Roster, first: int) -> list[Array]:
    """For each end, the roster's rows, if positions count from `first`."""
    sheet, names, village = table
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


def refuse_positions(tables: Sequence[Ends], roster: Roster) -> None:
    """Stop if a table's ends fit as positions, and would give other links than they do as ids.

    Ends that are all ids pass in two cases. Another of the tables cannot hold positions. Or the ids
    are just the numbers up to the count of rows, so that any list fits, and the headings are not
    those that tidygraph gives to positions.
    """
    readings = [_possible_readings(table, roster) for table in tables]
    for (sheet, names, village), possible in zip(tables, readings, strict=True):
        if not possible:
            continue
        by_id = np.concatenate([_by_id(sheet.columns[name], roster, village) for name in names])
        for reading in possible:
            by_position = np.concatenate(reading.rows)
            is_named = by_position != NOT_FOUND
            if (by_position == by_id)[is_named].all():
                break
            if (by_id != NOT_FOUND)[is_named].all() and (
                not all(readings)
                or (tuple(names) != ("from", "to") and _ids_count_rows(reading, roster))
            ):
                break
        else:
            raise InputError(
                f"{sheet.file}: its ends fit as positions among the rows of {roster.file}, and "
                "then give other links than as ids. Say which they are: --ends ids, --ends "
                "positions if they count from 1, or --ends positions-from-0 if they count from 0."
            )


def _possible_readings(table: Ends, roster: Roster) -> list[Reading]:
    numbers = []
    for name in table.names:
        numbers.append(_numbers(table.sheet.columns[name]))
        if (numbers[-1] == OTHER).any() or numbers[-1].max(initial=0) > len(roster):
            return []
    has_zero = [bool((each == 0).any()) for each in numbers]
    # Among the targets alone, 0 may also mean nobody.
    firsts = [0] if has_zero[0] else [1, 0] if any(has_zero) else [1]
    readings = (_reading(numbers, roster, table.village, first) for first in firsts)
    return [reading for reading in readings if reading and _is_local(reading, roster)]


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


def _ids_count_rows(reading: Reading, roster: Roster) -> bool:
    """Whether, in the villages of these links, no id is past the count of rows."""
    ids = _numbers(roster.household.renamed({t: loose(t) for t in roster.household.texts}))
    sources = reading.rows[0]
    is_in_table = np.isin(roster.village, roster.village[sources[sources != NOT_FOUND]])
    return bool(((ids >= 0) & (ids <= reading.among))[is_in_table].all())
