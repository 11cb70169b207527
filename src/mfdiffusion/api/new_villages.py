"""Making other villages, and a list of seeds, ready for a fitted model."""

import os
from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from mfdiffusion.api.villages import Names, listed
from mfdiffusion.core.errors import ConfigError, InputError, warn
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.importing.formats.sheet import Sheet, read_sheet, sheet_from_frame
from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.importing.survey import seed_list
from mfdiffusion.importing.survey.recoding import coding_of, recode
from mfdiffusion.inference.covariates import out_of_range
from mfdiffusion.provenance.manifest import checksums
from mfdiffusion.villages.village import Village

# The name under which a user overrides the check of new villages' covariates.
RANGE = "range"


def as_fitted(
    new: Sequence[Village], fitted: Sequence[Village], terms: Sequence[str], allow: Names
) -> tuple[list[Village], list[str]]:
    """The new villages with the fit's covariates, and notes on what that took, which are shown.

    Values of the `terms` that look like a slip are refused, unless the user has allowed them.
    """
    is_allowed = allows_range(allow)
    if all(village.source is fitted[0].source for village in new) and all(
        list(village.covariates) == list(fitted[0].covariates) for village in new
    ):
        recoded, notes = list(new), list[str]()  # They were read with the fitted ones.
    else:
        recoded, notes = recode(new, coding_of(fitted))
    findings = list(out_of_range(fitted, recoded, terms))
    slips = [finding.message for finding in findings if finding.is_slip]
    if slips and not is_allowed:
        override = f'To go on all the same, pass --allow {RANGE} (in Python, allow="{RANGE}").'
        raise InputError("\n".join([*slips, override]))
    notes += [finding.message for finding in findings]
    for note in notes:
        warn(note)
    return recoded, notes


def allows_range(allow: Names) -> bool:
    if unknown := set(listed(allow)) - {RANGE}:
        raise ConfigError(f"allow: there is no check {min(unknown)!r}. The only one is {RANGE}.")
    return RANGE in listed(allow)


def seeds_sheet(
    seeds: pd.DataFrame | str | os.PathLike[str], encoding: str | None
) -> tuple[Sheet, InputFiles]:
    """The user's table of seeds, and its file if it has one."""
    if not isinstance(seeds, str | os.PathLike):
        return sheet_from_frame(seeds, "seeds", seed_list.COLUMNS), InputFiles()
    path = Path(seeds).expanduser()
    sheet = read_sheet(RawFile(path), seed_list.COLUMNS, encoding)
    return sheet, InputFiles.read_here(checksums([path]))
