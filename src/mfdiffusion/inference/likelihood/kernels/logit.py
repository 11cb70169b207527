"""Redrawing the logit of take-up, given who is informed."""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.likelihood.kernels.cholesky import (
    substitute_back,
    substitute_forward,
    take_root,
)
from mfdiffusion.inference.likelihood.kernels.normal import normal
from mfdiffusion.inference.likelihood.kernels.records import Data, State, Work
from mfdiffusion.model.kernels.draws import uniform
from mfdiffusion.native.jit import helper, u64

# Of each coefficient's normal prior, on centred and scaled covariates.
PRIOR_SD = 2.5
PRIOR_PRECISION = PRIOR_SD**-2
# The correlation of a mirrored proposal with the present coefficients.
MIRROR = -0.95


@helper
def update_chances(data: Data, state: State, work: Work) -> None:
    """Renew `work.chance`, each row's chance of take-up once informed."""
    for row in range(len(data.design)):
        work.chance[row] = chance_of(row_index(data.design, row, state.coefficients))


@helper
def chance_of(index: float) -> float:
    """Return the logistic function, kept away from 0 and 1 so that both have a logarithm."""
    return 1 / (1 + math.exp(-min(max(index, -30.0), 30.0)))


@helper
def row_index(design: Floats, row: int, coefficients: Floats) -> float:
    """Return one row of the design times the coefficients."""
    total = 0.0
    for a in range(len(coefficients)):
        total += design[row, a] * coefficients[a]
    return total


@helper
def redraw_logit(data: Data, state: State, work: Work, key: np.uint64, fresh_share: float) -> None:
    """Take a Metropolis-Hastings step, built on the normal approximation at the mode.

    Most proposals all but mirror the coefficients in the mode. With chance `fresh_share` it is a
    random walk, which finds its way back from tails that the approximation makes too thin. From
    a far start that takes hundreds of sweeps, so a share of 1 goes straight to the mode.
    """
    coefficients, size = state.coefficients, len(state.coefficients)
    root, mode = work.newton[:size], work.newton[size]
    move, proposal = work.newton[size + 1], work.newton[size + 2]
    _count_by_row(data, state, work)
    for a in range(size):
        mode[a] = coefficients[a]
    present_height = _climb_to_mode(data, work, mode, root, move, proposal)
    if fresh_share == 1:
        for a in range(size):
            coefficients[a] = mode[a]
        return

    # `present` and `move` are in the coordinates in which the approximation is a standard normal.
    walks, hastings = uniform(key, 0) < fresh_share, 0.0
    for a in range(size):
        present, noise = 0.0, normal(key, 1 + a)
        for b in range(a, size):
            present += root[b, a] * (coefficients[b] - mode[b])
        if walks:
            move[a] = present + 2 * noise / math.sqrt(size)
        else:
            move[a] = MIRROR * present + math.sqrt(1 - MIRROR**2) * noise
            hastings += (move[a] ** 2 - present**2) / 2
    substitute_back(root, move)
    for a in range(size):
        proposal[a] = mode[a] + move[a]
    log_ratio = _log_posterior(data, work, proposal) - present_height + hastings
    if math.log(uniform(key, 1)) < log_ratio:
        for a in range(size):
            coefficients[a] = proposal[a]


@helper
def _count_by_row(data: Data, state: State, work: Work) -> None:
    """Count the informed households and the takers in each row of the design."""
    for row in range(len(data.design)):
        work.informed[row] = work.takers[row] = 0.0
    for one in range(len(state.time)):
        work.informed[data.row[one]] += state.time[one] <= data.periods[one]
        work.takers[data.row[one]] += state.takes[one]


@helper
def _climb_to_mode(
    data: Data, work: Work, point: Floats, root: Floats, step: Floats, trial: Floats
) -> float:
    """Move `point` to the mode by Newton's method, and return the log posterior where it began.

    `root` is left as the Cholesky root of the information there. `step` and `trial` are memory.
    """
    first_height = height = _expand(data, work, point, root, step)
    for _iteration in range(200):
        gain = substitute_forward(root, step)  # Twice the height that Newton's step promises.
        substitute_back(root, step)
        if gain < 1e-9:
            break
        length = 1.0
        while True:  # A step that promises much can overshoot, so it is halved until it climbs.
            for a in range(len(point)):
                trial[a] = point[a] + length * step[a]
            if gain < 1 or length < 1e-9 or _log_posterior(data, work, trial) > height:
                break
            length /= 2
        for a in range(len(point)):
            point[a] = trial[a]
        if gain < 1e-5:
            break
        height = _expand(data, work, point, root, step)
    return first_height


@helper
def _log_posterior(data: Data, work: Work, coefficients: Floats) -> float:
    """Return the coefficients' log posterior, given the counts by row, up to a constant."""
    height = 0.0
    for value in coefficients:
        height -= PRIOR_PRECISION * value**2 / 2
    for row in range(len(data.design)):
        if work.informed[row]:
            index = row_index(data.design, row, coefficients)
            log_one_plus_odds = max(index, 0.0) + math.log(1 + math.exp(-abs(index)))
            height += work.takers[row] * index - work.informed[row] * log_one_plus_odds
    return height


@helper
def _expand(data: Data, work: Work, coefficients: Floats, root: Floats, gradient: Floats) -> float:
    """Return the log posterior, and fill in its gradient and the information's Cholesky root."""
    design, informed, takers = data.design, work.informed, work.takers
    size, height = len(coefficients), 0.0
    for a in range(size):
        gradient[a] = -PRIOR_PRECISION * coefficients[a]
        height -= PRIOR_PRECISION * coefficients[a] ** 2 / 2
        for b in range(a + 1):
            root[a, b] = PRIOR_PRECISION if a == b else 0.0
    for row in range(len(design)):
        if not informed[row]:
            continue
        index = row_index(design, row, coefficients)
        lesser_odds = math.exp(-abs(index))  # Of the less likely decision, so it cannot overflow.
        log_one_plus_odds = max(index, 0.0) + math.log(1 + lesser_odds)
        height += takers[row] * index - informed[row] * log_one_plus_odds
        chance = (1 if index > 0 else lesser_odds) / (1 + lesser_odds)
        residual = takers[row] - informed[row] * chance
        weight = informed[row] * chance * (1 - chance)
        for a in range(u64(size)):
            gradient[a] += residual * design[row, a]
            for b in range(a + u64(1)):
                root[a, b] += weight * design[row, a] * design[row, b]
    take_root(root, size)
    return height
