"""Villages whose take-up follows a diffusion model with known parameters."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.seeds import generator
from mfdiffusion.model.history import after_seeds_decide, simulate_histories
from mfdiffusion.model.prepared import on_other_draws, prepare_giant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.microfinance.raw.karnataka import COVARIATES
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village, build_village

# The intercept, then one for each covariate.
COEFFICIENTS = np.array([-0.3, 0.15, -0.25, 0.1, 0.1, -0.8, 0.9])
LEADER_SHARE = 0.15
NEARBY = 14


def make_village(name: str, size: int, months: int | None, seed: int) -> Village:
    """A network with leaders and covariates, in which nobody has taken up yet."""
    rng = generator(seed, "synthetic village", name)
    leader = np.zeros(size, bool)
    leaders = max(2, round(LEADER_SHARE * size * rng.uniform(0.6, 1.4)))
    leader[rng.choice(size, leaders, replace=False)] = True
    rooms = 1 + rng.poisson(1.3, size)
    beds = rng.poisson(0.9, size)
    heads = rng.integers(2, 9, size)
    electricity = rng.choice([1, 2, 3], size, p=[0.6, 0.3, 0.1])
    latrine = rng.choice([1, 2, 3], size, p=[0.3, 0.05, 0.65])
    columns = (rooms, beds, electricity, latrine, rooms / heads, beds / heads)
    return build_village(
        name,
        np.sort(rng.choice(size + 5, size, replace=False)) + 1,
        _neighbourhood_network(rng, np.where(leader, 1.4, 1.0)),
        leader,
        {"adopted": np.zeros(size, bool), "tile_roof": rng.random(size) < 0.2 + 0.05 * rooms},
        covariates={
            n: np.round(c, 6).astype(float) for n, c in zip(COVARIATES, columns, strict=True)
        },
        months=months,
    )


def with_take_up(
    village: Village,
    point: Mapping[str, float],
    coefficients: Floats,
    options: SimulationOptions,
    seed: int,
) -> Village:
    """The village with one simulated history as its data, on draws that no estimator uses."""
    prepared = on_other_draws(prepare_giant(village, coefficients, options, seed), seed, "data", 0)
    if options.model.uses_taker_distance:
        prepared = after_seeds_decide(prepared)
    history = simulate_histories(prepared, point, 1)
    period = np.zeros(village.size, np.int64)
    rows = np.isin(village.households, prepared.village.households)
    period[rows] = history.informed_in[0] * history.takes[0]
    outcomes = {**village.outcomes, options.outcome: period > 0}
    return replace(village, outcomes=outcomes, adoption_period=period)


def _neighbourhood_network(rng: np.random.Generator, sociability: Floats) -> Links:
    """Links from households that name others, mostly close by. A few have no links at all."""
    size = len(sociability)
    homes = rng.random((size, 2))
    nearby = KDTree(homes).query(homes, min(NEARBY, size - 1) + 1)[1][:, 1:]
    names = rng.poisson(rng.uniform(2.2, 3.2) * sociability * rng.gamma(6, 1 / 6, size))
    source = np.repeat(np.arange(size), names)
    close = nearby[source, rng.integers(nearby.shape[1], size=len(source))]
    target = np.where(rng.random(len(source)) < 0.8, close, rng.integers(size, size=len(source)))
    pairs = np.column_stack([source, target])
    hermit = rng.random(size) < 0.03
    return Links.among(pairs[~hermit[pairs].any(axis=1)])
