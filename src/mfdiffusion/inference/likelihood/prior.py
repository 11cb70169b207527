"""The priors of the rates, and what they say of `unheard` before any outcome is seen.

Flat rates say that nearly everyone hears. The open prior lets all the hazards share an unknown
scale, and weighs the scales so that `unheard` spreads over its whole range on the given networks.
"""

import math
from collections.abc import Callable

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.likelihood.kernels.logit import PRIOR_SD
from mfdiffusion.inference.likelihood.kernels.records import UNKNOWN, Data, Unseen
from mfdiffusion.inference.likelihood.kernels.spread import simulate_unheard
from mfdiffusion.inference.likelihood.memory import (
    make_replay,
    make_state,
    make_work,
    with_own_graph,
)

# The open prior's rungs run from flat rates down to hazards of about one in a million.
DECAYS: Floats = np.array([2.0**rung for rung in range(21)])
# This share of its weight is spread evenly, so that no rung is ruled out.
EVEN_SHARE = 0.05
# The simulations of each rung that set its weight, and those that describe a whole prior.
RUNG_DRAWS, PRIOR_DRAWS = 16, 1_000
# A prior belongs to the networks, and must not change with a fit's seed.
SEED = 0


def with_open_prior(data: Data, unseen: Unseen) -> Data:
    """Weigh the rungs so that their mean shares unheard have the arcsine distribution.

    That is Jeffreys's prior for a share. It runs from what flat rates give to no spread at all.
    """
    unheard = _simulate(data, unseen, RUNG_DRAWS, lambda _rng: DECAYS).mean(axis=0)
    lowest, span = unheard[0], unheard[-1] - unheard[0]
    weights = np.full(len(DECAYS), 1 / len(DECAYS))
    if span > 0:  # Otherwise everyone is a leader.
        below = [math.asin(math.sqrt((share - lowest) / span)) * 2 / math.pi for share in unheard]
        borders = np.concatenate([[0], np.add(below[:-1], below[1:]) / 2, [1]])
        weights = EVEN_SHARE * weights + (1 - EVEN_SHARE) * np.diff(borders)
    return data._replace(prior_decays=DECAYS, prior_log_weights=np.array([*map(math.log, weights)]))


def prior_unheard(data: Data, unseen: Unseen) -> Floats:
    """Return draws of the share unheard under the data's prior."""
    weights = np.exp(data.prior_log_weights)
    draws = _simulate(
        data, unseen, PRIOR_DRAWS, lambda rng: rng.choice(data.prior_decays, 1, p=weights)
    )
    return draws[:, 0]


def log_prior_densities(data: Data, hazards: Floats) -> Floats:
    """Return the prior's log density for each row of `hazards`, whose columns are the free ones."""
    terms = data.prior_log_weights + hazards.shape[1] * np.log(data.prior_decays)
    totals = hazards.sum(axis=1, keepdims=True)
    return np.asarray(np.logaddexp.reduce(terms - totals * data.prior_decays, axis=1))


def _simulate(
    data: Data, unseen: Unseen, draws: int, decays: Callable[["np.random.Generator"], Floats]
) -> Floats:
    """`[draw, decay]`: the share unheard, for the `decays` that each draw is given.

    Each draw has its own layers' strengths, unseen links and chance of take-up, from their priors.
    All households share that chance, which only says at which of two like rates they talk.
    """
    nobody = np.zeros_like(data.settled)
    blind = with_own_graph(data)._replace(
        outcome=np.full_like(data.outcome, UNKNOWN), settled=nobody, must_hear=nobody
    )
    work, replay, rng = make_work(blind), make_replay(blind), generator(SEED, "prior")
    shares = []
    for _draw in range(draws):
        hazards = data.free * rng.exponential(size=len(data.free)) / decays(rng)[:, None]
        state = make_state(blind, unseen, hazards[0].copy(), np.zeros(1), rng)
        take_up = 1 / (1 + math.exp(rng.normal(0, PRIOR_SD)))
        key, unheard = rng.integers(2**63, dtype=np.uint64), np.empty(len(hazards))
        simulate_unheard(blind, state, work, unseen, replay, take_up, key, hazards, unheard)
        shares.append(unheard)
    return np.array(shares)
