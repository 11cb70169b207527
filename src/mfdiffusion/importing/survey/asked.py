"""Which households were asked about their links, and whether the links bear that out."""

import numpy as np

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.declared import SURVEYED, how_to_declare
from mfdiffusion.importing.survey.ids import Roster

# So many households naming nobody suggests a sample. A list that has each pair once, in any order,
# leaves more of them out of its first column by chance.
SILENT_SHARE, SILENT_SHARE_IN_A_LIST = 0.2, 0.4


def read_asked(sheet: Sheet, name: str) -> Bools:
    asked = cells.flags(sheet, name) == 1
    if not asked.any():
        raise InputError(
            f"{sheet.file}: {name} is 0 in every row, so nobody was asked. It must be 1 for the "
            "households that were asked about their links."
        )
    return np.asarray(asked)


def note_undeclared(sheet: Sheet) -> None:
    """For a table that has a column named `surveyed`."""
    sheet.note(
        f"if {SURVEYED} marks the households that were asked about their links, "
        f"{how_to_declare('surveyed', SURVEYED)}. As it is, the network is taken to be complete."
    )


def note_contradictions(sheet: Sheet, roster: Roster, asked: Bools, pairs: Array) -> None:
    """Point out links that nobody can have reported, and villages that cannot be completed."""
    if unreported := int((~asked[pairs].any(axis=1)).sum()):
        sheet.note(
            f"neither end was asked in {counted(unreported, 'link')}. They are kept, but check "
            "who is marked as asked."
        )
    among_asked = pairs[asked[pairs].all(axis=1), 0]
    count = len(roster.villages)
    has_guide = np.bincount(roster.village[among_asked], minlength=count) > 0
    has_unasked = np.bincount(roster.village[~asked], minlength=count) > 0
    if names := [roster.villages[at] for at in np.flatnonzero(has_unasked & ~has_guide).tolist()]:
        sheet.note(
            f"no two households that were asked are linked in {counted(len(names), 'village')}, "
            f"so no unseen links can be guessed there: {', '.join(map(repr, names[:5]))}."
        )


def check_namers(sheet: Sheet, name: str, roster: Roster, asked: Bools, namers: Bools) -> None:
    """`namers` marks those who name someone. If they were not asked, another may have answered."""
    odd = namers & ~asked
    if not (namers & asked).any():
        raise InputError(
            f"{sheet.file}: only households whose {name} is 0 name anyone. It must be 1 for those "
            "that were asked about their links."
        )
    if odd.any():
        first = int(odd.argmax())
        sheet.note(
            f"{counted(odd.sum(), 'household')} marked as not asked named someone, such as "
            f"{roster.household[first]!r} of village {roster.villages[roster.village[first]]!r}. "
            f"Those links are kept. If they were asked, set {name} to 1."
        )


def suggest_surveyed(sheet: Sheet, namers: Bools, are_certain: bool) -> None:
    """Name the flag if the survey looks like a sample. Rows past the sheet's were only named."""
    rows = len(sheet.rows)
    silent = int((~namers[:rows]).sum())
    if len(namers) > rows:
        sheet.note(
            "links among those that --keep-unsurveyed kept are unseen, which biases the rates. "
            "To allow for that, name a column that is 1 for those who were asked with --surveyed."
        )
    elif silent >= rows * (SILENT_SHARE if are_certain else SILENT_SHARE_IN_A_LIST):
        sheet.note(
            f"{silent:,} of the {rows:,} households name nobody. If they were not asked, their "
            "unseen links bias the rates: name a column that is 1 for those who were asked with "
            "--surveyed."
        )
