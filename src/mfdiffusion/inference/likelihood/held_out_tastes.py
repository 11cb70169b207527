"""What its leaders' decisions say of the tastes in a village that the fit has not seen."""

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.model.models import SIMILARITY, VILLAGE_SD
from mfdiffusion.model.prepared import PreparedVillage, logistic, with_coefficients
from mfdiffusion.model.tastes import smoothed, smoothing_of, taste_scale
from mfdiffusion.model.uncertainty import ParameterDraws

# The steps of each chain that are left out, and those that are averaged.
WARM_UP_STEPS, STEPS = 50, 150


def indexes_given_decisions(
    prepared: PreparedVillage, decided: Bools, draws: ParameterDraws, rng: "np.random.Generator"
) -> Floats:
    """`[draw, household]`: the log odds of a household's mean chance, under each draw.

    That is its chance of take-up once informed, averaged over the tastes and the village's effect,
    given the observed outcomes of the households in `decided`, who are known to have heard. Each
    draw has a chain of elliptical slice sampling (Murray, Adams and MacKay, 2010).
    """
    village, signs = prepared.village, np.where(prepared.observed[decided], 1.0, -1.0)
    index = np.array([with_coefficients(prepared, each).index for each in draws.coefficients])
    taste_sd = taste_scale(village) * draws.points[SIMILARITY.name][:, None]
    smoothing = smoothing_of(village)
    village_sd = draws.points[VILLAGE_SD.name][:, None]

    # The state is what the tastes and the village's effect add to the index.
    state, total = np.zeros((2, *index.shape))
    for step in range(WARM_UP_STEPS + STEPS):
        fresh = taste_sd * smoothed(smoothing, rng.normal(size=index.shape))
        fresh += village_sd * rng.normal(size=village_sd.shape)
        fixed, present, other = (signs * part[:, decided] for part in (index, state, fresh))
        angles = _slice_angles(fixed, present, other, rng)[:, None]
        state = np.cos(angles) * state + np.sin(angles) * fresh
        if step >= WARM_UP_STEPS:
            total += logistic(index + state)
    chance = (total / STEPS).clip(1e-12, 1 - 1e-12)
    return np.log(chance / (1 - chance))


def _slice_angles(
    fixed: Floats, present: Floats, fresh: Floats, rng: "np.random.Generator"
) -> Floats:
    """For each row, draw a point on the ellipse through the present and the fresh part.

    All three are log odds of the decisions that were in fact made. The angle 0 is the present.
    """
    chains = len(fixed)
    level = _log_likelihoods(fixed + present) - rng.exponential(size=chains)
    angles = rng.uniform(0, 2 * np.pi, chains)
    low, high = angles - 2 * np.pi, angles.copy()
    rows = np.arange(chains)
    while len(rows):
        angle = angles[rows, None]
        log_odds = fixed[rows] + np.cos(angle) * present[rows] + np.sin(angle) * fresh[rows]
        rows = rows[_log_likelihoods(log_odds) < level[rows]]
        # Those that fell outside the slice try again, nearer to the present.
        tried = angles[rows]
        low[rows] = np.where(tried < 0, tried, low[rows])
        high[rows] = np.where(tried < 0, high[rows], tried)
        angles[rows] = low[rows] + (high[rows] - low[rows]) * rng.random(len(rows))
    return angles


def _log_likelihoods(log_odds: Floats) -> Floats:
    return np.asarray(-np.logaddexp(0, -log_odds).sum(axis=1))
