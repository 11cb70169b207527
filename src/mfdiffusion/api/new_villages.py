"""Making other villages, and a list of seeds, ready for a fitted model."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from mfdiffusion.api.request import make_config
from mfdiffusion.api.villages import Names, listed
from mfdiffusion.core.errors import ConfigError, InputError, warn
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.importing.formats.sheet import Sheet, read_sheet, sheet_from_frame
from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.importing.survey import seed_list
from mfdiffusion.importing.survey.recoding import coding_of, recode
from mfdiffusion.inference.covariates import out_of_range
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.provenance.manifest import checksums
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village, in_common_units

# The name under which a user overrides the check of new villages' covariates.
RANGE = "range"
NO_UNSEEN_LINKS = (
    "sociability has no effect unless some households were not asked. Import with --surveyed to "
    "say which."
)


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


def in_fitted_units(new: Sequence[Village], fitted: Links) -> tuple[list[Village], list[str]]:
    """The new villages with their weights in the fit's units, and notes, which are shown.

    A link of the same weight then carries as much news as it did in the fit.
    """
    links, notes = new[0].links, []
    if fitted.layers and links.layers:
        if unknown := [name for name in links.layers if name not in fitted.layers]:
            raise InputError(
                f"the new villages have the layer {unknown[0]!r}, which the fit lacks. It has "
                f"{', '.join(map(repr, fitted.layers))}."
            )
        if absent := [name for name in fitted.layers if name not in links.layers]:
            notes.append(f"the new villages have no link in the fit's layer {', '.join(absent)}.")
        new = [replace(v, links=v.links.with_layers(fitted.layers)) for v in new]
    if links.directed != fitted.directed:
        where = "the fit" if fitted.directed else "the new villages"
        notes.append(f"links have a direction only in {where}.")
    is_alike = (links.weighted, bool(links.layers)) == (fitted.weighted, bool(fitted.layers))
    if not is_alike:
        notes.append(
            "the new villages' links do not have the fit's kind of weights and layers, so their "
            "average link is taken to carry as much as the fit's."
        )
    for note in notes:
        warn(note)
    return in_common_units(new, fitted.mean_weights if is_alike else ()), notes


def with_sociability(
    options: SimulationOptions, sociability: float | None, villages: Sequence[Village]
) -> SimulationOptions:
    """The options under the user's guess of how sociable those not asked are, if there is one."""
    if sociability is None:
        return options
    if not any(village.has_unseen_links for village in villages):
        warn(NO_UNSEEN_LINKS)
    checked = make_config({"sociability": sociability}).main.options
    return replace(options, sociability=checked.sociability)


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
