"""Ways of choosing the households to tell first, other than greedy choice.

Households are given as their rows in the village.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.seeding.kernels.cover import GROUPS
from mfdiffusion.villages.spectral import diffusion_centrality, leading_eigenpair

NOBODY = "nobody"
RANDOM = "random"
LEADERS = "actual leaders"
DEGREE = "degree"
EIGENVECTOR = "eigenvector centrality"
DIFFUSION = "diffusion centrality"
GREEDY = "greedy"
ALL_LEADERS = "all actual leaders"
ONE_HOP = "one-hop"
OWN = "your seeds"

# The user's own choice of households, by village.
OwnSeeds = Mapping[str, Ints]


class Ranking(NamedTuple):
    """The chosen households in order, and the score that ranked each."""

    households: Ints
    scores: Floats


class Chooser:
    """Every strategy's households in one village. Those chosen at random differ in each draw."""

    def __init__(
        self,
        prepared: PreparedVillage,
        rankings: Mapping[str, Ranking],
        k: int,
        seed: int,
        own: OwnSeeds | None,
    ) -> None:
        name = prepared.village.name
        self._graph, self._k = prepared.graph, k
        self._leaders = np.flatnonzero(prepared.village.leader)
        self._ranked = {strategy: ranking.households for strategy, ranking in rankings.items()}
        self._own = {} if own is None else {OWN: own[name]}
        self._rng = generator(seed, "seeding", name)
        self._one_hop_rng = generator(seed, "one-hop", name)

    def draw(self) -> tuple[Ints, dict[str, Ints]]:
        """All households in the order of the random strategy, and each strategy's choice."""
        order = self._rng.permutation(self._graph.size)
        choices = {
            RANDOM: order[: self._k],
            LEADERS: self._rng.permutation(self._leaders)[: self._k],
            **self._ranked,
            ALL_LEADERS: self._leaders,
            ONE_HOP: self._one_hop(),
            **self._own,
        }
        return order, choices

    def _one_hop(self) -> Ints:
        """Households are asked in random order, until k different neighbours have been named.

        One with no links names itself. Those asked make up for any shortfall.
        """
        graph, rng = self._graph, self._one_hop_rng
        asked = rng.permutation(graph.size)
        degree = graph.degree[asked]
        edge = graph.start[asked] + (rng.random(graph.size) * degree).astype(int)
        named = asked.copy()
        named[degree > 0] = graph.target[edge[degree > 0]]
        in_turn = np.concatenate([named, asked])
        first_mentions = np.sort(np.unique(in_turn, return_index=True)[1])
        return np.asarray(in_turn[first_mentions[: self._k]])


def centralities(prepared: PreparedVillage) -> dict[str, Floats]:
    """Each household's score by each centrality. In a village without links, all are 0.

    They are measured on the surveyed links, and follow the way and the strength of the news.
    """
    graph, strength = prepared.networks.surveyed
    degree = graph.neighbour_sum(np.ones(graph.size), strength)
    if not degree.any():
        return dict.fromkeys((DEGREE, EIGENVECTOR, DIFFUSION), degree)
    return {
        DEGREE: degree,
        EIGENVECTOR: leading_eigenpair(graph, strength)[1],
        DIFFUSION: diffusion_centrality(graph, prepared.periods, strength),
    }


def rank_by(scores: Mapping[str, Floats], k: int) -> dict[str, Ranking]:
    """The k households with the highest scores, for each kind of score."""
    rankings = {}
    for name, values in scores.items():
        best = _highest_first(values)[:k]
        rankings[name] = Ranking(best, values[best])
    return rankings


def shortlist(scores: Mapping[str, Floats], k: int) -> Ints:
    """The candidates for greedy choice over the parameters' draws.

    They are everyone or, in a large village, those highest by degree or by diffusion centrality.
    """
    ranks = [_highest_first(scores[name]).argsort() for name in (DEGREE, DIFFUSION)]
    better_rank = np.min(ranks, axis=0)
    return np.sort(better_rank.argsort(kind="stable")[: max(GROUPS, 2 * k)])


def _highest_first(scores: Floats) -> Ints:
    # Rounding lets households that are alike tie, and fall in the order of their ids.
    return (-scores.round(10)).argsort(kind="stable")
