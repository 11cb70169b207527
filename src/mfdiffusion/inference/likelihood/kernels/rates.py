"""Redrawing the rates given who heard when. Which tellings succeeded is summed out."""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.likelihood.kernels.records import (
    HIGHEST_HAZARD,
    LOWEST_HAZARD,
    Q_N,
    Q_P,
    Data,
    State,
    Work,
)
from mfdiffusion.inference.likelihood.kernels.tally import BACKGROUND, HEARERS, NON_TAKERS, TAKERS
from mfdiffusion.model.kernels.draws import hashed, uniform
from mfdiffusion.native.jit import helper, i64

# Columns of `work.terms`, which has a row for each cell that one hazard enters: the cell's hearers,
# how many times that hazard acted on each, and the sum of the other hazards that did.
COUNT, TRIALS, OTHERS = range(3)
# Of the log density at the ends of a slice.
TOLERANCE = 1e-7


@helper
def redraw_rates(
    data: Data, state: State, work: Work, cells: int, key: np.uint64, fresh_share: float
) -> None:
    """Redraw each free hazard in turn, given the others and what `tally_hearing` counted."""
    hazards = state.hazards
    for place in range(len(hazards)):
        if not data.free[place]:
            continue
        terms = work.terms[: _gather_terms(work, cells, hazards, place)]
        decay = state.prior_decay[0]
        for village in range(len(work.failures)):
            decay += work.failures[village, place]
        hazards[place] = _slice_draw(terms, decay, hazards[place], hashed(key, place), fresh_share)


@helper
def _gather_terms(work: Work, cells: int, hazards: Floats, place: int) -> int:
    """Fill in `work.terms` for the hazard at `place`, and return the number of rows."""
    terms, count = work.terms, 0
    for cell in work.cells[:cells]:
        background = i64(cell[BACKGROUND])
        trials = others = 0.0
        for source, times in ((Q_N, cell[NON_TAKERS]), (Q_P, cell[TAKERS]), (background, 1.0)):
            if source == place:
                trials = times
            else:
                others += times * hazards[source]
        if trials > 0:
            terms[count, COUNT] = cell[HEARERS]
            terms[count, TRIALS] = trials
            terms[count, OTHERS] = others
            count += 1
    return count


@helper
def _slice_draw(
    terms: Floats, decay: float, hazard: float, key: np.uint64, fresh_share: float
) -> float:
    """Return the next hazard by slice sampling (Neal, 2003), with the slice's exact ends.

    With chance `fresh_share` it is uniform on the slice. Otherwise it mirrors the present hazard
    in the slice's middle, which carries the chain further than an independent draw would.
    """
    level = _log_density(terms, decay, hazard)[0] + math.log(uniform(key, 0))
    step = 2 * (math.sqrt(hazard / decay) + 1 / decay)
    low = _slice_end(terms, decay, level, hazard, -step)
    high = _slice_end(terms, decay, level, hazard, step)
    fresh = uniform(key, 2) < fresh_share
    drawn = low + uniform(key, 1) * (high - low) if fresh else low + high - hazard
    return max(drawn, LOWEST_HAZARD)


@helper
def _slice_end(terms: Floats, decay: float, level: float, inside: float, step: float) -> float:
    """Return where the log density falls to `level`, going from `inside` the way of `step`."""
    while True:
        hazard = min(max(inside + step, LOWEST_HAZARD), HIGHEST_HAZARD)
        height, slope = _log_density(terms, decay, hazard)
        if height < level:
            break
        if hazard in (LOWEST_HAZARD, HIGHEST_HAZARD):
            return hazard
        step *= 2
    # The log density is concave, so Newton's method closes in from outside the slice.
    for _iteration in range(100):
        hazard -= (height - level) / slope
        if level - height < math.sqrt(TOLERANCE):  # The step just taken squares the error.
            break
        height, slope = _log_density(terms, decay, hazard)
    return hazard


@helper
def _log_density(terms: Floats, decay: float, hazard: float) -> tuple[float, float]:
    """Return the log of one hazard's conditional posterior, and its derivative."""
    height, slope = -decay * hazard, -decay
    for row in range(len(terms)):
        hears = -math.expm1(-terms[row, OTHERS] - terms[row, TRIALS] * hazard)
        height += terms[row, COUNT] * math.log(hears)
        slope += terms[row, COUNT] * terms[row, TRIALS] * (1 - hears) / hears
    return height, slope
