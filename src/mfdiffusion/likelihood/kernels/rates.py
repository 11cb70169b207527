"""Redrawing the rates given who heard when, with the tellings summed out."""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.diffusion.kernels.draws import hashed, uniform
from mfdiffusion.likelihood.kernels.chance import chi_squared
from mfdiffusion.likelihood.kernels.records import INITIAL, OUTSIDE, Q_N, Q_P, Data, State, Work
from mfdiffusion.native.jit import helper, i64, u64

COUNT, NON_TAKERS, TAKERS, HAZARD, EXPOSURE = range(5)
TOLERANCE = 1e-7
LOW_HALF = 2**32 - 1
# A rate of 1 in all but 13 digits. Beyond it, dividing by the chance of silence would fail.
LOWEST, HIGHEST = 1e-12, 30.0


def hearing_table(periods: int) -> Ints:
    """For `Work.heard`. The middle row is a neighbour who decides at the same time."""
    ahead = periods + 1 - np.arange(2 * periods + 3)
    counts = np.column_stack([ahead > 0, np.maximum(ahead - 1, 0)])
    return np.stack([counts, counts << 32], axis=1)


@helper
def tally_hearing(data: Data, state: State, work: Work) -> int:
    """Count the rounds survived, and sort the hearers into cells. Returns the number of cells."""
    survived, cells = work.survived, 0
    for village in range(len(survived)):
        for number in range(survived.shape[1]):
            survived[village, number] = 0.0
    for slot in range(len(work.cell_of_hash)):
        work.cell_of_hash[slot] = -1
    for one in range(u64(len(state.time))):
        if data.leader[one]:
            continue
        time, village = i64(state.time[one]), data.village[one]
        tellers = rounds = 0
        heard = work.heard[u64(len(work.heard) // 2 - time) :]
        for edge in range(u64(data.start[one]), u64(data.start[one + u64(1)])):
            other = data.neighbour[edge]
            tellers += heard[state.time[other], state.takes[other], 0]
            rounds += heard[state.time[other], state.takes[other], 1]
        non_takers, takers = tellers & LOW_HALF, tellers >> 32
        work.tellers[one, Q_N], work.tellers[one, Q_P] = non_takers, takers
        survived[village, Q_N] += rounds & LOW_HALF
        survived[village, Q_P] += rounds >> 32
        survived[village, INITIAL] += time > 1
        if data.by_period:
            for talk in range(1, time - 1):
                survived[village, data.outside[one] + talk] += data.exposure[one]
        else:
            survived[village, OUTSIDE] += max(time - 2, 0) * data.exposure[one]
        if time > data.periods[one]:
            continue
        number, exposure = INITIAL, 1.0
        if time > 1:
            number, exposure = data.outside[one] + (time - 1) * data.by_period, data.exposure[one]
        cells = _enter(work, cells, non_takers, takers, number, exposure)
    return cells


@helper
def _enter(
    work: Work, cells: int, non_takers: int, takers: int, number: int, exposure: float
) -> int:
    """Count a hearer in its cell, found by a hash table. Returns the number of cells."""
    mask = len(work.cell_of_hash) - 1
    kind = u64(non_takers << 40 | takers << 20 | number)
    slot = i64(hashed(kind, i64(exposure * 4096))) & mask
    while work.cell_of_hash[slot] >= 0:
        cell = work.cells[work.cell_of_hash[slot]]
        same = cell[NON_TAKERS] == non_takers and cell[TAKERS] == takers
        if same and cell[HAZARD] == number and cell[EXPOSURE] == exposure:
            cell[COUNT] += 1
            return cells
        slot = (slot + 1) & mask
    work.cell_of_hash[slot], cell = cells, work.cells[cells]
    cell[COUNT], cell[NON_TAKERS], cell[TAKERS] = 1, non_takers, takers
    cell[HAZARD], cell[EXPOSURE] = number, exposure
    return cells + 1


@helper
def redraw_rates(
    data: Data, state: State, work: Work, cells: int, key: np.uint64, fresh: float
) -> None:
    hazards, by_village = state.hazards, data.shape > 1
    for number in range(len(hazards)):
        if not data.free[number]:
            continue
        count = 0
        for cell in work.cells[:cells]:
            background = i64(cell[HAZARD])
            slope = (
                cell[NON_TAKERS + number]
                if number <= Q_P
                else cell[EXPOSURE] * (background == number)
            )
            if slope > 0:
                rest = cell[NON_TAKERS] * hazards[Q_N] * (number != Q_N)
                rest += cell[TAKERS] * hazards[Q_P] * (number != Q_P)
                rest += cell[EXPOSURE] * hazards[background] * (number != background)
                work.terms[count, 0], work.terms[count, 1], work.terms[count, 2] = (
                    cell[COUNT],
                    slope,
                    rest,
                )
                count += 1
        # A flat prior on the rate is a unit exponential on its hazard.
        power, decay = 0.0, 1.0
        if by_village and number >= OUTSIDE:
            power, decay = (
                data.shape - 1.0,
                state.spread[1] + work.survived[number - OUTSIDE, OUTSIDE],
            )
        else:
            for village in range(len(work.survived)):
                decay += work.survived[village, number]
        own = hashed(key, number)
        hazards[number] = _slice(work.terms[:count], power, decay, hazards[number], own, fresh)
    if by_village:
        total = 0.0
        for hazard in hazards[OUTSIDE:]:
            total += hazard
        degrees = 2 * data.shape * (len(hazards) - OUTSIDE)
        state.spread[1] = chi_squared(hashed(key, len(hazards)), degrees) / (2 * total)


@helper
def _slice(
    terms: Floats, power: float, decay: float, now: float, key: np.uint64, fresh: float
) -> float:
    """Slice sampling (Neal, 2003) with exact ends. Unless fresh, the draw mirrors the last one."""
    level = _density(terms, power, decay, now)[0] + math.log(uniform(key, 0))
    step = 2 * (math.sqrt(now / decay) + 1 / decay)
    low = _end(terms, power, decay, level, now, -step)
    high = _end(terms, power, decay, level, now, step)
    drawn = low + uniform(key, 1) * (high - low) if uniform(key, 2) < fresh else low + high - now
    return max(drawn, LOWEST)


@helper
def _end(
    terms: Floats, power: float, decay: float, level: float, inside: float, step: float
) -> float:
    """Where the density falls to the level. It is concave, so Newton closes in from outside."""
    while True:
        at = min(max(inside + step, LOWEST), HIGHEST)
        height, slope = _density(terms, power, decay, at)
        if height < level:
            break
        if at in (LOWEST, HIGHEST):
            return at
        step *= 2
    for _iteration in range(100):
        at -= (height - level) / slope
        if level - height < math.sqrt(TOLERANCE):  # The step just taken squares the error.
            break
        height, slope = _density(terms, power, decay, at)
    return at


@helper
def _density(terms: Floats, power: float, decay: float, hazard: float) -> tuple[float, float]:
    """The log of the conditional posterior, and its derivative."""
    height, slope = power * math.log(hazard) - decay * hazard, power / hazard - decay
    for at in range(len(terms)):
        hears = -math.expm1(-terms[at, 2] - terms[at, 1] * hazard)
        height += terms[at, 0] * math.log(hears)
        slope += terms[at, 0] * terms[at, 1] * (1 - hears) / hears
    return height, slope
