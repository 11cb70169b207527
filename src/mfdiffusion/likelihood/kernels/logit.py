"""Redrawing the logit of take-up, given who is informed."""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.diffusion.kernels.draws import hashed, uniform
from mfdiffusion.likelihood.kernels.chance import chi_squared, normal
from mfdiffusion.likelihood.kernels.records import Data, State, Work
from mfdiffusion.likelihood.kernels.triangle import substitute_back, substitute_forward, take_root
from mfdiffusion.native.jit import helper, u64

PRIOR_SD = 2.5
# The prior of the villages' intercepts is worth this many villages, of this standard deviation.
PRIOR_VILLAGES, PRIOR_SPREAD = 2, 0.5
MIRROR = -0.95


@helper
def redraw_logit(data: Data, state: State, work: Work, key: np.uint64, fresh: float) -> None:
    informed, takers, offset, design = work.informed, work.takers, work.offset, data.design
    for row in range(len(design)):
        informed[row] = takers[row] = offset[row] = 0.0
    for one in range(len(state.time)):
        informed[data.row[one]] += state.time[one] <= data.periods[one]
        takers[data.row[one]] += state.takes[one]
    squares = PRIOR_VILLAGES * PRIOR_SPREAD**2
    for village in range(len(state.intercepts)):
        first, end = data.village_rows[village], data.village_rows[village + 1]
        for row in range(first, end):
            offset[row] = _index(design, row, state.coefficients)
        rows = (work.ones[first:end], offset[first:end], informed[first:end], takers[first:end])
        own = state.intercepts[village : village + 1]
        _step(rows, state.spread[0], own, work.newton, hashed(key, 2 + village), fresh)
        squares += own[0] ** 2
        for row in range(first, end):
            offset[row] = own[0]
    state.spread[0] = chi_squared(hashed(key, 1), PRIOR_VILLAGES + len(state.intercepts)) / squares
    everyone = (design, offset, informed, takers)
    _step(everyone, PRIOR_SD**-2, state.coefficients, work.newton, hashed(key, 0), fresh)


@helper
def update_chances(data: Data, state: State, work: Work) -> None:
    for row in range(len(data.design)):
        index = work.offset[row] + _index(data.design, row, state.coefficients)
        work.chance[row] = 1 / (1 + math.exp(-min(max(index, -30.0), 30.0)))


Rows = tuple[Floats, Floats, Floats, Floats]


@helper
def _step(
    rows: Rows, precision: float, now: Floats, newton: Floats, key: np.uint64, fresh: float
) -> None:
    """Metropolis-Hastings, from the normal approximation at the mode.

    The proposal all but mirrors the coefficients in the mode. A fresh one is a random walk, which
    finds its way back from tails that the approximation makes too thin. From a far start that
    takes hundreds of sweeps, so the first, in which all draws are fresh, go straight to the mode.
    """
    size = len(now)
    root, mode, move, trial = (
        newton[:size],
        newton[size, :size],
        newton[size + 1, :size],
        newton[size + 2, :size],
    )
    for a in range(size):
        mode[a] = now[a]
    before = height = _curvature(rows, precision, mode, root, move)
    for _iteration in range(200):
        gain = substitute_forward(root, move)  # Twice the height that Newton's step promises.
        substitute_back(root, move)
        if gain < 1e-9:
            break
        # Long steps can overshoot, unless the ascent is steady enough to bear them.
        length = 1.0
        while True:
            for a in range(size):
                trial[a] = mode[a] + length * move[a]
            if gain < 1 or length < 1e-9 or _height(rows, precision, trial) > height:
                break
            length /= 2
        for a in range(size):
            mode[a] = trial[a]
        if gain < 1e-5:
            break
        height = _curvature(rows, precision, mode, root, move)

    if fresh == 1:
        for a in range(size):
            now[a] = mode[a]
        return
    walks, correction = uniform(key, 0) < fresh, 0.0
    for a in range(size):  # In the coordinates in which the approximation is a standard normal.
        old, noise = 0.0, normal(key, 1 + a)
        for b in range(a, size):
            old += root[b, a] * (now[b] - mode[b])
        move[a] = (
            old + 2 * noise / math.sqrt(size)
            if walks
            else MIRROR * old + math.sqrt(1 - MIRROR**2) * noise
        )
        correction += 0.0 if walks else (move[a] ** 2 - old**2) / 2
    substitute_back(root, move)
    for a in range(size):
        trial[a] = mode[a] + move[a]
    if math.log(uniform(key, 1)) < _height(rows, precision, trial) - before + correction:
        for a in range(size):
            now[a] = trial[a]


@helper
def _index(design: Floats, row: int, coefficients: Floats) -> float:
    total = 0.0
    for a in range(len(coefficients)):
        total += design[row, a] * coefficients[a]
    return total


@helper
def _height(rows: Rows, precision: float, at: Floats) -> float:
    design, offset, informed, takers = rows
    height = 0.0
    for value in at:
        height -= precision * value**2 / 2
    for row in range(len(design)):
        if informed[row]:
            index = offset[row] + _index(design, row, at)
            height += takers[row] * index - informed[row] * (
                max(index, 0.0) + math.log(1 + math.exp(-abs(index)))
            )
    return height


@helper
def _curvature(rows: Rows, precision: float, at: Floats, root: Floats, gradient: Floats) -> float:
    """Fill in the gradient, and the lower Cholesky root of the information. Returns the height."""
    design, offset, informed, takers = rows
    size, height = len(at), 0.0
    for a in range(size):
        gradient[a] = -precision * at[a]
        height -= precision * at[a] ** 2 / 2
        for b in range(a + 1):
            root[a, b] = precision * (a == b)
    for row in range(len(design)):
        if informed[row]:
            index = offset[row] + _index(design, row, at)
            odds = math.exp(-abs(index))
            height += takers[row] * index - informed[row] * (max(index, 0.0) + math.log(1 + odds))
            chance = (1 if index > 0 else odds) / (1 + odds)
            residual, weight = (
                takers[row] - informed[row] * chance,
                informed[row] * chance * (1 - chance),
            )
            for a in range(u64(size)):
                gradient[a] += residual * design[row, a]
                for b in range(a + u64(1)):
                    root[a, b] += weight * design[row, a] * design[row, b]
    take_root(root, size)
    return height
