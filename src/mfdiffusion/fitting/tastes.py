"""What its leaders' decisions say of the tastes in a village that the fit has not seen."""

import math
from collections.abc import Iterator

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.diffusion.models import SIMILARITY, VILLAGE_SD
from mfdiffusion.diffusion.setting import Setting, logistic, with_coefficients
from mfdiffusion.diffusion.tastes import smoothed, taste_scale
from mfdiffusion.estimation.uncertainty import ParameterDraws

# Steps of the chain for each draw of the parameters, and before the first.
STEPS, WARM_UP_STEPS = 50, 100


def indexes_given_decisions(
    setting: Setting, decided: Bools, draws: ParameterDraws, rng: "np.random.Generator"
) -> Iterator[Floats]:
    """For each draw of the parameters, yield the log odds of each household's mean chance.

    That is its chance of take-up once informed, averaged over the tastes and the village's effect,
    given the observed outcomes of the households in `decided`, who are known to have heard. One
    chain of elliptical slice sampling (Murray, Adams and MacKay, 2010) runs through all the draws.
    """
    graph, scale = setting.graph, taste_scale(setting.graph)
    signs = np.where(setting.observed[decided], 1.0, -1.0)
    # Each household's taste, and last the village's effect, both in units of their own s.d.
    state = np.zeros(graph.size + 1)
    for number, coefficients in enumerate(draws.coefficients):
        index = with_coefficients(setting, coefficients).index
        similarity = draws.points[SIMILARITY.name][number]
        village_sd = draws.points[VILLAGE_SD.name][number]
        skipped = WARM_UP_STEPS if number == 0 else 0
        total = np.zeros(graph.size)
        from_prior = rng.normal(size=(skipped + STEPS, graph.size + 1))
        from_prior[:, :-1] = scale * smoothed(graph, from_prior[:, :-1])
        for step, fresh in enumerate(from_prior):
            now, other = (
                signs * (similarity * each[:-1][decided] + village_sd * each[-1])
                for each in (state, fresh)
            )
            angle = _slice_angle(signs * index[decided], now, other, rng)
            state = math.cos(angle) * state + math.sin(angle) * fresh
            if step >= skipped:
                total += logistic(index + similarity * state[:-1] + village_sd * state[-1])
        chance = (total / STEPS).clip(1e-12, 1 - 1e-12)
        yield np.log(chance / (1 - chance))


def _slice_angle(
    fixed: Floats, present: Floats, fresh: Floats, rng: "np.random.Generator"
) -> float:
    """Draw a point on the ellipse through the present and the fresh part of the log odds.

    All three are log odds of the decisions that were in fact made. The angle 0 is the present.
    """

    def log_likelihood(angle: float) -> float:
        log_odds = fixed + math.cos(angle) * present + math.sin(angle) * fresh
        return -float(np.logaddexp(0, -log_odds).sum())

    level = log_likelihood(0) - rng.exponential()
    angle = rng.uniform(0, 2 * math.pi)
    low, high = angle - 2 * math.pi, angle
    while log_likelihood(angle) < level:
        low, high = (angle, high) if angle < 0 else (low, angle)
        angle = rng.uniform(low, high)
    return angle
