"""Whether the data set the width of the moments' intervals, or the grid does."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from mfdiffusion.inference.checks.basic import Check
from mfdiffusion.inference.moments.resolution import Resolution, resolutions
from mfdiffusion.model.models import DiffusionModel
from mfdiffusion.model.specification import Grid

# An interval must be wider than so many of the grid's steps.
STEPS = 2
REFINE = "Refine it with --refine-grid (refine_grid=True, or bootstrap.refine_grid in the config)."
BY_HAND = "Give the analysis another `grid` in the config."


def grid_checks(
    estimates: pd.DataFrame, grid: Grid, model: DiffusionModel, refined: bool
) -> Iterator[Check]:
    """None without an interval. The value is the fewest steps that an interval spans."""
    found = resolutions(estimates, grid, model)
    if not found:
        return
    fewest = float(np.round(min(each.steps for each in found), 6))
    # A parameter has two intervals, and the narrower comes last.
    faults = {each.name: each for each in found if each.is_cut or each.is_coarse(STEPS)}
    if not faults:
        yield Check("grid", fewest, True, "The data, and not the grid, set the intervals' widths.")
        return
    can_refine = not refined and any(
        each.is_probability or each.is_coarse(STEPS) for each in faults.values()
    )
    notes = [*map(_describe, faults.values()), REFINE if can_refine else BY_HAND]
    yield Check("grid", fewest, False, " ".join(notes))


def _describe(found: Resolution) -> str:
    if found.is_coarse(STEPS):
        start, stop = found.widest_step
        cause = f"the grid has no value between {start:g} and {stop:g}"
    else:
        cause = "it stops where the grid does"
    return (
        f"The grid, and not the data, sets the interval of {found.name} ({found.low:g} to "
        f"{found.high:g}): {cause}."
    )
