"""How finely a grid resolves the intervals, and a finer grid where it is too coarse."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.moments.config import DECIMALS, MAX_AXIS_VALUES, MAX_GRID_POINTS
from mfdiffusion.model.models import DiffusionModel
from mfdiffusion.model.specification import MAX_VILLAGE_POINTS, Grid

# Refining ends once every interval is wider than so many steps.
WANTED_STEPS = 5
# The steps into which a round cuts an interval with its neighbours. The fewer are for large grids.
PARTS = (15, 8, 4)
# No step splits an interval that lies wholly on 0 or 1. One this small is too fine to show.
FINE_AT_BOUND = 0.001
ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Resolution:
    """An interval of one parameter, on that parameter's axis."""

    name: str
    low: float
    high: float
    axis: Floats
    is_probability: bool

    @property
    def nearby(self) -> Floats:
        """The axis's values in the interval, and the next one on each side."""
        first, last = np.searchsorted(self.axis, [self.low, self.high])
        return self.axis[max(first - 1, 0) : last + 2]

    @property
    def widest_step(self) -> tuple[float, float]:
        """Of those nearby, or of equals the first."""
        at = np.diff(self.nearby).round(DECIMALS).argmax()
        return float(self.nearby[at]), float(self.nearby[at + 1])

    @property
    def steps(self) -> float:
        """The interval's width, as a multiple of the widest step."""
        return float((self.high - self.low) / np.ptp(self.widest_step))

    @property
    def cut_ends(self) -> tuple[bool, bool]:
        """Whether each end is the axis's own, although the parameter could go further."""
        least, most = (0, 1) if self.is_probability else (-math.inf, math.inf)
        return least < self.low == self.axis[0], most > self.high == self.axis[-1]

    @property
    def is_cut(self) -> bool:
        return any(self.cut_ends)

    def is_coarse(self, steps: int) -> bool:
        """Whether the interval is no wider than so many steps."""
        on_bound = self.is_probability and (self.high == 0 or self.low == 1)
        if on_bound and np.ptp(self.widest_step) <= FINE_AT_BOUND + ROUNDING:
            return False
        return self.steps <= steps + ROUNDING


def resolutions(estimates: pd.DataFrame, grid: Grid, model: DiffusionModel) -> list[Resolution]:
    """Of each interval, with the logit's error and then without. One value fixes a parameter."""
    rows, found = estimates.set_index("parameter"), []
    for name, axis in grid.axes.items():
        is_probability = model.parameter(name).is_probability
        for ending in ("_with_logit", ""):
            low, high = (float(rows.loc[name, end + ending]) for end in ("ci_low", "ci_high"))
            if len(axis) > 1 and not math.isnan(low):
                found.append(Resolution(name, low, high, np.array(axis), is_probability))
    return found


def finer_grid(estimates: pd.DataFrame, grid: Grid, model: DiffusionModel, villages: int) -> Grid:
    """The grid with more values where the intervals need them, as far as its limits allow."""
    found = resolutions(estimates, grid, model)
    most_points = min(MAX_GRID_POINTS, MAX_VILLAGE_POINTS // villages)
    for parts in PARTS:
        axes = dict(grid.axes)
        for name, axis in grid.axes.items():
            added = _further_values([each for each in found if each.name == name], parts)
            axes[name] = tuple(sorted({*axis, *(round(value, DECIMALS) + 0.0 for value in added)}))
        finer = replace(grid, axes=axes)
        if finer.size <= most_points and max(map(len, axes.values())) <= MAX_AXIS_VALUES:
            return finer
    return grid


def _further_values(intervals: list[Resolution], parts: int) -> list[float]:
    """Around one parameter's coarse intervals and, for a probability, past an end that cuts one."""
    values = []
    if coarse := [each.nearby for each in intervals if each.is_coarse(WANTED_STEPS)]:
        values += _round_values(min(map(min, coarse)), max(map(max, coarse)), parts)
    for each in intervals:
        below, above = each.cut_ends
        if each.is_probability and below:
            values += _round_values(0, each.low, parts)
        if each.is_probability and above:
            values += _round_values(each.high, 1, parts)
    return values


def _round_values(start: float, stop: float, parts: int) -> list[float]:
    """At least so many steps from start to stop, each 1, 2 or 5 times a power of ten."""
    widest = (stop - start) / parts * (1 + ROUNDING)
    power = 10.0 ** math.floor(math.log10(widest))
    step = max(power * factor for factor in (1, 2, 5) if power * factor <= widest)
    first, last = math.ceil(start / step - ROUNDING), math.floor(stop / step + ROUNDING)
    return [number * step for number in range(first, last + 1)]
