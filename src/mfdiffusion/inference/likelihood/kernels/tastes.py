"""Redrawing all that decides take-up in the similarity model, by Hamiltonian Monte Carlo.

An informed household takes up with the logistic chance of its index:

    design . coefficients + its village's effect + similarity x taste

The chain holds the independent noise from which the tastes are smoothed. So a step is linear in
the links, and needs no determinant.
"""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.likelihood.kernels.cholesky import substitute_back, substitute_forward
from mfdiffusion.inference.likelihood.kernels.logit import PRIOR_PRECISION, chance_of, row_index
from mfdiffusion.inference.likelihood.kernels.normal import normal
from mfdiffusion.inference.likelihood.kernels.records import Data, State, Tastes, Work
from mfdiffusion.model.kernels.draws import hashed, uniform
from mfdiffusion.model.kernels.smoothing import smooth
from mfdiffusion.native.jit import helper, u64

# Places in the position.
SIMILARITY, INTERCEPT = range(2)
# Of the similarity's half-normal prior. On the scale of a probit it would be 1.
SIMILARITY_PRIOR_SD = 1.7
# The prior of the villages' s.d. is worth having seen so many villages, with this s.d.
PRIOR_VILLAGES, PRIOR_VILLAGE_SD = 2, 0.4
LEAPS = 12
# The step's length is tuned towards this chance of acceptance, within these bounds.
WANTED_ACCEPTANCE = 0.75
SHORTEST_STEP, LONGEST_STEP = 0.005, 0.5


@helper
def redraw_tastes(
    data: Data, state: State, work: Work, tastes: Tastes, key: np.uint64, tuning: float
) -> None:
    """Follow one trajectory of LEAPS steps, given who is informed, and accept or undo it.

    `work.chance` must be up to date, and is left so. `tuning` is how far the verdict may change
    the log of the step's length.
    """
    position, momentum = tastes.position, tastes.momentum
    for at in range(u64(len(position))):
        tastes.old_position[at] = position[at]
        momentum[at] = normal(hashed(key, 0), at)
    # A length that varies keeps any direction from coming round to where it began.
    step = tastes.step_length[0] * (0.7 + 0.6 * uniform(key, 1))

    before = _log_density(data, state, work, tastes)
    for leap in range(LEAPS + 1):
        _find_gradient(data, state, work, tastes)
        kick = step / 2 if leap in (0, LEAPS) else step
        for at in range(u64(len(position))):
            momentum[at] += kick * tastes.gradient[at]
        if leap < LEAPS:
            _drift(tastes, step)
            follow_position(data, work, tastes)
    log_ratio = _log_density(data, state, work, tastes) - before

    # A trajectory that has left the range of floats gives NaN, which is no number's better.
    acceptance = math.exp(min(log_ratio, 0.0)) if log_ratio > -np.inf else 0.0
    if uniform(key, 2) >= acceptance:
        for at in range(u64(len(position))):
            position[at] = tastes.old_position[at]
        follow_position(data, work, tastes)
    tuned = tastes.step_length[0] * math.exp(tuning * (acceptance - WANTED_ACCEPTANCE))
    tastes.step_length[0] = min(max(tuned, SHORTEST_STEP), LONGEST_STEP)

    if len(tastes.village_information):
        _redraw_village_prior(tastes, hashed(key, 3))
    for a in range(len(state.coefficients)):
        state.coefficients[a] = position[INTERCEPT + a]


@helper
def follow_position(data: Data, work: Work, tastes: Tastes) -> None:
    """Renew `tastes.taste` and `work.chance`, which has a row for each household in this model."""
    position, taste = tastes.position, tastes.taste
    first_effect, first_noise = _parts(tastes)
    coefficients, effects = position[INTERCEPT:first_effect], position[first_effect:first_noise]
    for one in range(u64(len(taste))):
        taste[one] = position[first_noise + one]
    smooth(tastes.smoothing, taste)
    for one in range(u64(len(taste))):
        taste[one] *= tastes.scale[one]
        index = row_index(data.design, one, coefficients) + position[SIMILARITY] * taste[one]
        if len(effects):
            index += effects[data.village[one]]
        work.chance[one] = chance_of(index)


@helper
def _parts(tastes: Tastes) -> tuple[int, int]:
    """Return the places in the position at which the villages' effects and the noise begin."""
    return u64(len(tastes.root)), u64(len(tastes.root) + len(tastes.village_information))


@helper
def _effect_scale(tastes: Tastes, village: int) -> float:
    """Return roughly the s.d. of a village's effect, given everything else."""
    return 1 / math.sqrt(tastes.village_information[village] + tastes.village_sd[0] ** -2)


@helper
def _log_density(data: Data, state: State, work: Work, tastes: Tastes) -> float:
    """Return the log density of the position and the momentum together, up to a constant."""
    position = tastes.position
    first_effect, first_noise = _parts(tastes)
    squares = (position[SIMILARITY] / SIMILARITY_PRIOR_SD) ** 2
    for coefficient in position[INTERCEPT:first_effect]:
        squares += PRIOR_PRECISION * coefficient**2
    for effect in position[first_effect:first_noise]:
        squares += (effect / tastes.village_sd[0]) ** 2
    for noise in position[first_noise:]:
        squares += noise * noise
    for momentum in tastes.momentum:
        squares += momentum * momentum

    height, product = -squares / 2, 1.0
    for one in range(u64(len(state.time))):
        if state.time[one] <= data.periods[one]:
            product *= work.chance[one] if state.takes[one] else 1 - work.chance[one]
            if product < 1e-200:  # A logarithm for each household would be slow.
                height, product = height + math.log(product), 1.0
    return height + math.log(product)


@helper
def _find_gradient(data: Data, state: State, work: Work, tastes: Tastes) -> None:
    """Fill in the log posterior's gradient, scaled as the momentum is.

    The noise's prior is left out of it, because `_drift` follows that part exactly.
    """
    position, gradient = tastes.position, tastes.gradient
    first_effect, first_noise = _parts(tastes)
    by_coefficient, by_effect = gradient[INTERCEPT:first_effect], gradient[first_effect:first_noise]
    by_noise = gradient[first_noise:]
    by_similarity = -position[SIMILARITY] / SIMILARITY_PRIOR_SD**2
    for a in range(len(by_coefficient)):
        by_coefficient[a] = -PRIOR_PRECISION * position[INTERCEPT + a]
    for village in range(u64(len(by_effect))):
        by_effect[village] = -position[first_effect + village] / tastes.village_sd[0] ** 2

    for one in range(u64(len(state.time))):
        informed = state.time[one] <= data.periods[one]
        residual = informed * (state.takes[one] - work.chance[one])
        by_similarity += residual * tastes.taste[one]
        for a in range(u64(len(by_coefficient))):
            by_coefficient[a] += residual * data.design[one, a]
        if len(by_effect):
            by_effect[data.village[one]] += residual
        by_noise[one] = residual * position[SIMILARITY] * tastes.scale[one]
    smooth(tastes.smoothing, by_noise)  # It is symmetric.

    gradient[SIMILARITY] = by_similarity
    substitute_forward(tastes.root, gradient[:first_effect])
    for village in range(len(by_effect)):
        by_effect[village] *= _effect_scale(tastes, village)


@helper
def _drift(tastes: Tastes, step: float) -> None:
    """Move the position along the momentum for one step.

    Under its standard normal prior alone, each noise and its momentum go round a circle. Taking
    that turn exactly spares the thousands of directions of which the data says nothing any error.
    """
    position, momentum, move = tastes.position, tastes.momentum, tastes.move
    first_effect, first_noise = _parts(tastes)
    for at in range(first_effect):
        move[at] = step * momentum[at]
    substitute_back(tastes.root, move)
    for at in range(first_effect):
        position[at] += move[at]
    for at in range(first_effect, first_noise):
        position[at] += step * momentum[at] * _effect_scale(tastes, at - first_effect)
    cosine, sine = math.cos(step), math.sin(step)
    for at in range(first_noise, u64(len(position))):
        noise = position[at]
        position[at] = cosine * noise + sine * momentum[at]
        momentum[at] = cosine * momentum[at] - sine * noise


@helper
def _redraw_village_prior(tastes: Tastes, key: np.uint64) -> None:
    """Redraw how the intercept and the villages' effects share their sum, and the effects' s.d.

    Neither changes any index, so both depend on the priors alone and are drawn exactly.
    """
    position = tastes.position
    first_effect, first_noise = _parts(tastes)
    effects: Floats = position[first_effect:first_noise]
    effect_precision = tastes.village_sd[0] ** -2
    total = 0.0
    for effect in effects:
        total += effect
    precision = PRIOR_PRECISION + len(effects) * effect_precision
    mean = (effect_precision * total - PRIOR_PRECISION * position[INTERCEPT]) / precision
    shift = mean + normal(key, 0) / math.sqrt(precision)
    position[INTERCEPT] += shift

    squares = PRIOR_VILLAGES * PRIOR_VILLAGE_SD**2
    for village in range(len(effects)):
        effects[village] -= shift
        squares += effects[village] ** 2
    chi_squared = 0.0
    for degree in range(PRIOR_VILLAGES + len(effects)):
        chi_squared += normal(key, 1 + degree) ** 2
    tastes.village_sd[0] = math.sqrt(squares / chi_squared)
