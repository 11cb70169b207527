"""A user's own list of households to tell first."""

from collections.abc import Sequence

import numpy as np

from mfdiffusion.core.arrays import Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.data.formats import cells
from mfdiffusion.data.formats.sheet import Sheet, counted
from mfdiffusion.data.survey.links import hint
from mfdiffusion.data.village import Village

COLUMNS = ("village", "household")


def read_seed_list(
    sheet: Sheet, villages: Sequence[Village], simulated: Sequence[Village]
) -> tuple[dict[str, Ints], list[str]]:
    """By village, rows of the `simulated` households, which may be fewer than all; and notes."""
    notes = []
    known = {village.name: set(map(str, village.households)) for village in villages}
    names, households = (cells.ids(sheet, column) for column in COLUMNS)
    listed = np.array([name in known for name in names])
    faults = sheet.faults(
        ~listed,
        lambda at: f"village {names[at]!r} is not among those advised on.{hint(names[at], known)}",
    )
    faults += sheet.faults(
        listed
        & np.array(
            [h not in known.get(name, ()) for name, h in zip(names, households, strict=True)]
        ),
        lambda at: (
            f"village {names[at]!r} has no household "
            f"{households[at]!r}.{hint(households[at], known[names[at]])}"
        ),
    )
    if faults:
        raise InputError("\n".join(faults))
    rows = {
        v.name: np.flatnonzero(
            np.isin(v.households.astype(str), households[names == v.name].astype(str))
        )
        for v in simulated
    }
    if lost := len(names) - sum(map(len, rows.values())):
        notes.append(
            f"{sheet.file}: left out {counted(lost, 'row')}: repeats, or outside the giant component."
        )
    if unseeded := sum(not len(each) for each in rows.values()):
        notes.append(
            f"{sheet.file}: has no seeds for {counted(unseeded, 'village')}, where it tells nobody."
        )
    return rows, notes
