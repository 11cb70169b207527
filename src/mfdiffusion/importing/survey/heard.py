"""The households' own answers to whether they had heard in time to decide."""

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.declared import how_to_declare
from mfdiffusion.villages.village import HEARD


def read_heard(sheet: Sheet, name: str, leader: Floats | None, adopted: Floats | None) -> Floats:
    """1, 0, or NaN for those not asked. A taker or a leader has heard, even if it says not.

    Its 0 is kept all the same, so that each fit can say how many answers it overruled.
    """
    heard = cells.flags(sheet, name, np.nan)
    if np.isnan(heard).all():
        raise InputError(
            f"{sheet.file}: {name} is blank in every row. It must be 1 for the households that "
            "had heard, and 0 for those that had not."
        )
    overruled: list[str] = []
    says_no = heard == 0
    for kind, flags in (("taker", adopted), ("leader", leader)):
        if flags is not None and (denies := (flags == 1) & says_no).any():
            overruled.append(counted(denies.sum(), f"other {kind}" if overruled else kind))
            says_no &= ~denies
    if overruled:
        sheet.note(
            f"{name} is 0 for {' and '.join(overruled)}, who must have heard: a fit overrules "
            "those answers."
        )
    return heard


def note_undeclared_heard(sheet: Sheet) -> None:
    """For a table that has a column named `heard`."""
    sheet.note(
        f"if {HEARD} says who had heard in time to decide, {how_to_declare('heard', HEARD)}. "
        "As it is, it is no evidence of who heard."
    )
