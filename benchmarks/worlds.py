"""Made-up take-up on given networks, in worlds with and without a barrier to hearing.

This is the design of `false_claims.py`. In every world but "no news" about a fifth of households
take up. The covariates have no effect. Only "smooth taste" has tastes of the model's own form.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace

import networkx as nx
import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.likelihood.specification import Variant
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import logistic, on_other_draws, prepare_whole
from mfdiffusion.model.tastes import smoothed, smoothing_of, taste_scale
from mfdiffusion.villages.answers import with_answers
from mfdiffusion.villages.graph import village_graph
from mfdiffusion.villages.village import Village

SEED = 21
# The s.d. of tastes in log odds. It is 0.75 on a probit's scale, about Karnataka's.
TASTE = 1.27
TALK = {"q_n": 0.05, "q_p": 0.3, "outside": 0.0}
# Most who hear do so from outside, so the barrier leaves little trace in the network.
WEAK_TALK = {"q_n": 0.01, "q_p": 0.05, "outside": 0.1}
# Only the leaders ever hear.
NO_NEWS = {"q_n": 0.0, "q_p": 0.0, "outside": 0.0}


def nothing(village: Village, _rng: np.random.Generator) -> Floats:
    return np.zeros(village.size)


def smooth_taste(village: Village, rng: np.random.Generator) -> Floats:
    return (
        TASTE
        * taste_scale(village)
        * smoothed(smoothing_of(village), rng.normal(size=(1, village.size)))[0]
    )


def community_tastes(village: Village, rng: np.random.Generator) -> Floats:
    """One normal taste for each Louvain community."""
    network = nx.Graph(village.links.pairs.tolist())
    tastes = np.zeros(village.size)
    for community in nx.community.louvain_communities(network, seed=SEED):
        tastes[list(community)] = TASTE * rng.normal()
    return tastes


def rising_with_degree(village: Village, _rng: np.random.Generator) -> Floats:
    """In proportion to degree, where the model has its logarithm."""
    degree = village_graph(village).degree
    return 0.1 * (degree - degree.mean())


def alike_in_pairs(village: Village, rng: np.random.Generator) -> Floats:
    """Neighbours are paired at random until no two are left, and each pair decides as one."""
    takes = rng.random(village.size) < 0.2
    unpaired = np.ones(village.size, bool)
    for one, other in rng.permutation(village.links.pairs):
        if unpaired[one] and unpaired[other]:
            unpaired[one] = unpaired[other] = False
            takes[other] = takes[one]
    return np.where(takes, np.inf, -np.inf)


@dataclass(frozen=True)
class World:
    """The log odds of take-up are `intercept` plus `tastes`. Without `rates`, all have heard."""

    intercept: float
    tastes: Callable[[Village, np.random.Generator], Floats]
    rates: Mapping[str, float] = field(default_factory=dict)


WORLDS = {
    "smooth taste": World(-1.8, smooth_taste),
    "communities": World(-1.8, community_tastes),
    "degree": World(-1.5, rising_with_degree),
    "pairs": World(0.0, alike_in_pairs),
    "talk": World(-1.1, nothing, TALK),
    "talk and communities": World(-1.4, community_tastes, TALK),
    "weak talk": World(-0.8, nothing, WEAK_TALK),
    "no news": World(-0.3, nothing, NO_NEWS),
}


def make_data(
    networks: Sequence[Village], name: str, number: int, dated: bool = False, asked: float = 0
) -> tuple[list[Village], dict[str, float]]:
    """Return one data set of a world, and its true rates and share unheard.

    Only a world with talk can be `dated`. A random share of the households is `asked` whether they
    heard, which changes nothing else.
    """
    world, villages, unheard = WORLDS[name], [], 0
    for village in networks:
        rng = generator(SEED, name, number, village.name)
        index = world.intercept + world.tastes(village, rng)
        dates, heard = None, np.ones(village.size, bool)
        if world.rates:
            prepared = prepare_whole(village, np.zeros(1), Variant().fitted_options, SEED)
            prepared = on_other_draws(replace(prepared, index=index), SEED, name, number)
            history = simulate_histories(prepared, world.rates, 1)
            takes = history.takes[0]
            if dated:
                dates = np.where(takes, history.informed_in[0], 0).astype(np.int64)
            heard = history.informed_by(prepared.periods)[0]
        else:
            takes = rng.random(village.size) < logistic(index)
        unheard += int((~heard).sum())
        planted = replace(village, outcomes={"adopted": takes}, adoption_period=dates)
        if asked:
            planted = with_answers(planted, heard, rng.random(village.size) < asked)
        villages.append(planted)
    households = sum(village.size for village in networks)
    return villages, {**world.rates, "unheard": unheard / households}
