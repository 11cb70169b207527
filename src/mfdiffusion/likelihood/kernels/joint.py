"""Moving q_p, `outside` and the logit together, with the silent non-takers summed out.

Leapfrog steps alternate with the takers' times, and keep most of their momentum (Horowitz's
generalised Hamiltonian Monte Carlo). The coordinates are log hazard of q_p, the log of a factor on
all hazards from outside, and the coefficients.
"""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.diffusion.kernels.draws import hashed, uniform
from mfdiffusion.likelihood.kernels.chance import normal
from mfdiffusion.likelihood.kernels.logit import PRIOR_SD, update_chances
from mfdiffusion.likelihood.kernels.rates import HIGHEST, LOWEST
from mfdiffusion.likelihood.kernels.records import OUTSIDE, Q_P, Data, Reduced, State, Work
from mfdiffusion.likelihood.kernels.silent import follow_hazards, redraw_takers
from mfdiffusion.likelihood.kernels.triangle import substitute_back, substitute_forward, take_root
from mfdiffusion.native.jit import helper, i64, u64

# The step, in conditional standard deviations, and the share of momentum that each one keeps.
STEP, PERSISTENCE = 0.6, 0.97
# The scale of the steps is learnt in this many first visits, and then stays.
LESSONS = 30


@helper
def move_jointly(data: Data, state: State, work: Work, left: Reduced, key: np.uint64) -> None:
    """Each step takes two turns of the loop, so that the compiler sees each part once."""
    momentum, force, move, start = state.momentum, left.force, left.move, left.start
    state.visits[0] += 1
    before, stale = 0.0, True
    for turn in range(2 * data.joint_steps + 1):
        own, back = hashed(key, turn), turn % 2
        if stale:
            update_chances(data, state, work)
            follow_hazards(data, state, work, left)
        if turn == 2 * data.joint_steps:
            break
        if not back:
            redraw_takers(data, state, work, left, hashed(own, -1))
        height = _height(data, state, work, left, turn == 0 and state.visits[0] <= LESSONS)
        substitute_forward(left.root, force)
        for a in range(len(force)):
            if not back:
                noise = math.sqrt(1 - PERSISTENCE**2) * normal(own, a)
                start[a] = momentum[a] = PERSISTENCE * momentum[a] + noise
            momentum[a] += STEP / 2 * force[a]
            height -= (momentum[a] if back else start[a]) ** 2 / 2
        if back:
            stale = not math.log(uniform(own, 0)) < height - before
            if not stale:
                continue
            for a in range(len(force)):
                momentum[a] = -start[a]
        else:
            for a in range(len(force)):
                move[a] = STEP * momentum[a]
            substitute_back(left.root, move)
            before, stale = height, True
        _place(data, state, left.saved, move, back)


@helper
def _place(data: Data, state: State, saved: Floats, move: Floats, back: int) -> None:
    """Make the move, or take it back."""
    hazards, coefficients = state.hazards, state.coefficients
    for at in range(len(hazards)):
        if back:
            hazards[at] = saved[at]
        else:
            saved[at] = hazards[at]
            if data.free[at] and (at == Q_P or at >= OUTSIDE):
                hazards[at] *= math.exp(move[i64(at != Q_P)])
    for a in range(len(coefficients)):
        if back:
            coefficients[a] = saved[len(hazards) + a]
        else:
            saved[len(hazards) + a] = coefficients[a]
            coefficients[a] += move[2 + a]


@helper
def _height(data: Data, state: State, work: Work, left: Reduced, learn: bool) -> float:
    """The log posterior, with its gradient in `left.force`. If `learn`, renew `left.root` too."""
    hazards, force, root, residual = state.hazards, left.force, left.root, left.residual
    size, h_p, free = len(force), hazards[Q_P], data.free[OUTSIDE]
    if learn:
        for a in range(size):
            for b in range(a + 1):
                root[a, b] = (a == b) * (1.0 if a < 2 else PRIOR_SD**-2)
        root[1, 1] = data.shape * (len(hazards) - OUTSIDE)
    for row in range(len(residual)):
        residual[row] = 0.0
    height, product, by_talk, by_outside = math.log(h_p) - h_p, 1.0, 1 - h_p, 0.0
    for one in range(u64(len(state.time))):
        row, time = data.row[one], i64(state.time[one])
        chance, hazard = work.chance[row], data.exposure[one] * hazards[data.outside[one]]
        talk, outside = -h_p * left.rounds[one], -hazard * max(time - 2, 0)
        if left.silent[one]:
            never = chance * left.spared[one] * left.powers[left.rounds[one]]
            term = 1 - chance + never
            never /= term
            talk, outside, index = talk * never, outside * never, never - chance
        else:
            height += talk + outside
            term, index = 1.0, 0.0
            if time <= data.periods[one]:
                term = chance if state.takes[one] else 1 - chance
                index = state.takes[one] - chance
                if time > 1 and time != left.deadline[one]:
                    miss = left.spared[one] * left.powers[left.tellers[one]]
                    term *= 1 - miss
                    talk += miss / (1 - miss) * h_p * left.tellers[one]
                    outside += miss / (1 - miss) * hazard
        product *= term  # A logarithm for each household would be most of the cost.
        if product < 1e-200:
            height, product = height + math.log(product), 1.0
        by_talk, by_outside = by_talk + talk, by_outside + outside
        residual[row] += index
        if learn:  # The information, as the sum of the households' squared scores.
            force[0], force[1] = talk, outside * free
            for a in range(2, size):
                force[a] = index * data.design[row, a - 2]
            for a in range(size):
                for b in range(a + 1):
                    root[a, b] += force[a] * force[b]
    if learn:
        take_root(root, size)

    decay = state.spread[1] if data.shape > 1 else 1.0
    for at in range(len(hazards)):
        if data.free[at] and not LOWEST <= hazards[at] <= HIGHEST:
            height = -np.inf
        if at >= OUTSIDE:
            height += data.shape * math.log(hazards[at]) - decay * hazards[at]
            by_outside += data.shape - decay * hazards[at]
    force[0], force[1] = by_talk, by_outside * free
    for a in range(2, size):
        force[a] = -state.coefficients[a - 2] / PRIOR_SD**2
        height += force[a] * state.coefficients[a - 2] / 2
    for row in range(len(residual)):
        for a in range(u64(size - 2)):
            force[a + u64(2)] += residual[row] * data.design[row, a]
    return height + math.log(product)
