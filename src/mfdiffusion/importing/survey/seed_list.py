"""A user's own list of households to tell first."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import from_values
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.ids import NOT_FOUND, Roster, agree_on_ids
from mfdiffusion.villages.village import Village

COLUMNS = ("village", "household")
CHOICE_NAME = re.compile(r"(is_)?(chosen|seed(ed)?|selected|tell)")


def read_seed_list(
    sheet: Sheet, villages: Sequence[Village], simulated: Sequence[Village]
) -> tuple[dict[str, Ints], list[str]]:
    """The seeds of each village, as rows of its `simulated` households; and notes on the list.

    The `simulated` villages may have fewer households than the `villages` that are advised on.
    """
    sheet = replace(sheet, columns=dict(sheet.columns), notes=[], is_quiet=True)
    roster = _roster(villages)
    rows = _find(sheet, roster)
    chosen = rows[_chosen_rows(sheet, lists_everyone=len(set(rows)) == len(roster))]
    seeds = {}
    for village in simulated:
        own = chosen[roster.village[chosen] == list(roster.villages).index(village.name)]
        ids = [roster.household[row] for row in own]
        seeds[village.name] = np.flatnonzero(np.isin(village.households.astype(str), ids))
    if lost := len(chosen) - sum(map(len, seeds.values())):
        sheet.note(f"left out {counted(lost, 'row')}: repeats, or outside the giant component.")
    if unseeded := sum(not len(each) for each in seeds.values()):
        sheet.note(f"has no seeds for {counted(unseeded, 'village')}, where it tells nobody.")
    return seeds, sheet.notes


def _roster(villages: Sequence[Village]) -> Roster:
    number = np.repeat(np.arange(len(villages)), [village.size for village in villages])
    ids = from_values(name for village in villages for name in village.households)
    return Roster("the villages", [village.name for village in villages], number, ids)


def _find(sheet: Sheet, roster: Roster) -> Array:
    """Each row's place in the roster. A village or household that is not there is refused."""
    known = {"village": roster.village_column(), "household": roster.household}
    advised = Sheet(roster.file, range(len(roster)), known, is_quiet=True)
    for name in COLUMNS:
        cells.require_ids(sheet, name)
        agree_on_ids((advised, name), [(sheet, name)])
    names, ids = (sheet.columns[name] for name in COLUMNS)
    village = roster.find_villages(names)
    rows = roster.households.find(village, ids)
    faults = sheet.faults(
        village == NOT_FOUND, lambda at: f"village {names[at]!r} is not among the villages given."
    )
    faults += sheet.faults(
        (village != NOT_FOUND) & (rows == NOT_FOUND),
        lambda at: f"village {names[at]!r} has no household {ids[at]!r}.",
    )
    if faults:
        raise InputError("\n".join(faults))
    return rows


def _chosen_rows(sheet: Sheet, lists_everyone: bool) -> Bools:
    """All rows, unless a column of 0 and 1 plainly says which of them are the seeds."""
    flags = {}
    further = [name for name in sheet.columns if name not in COLUMNS]
    for name in further:
        with suppress(InputError):  # Then it is no column of 0 and 1.
            is_one = cells.flags(sheet, name, missing=0) == 1
            if is_one.any() and not is_one.all():
                flags[name] = is_one
    choices = [name for name in flags if CHOICE_NAME.fullmatch(name)]
    if not choices:
        for name in filter(CHOICE_NAME.fullmatch, further):
            _require_all_chosen(sheet, name)
    if lists_everyone and not choices:
        choices = list(flags)
    if len(choices) > 1:
        raise InputError(
            f"{sheet.file}: any of {', '.join(choices)} may say which rows are the seeds. Name "
            "the right one `chosen` and remove the others, or keep only the seeds' rows."
        )
    if choices:
        is_chosen = flags[choices[0]]
        sheet.note(f"the seeds are the {counted(is_chosen.sum(), 'row')} where {choices[0]} is 1.")
        return is_chosen
    if further:
        sheet.note(
            f"every row is a seed, whatever its {', '.join(further)}. To choose among the rows, "
            "name a column of 0 and 1 `chosen`."
        )
    return np.ones(len(sheet.rows), bool)


def _require_all_chosen(sheet: Sheet, name: str) -> None:
    """Refuse a column that is named as a choice, and leaves rows out in a way that is not clear."""
    left_out = sheet.columns[name].is_empty()
    with suppress(InputError):
        left_out = cells.flags(sheet, name, missing=0) == 0
    if left_out.any():
        raise InputError(
            f"{sheet.file}: {name} seems to say which rows are the seeds, but is not a column of 0 "
            "and 1 with some 1. Put 1 in the seeds' rows, or keep only those rows and remove it."
        )
