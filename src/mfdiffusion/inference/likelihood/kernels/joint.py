"""Moving q_p, `outside` and the logit together, with the silent non-takers summed out.

Single leapfrog steps alternate with the takers' times, and keep most of their momentum
(Horowitz's generalised Hamiltonian Monte Carlo).
"""

import math

import numpy as np

from mfdiffusion.inference.likelihood.kernels.cholesky import (
    substitute_back,
    substitute_forward,
    take_root,
)
from mfdiffusion.inference.likelihood.kernels.logit import PRIOR_PRECISION, PRIOR_SD, update_chances
from mfdiffusion.inference.likelihood.kernels.normal import normal
from mfdiffusion.inference.likelihood.kernels.records import (
    HIGHEST_HAZARD,
    LOWEST_HAZARD,
    OUTSIDE,
    Q_P,
    Collapsed,
    Data,
    State,
    Work,
)
from mfdiffusion.inference.likelihood.kernels.silent import follow_hazards, redraw_takers
from mfdiffusion.model.kernels.draws import hashed, uniform
from mfdiffusion.native.jit import helper, i64, u64

# The coordinates: the logs of two hazards, and from FIRST_COEFFICIENT on the coefficients.
LOG_Q_P, LOG_OUTSIDE, FIRST_COEFFICIENT = range(3)
STEPS = 6
# A step's length in conditional standard deviations, and the share of momentum that it keeps.
STEP_LENGTH, PERSISTENCE = 0.6, 0.97
# The scale of the steps is learnt in the first so many sweeps that have them, and then stays.
LEARNING_SWEEPS = 30


@helper
def move_jointly(
    data: Data, state: State, work: Work, collapsed: Collapsed, key: np.uint64
) -> None:
    """Take STEPS leapfrog steps, each after redrawing the takers' times, and accept or undo each.

    The momentum is in the coordinates in which the information is the identity.
    """
    momentum, old_momentum, gradient = state.momentum, collapsed.old_momentum, collapsed.gradient
    state.joint_sweeps[0] += 1
    _follow_parameters(data, state, work, collapsed)
    for step in range(STEPS):
        proposal_key, verdict_key = hashed(key, 2 * step), hashed(key, 2 * step + 1)
        redraw_takers(data, state, work, collapsed, hashed(proposal_key, -1))

        learn_scale = step == 0 and state.joint_sweeps[0] <= LEARNING_SWEEPS
        before = _log_posterior(data, state, work, collapsed, learn_scale)
        substitute_forward(collapsed.root, gradient)
        for a in range(len(momentum)):
            noise = math.sqrt(1 - PERSISTENCE**2) * normal(proposal_key, a)
            old_momentum[a] = PERSISTENCE * momentum[a] + noise
            before -= old_momentum[a] ** 2 / 2
            momentum[a] = old_momentum[a] + STEP_LENGTH / 2 * gradient[a]
            collapsed.move[a] = STEP_LENGTH * momentum[a]
        substitute_back(collapsed.root, collapsed.move)
        _make_move(state, collapsed)
        _follow_parameters(data, state, work, collapsed)

        after = _log_posterior(data, state, work, collapsed, False)
        substitute_forward(collapsed.root, gradient)
        for a in range(len(momentum)):
            momentum[a] += STEP_LENGTH / 2 * gradient[a]
            after -= momentum[a] ** 2 / 2
        accepted = math.log(uniform(verdict_key, 0)) < after - before
        if not accepted:
            _undo_move(state, collapsed)
            _follow_parameters(data, state, work, collapsed)


@helper
def _follow_parameters(data: Data, state: State, work: Work, collapsed: Collapsed) -> None:
    """Renew all that depends on the coefficients and the hazards."""
    update_chances(data, state, work)
    follow_hazards(data, state, collapsed)


@helper
def _make_move(state: State, collapsed: Collapsed) -> None:
    """Save the parameters, and add `collapsed.move` to their coordinates."""
    hazards, coefficients, move = state.hazards, state.coefficients, collapsed.move
    for place in range(len(hazards)):
        collapsed.old_parameters[place] = hazards[place]
    hazards[Q_P] *= math.exp(move[LOG_Q_P])
    hazards[OUTSIDE] *= math.exp(move[LOG_OUTSIDE])
    for a in range(len(coefficients)):
        collapsed.old_parameters[len(hazards) + a] = coefficients[a]
        coefficients[a] += move[FIRST_COEFFICIENT + a]


@helper
def _undo_move(state: State, collapsed: Collapsed) -> None:
    """Go back to the saved parameters, and reverse the momentum, as a rejection must."""
    for place in range(len(state.hazards)):
        state.hazards[place] = collapsed.old_parameters[place]
    for a in range(len(state.coefficients)):
        state.coefficients[a] = collapsed.old_parameters[len(state.hazards) + a]
    for a in range(len(state.momentum)):
        state.momentum[a] = -collapsed.old_momentum[a]


@helper
def _log_posterior(
    data: Data, state: State, work: Work, collapsed: Collapsed, learn_scale: bool
) -> float:
    """Return the collapsed model's log posterior, and fill in `collapsed.gradient`.

    With `learn_scale`, also renew `collapsed.root` from the households' squared scores.
    """
    gradient, residual = collapsed.gradient, collapsed.residual
    talk_hazard, outside_hazard = state.hazards[Q_P], state.hazards[OUTSIDE]
    if learn_scale:
        _start_information(collapsed)
    for row in range(len(residual)):
        residual[row] = 0.0

    # A flat prior on a rate gives its log hazard the log density log(hazard) - hazard.
    height = math.log(talk_hazard) - talk_hazard
    by_talk, by_outside = 1 - talk_hazard, 0.0
    product = 1.0  # Of the households' terms. A logarithm for each would be most of the cost.
    for one in range(u64(len(state.time))):
        row, time = data.row[one], i64(state.time[one])
        chance = work.chance[row]
        # The logs of the chances that the tellings and the news before its last round all failed.
        # Each is its own derivative by the log hazard, and so starts the household's score.
        talk_score = -talk_hazard * collapsed.failed_tellings[one]
        outside_score = -outside_hazard * max(time - 2, 0)
        term, index_score = 1.0, 0.0
        if collapsed.silent[one]:
            untold = collapsed.taker_silence[collapsed.failed_tellings[one]]
            never_and_would_take = chance * collapsed.no_news[one] * untold
            term = 1 - chance + never_and_would_take
            would_take = never_and_would_take / term
            talk_score *= would_take
            outside_score *= would_take
            index_score = would_take - chance
        else:
            height += talk_score + outside_score
            if time <= data.periods[one]:
                term = chance if state.takes[one] else 1 - chance
                index_score = state.takes[one] - chance
                if time > 1 and time != collapsed.deadline[one]:
                    tellings = collapsed.last_tellings[one]
                    miss = collapsed.no_news[one] * collapsed.taker_silence[tellings]
                    term *= 1 - miss
                    talk_score += miss / (1 - miss) * talk_hazard * tellings
                    outside_score += miss / (1 - miss) * outside_hazard
        product *= term
        if product < 1e-200:
            height, product = height + math.log(product), 1.0
        by_talk += talk_score
        by_outside += outside_score
        residual[row] += index_score
        if learn_scale:
            _add_information(data, collapsed, row, talk_score, outside_score, index_score)
    if learn_scale:
        take_root(collapsed.root, len(gradient))

    for hazard in (talk_hazard, outside_hazard):
        if not LOWEST_HAZARD <= hazard <= HIGHEST_HAZARD:
            height = -np.inf
    height += math.log(outside_hazard) - outside_hazard
    gradient[LOG_Q_P], gradient[LOG_OUTSIDE] = by_talk, by_outside + (1 - outside_hazard)
    by_coefficient = gradient[FIRST_COEFFICIENT:]
    for a in range(len(by_coefficient)):
        by_coefficient[a] = -state.coefficients[a] / PRIOR_SD**2
        height += by_coefficient[a] * state.coefficients[a] / 2
    for row in range(len(residual)):
        for a in range(u64(len(by_coefficient))):
            by_coefficient[a] += residual[row] * data.design[row, a]
    return height + math.log(product)


@helper
def _start_information(collapsed: Collapsed) -> None:
    """Set the lower triangle of `collapsed.root` to the priors' information."""
    for a in range(len(collapsed.root)):
        for b in range(a):
            collapsed.root[a, b] = 0.0
        collapsed.root[a, a] = 1.0 if a < FIRST_COEFFICIENT else PRIOR_PRECISION


@helper
def _add_information(
    data: Data,
    collapsed: Collapsed,
    row: int,
    talk_score: float,
    outside_score: float,
    index_score: float,
) -> None:
    """Add the outer product of one household's score to `collapsed.root`."""
    score = collapsed.gradient  # Its memory is free until all households have been summed.
    score[LOG_Q_P], score[LOG_OUTSIDE] = talk_score, outside_score
    for a in range(FIRST_COEFFICIENT, len(score)):
        score[a] = index_score * data.design[row, a - FIRST_COEFFICIENT]
    for a in range(len(score)):
        for b in range(a + 1):
            collapsed.root[a, b] += score[a] * score[b]
