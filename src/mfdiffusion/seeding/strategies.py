"""Ways of choosing the households to tell first."""

from collections.abc import Mapping

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.diffusion.reach import Spread
from mfdiffusion.diffusion.setting import Setting
from mfdiffusion.networks.spectral import diffusion_centrality, leading_eigenpair
from mfdiffusion.seeding.tracing import cover, trace_each

NOBODY, RANDOM, LEADERS, GREEDY = "nobody", "random", "actual leaders", "greedy"
ALL_LEADERS, ONE_HOP, OWN = "all actual leaders", "one-hop", "your seeds"
TRACED_HOUSEHOLDS, TRACED_HOUSEHOLD_DRAWS = 2_500, 500_000
# The chosen households in order, and the score that ranked each.
Ranking = tuple[Ints, Floats]


class Chooser:
    """Every strategy's households in one village. Those chosen at random differ in each draw."""

    def __init__(
        self,
        setting: Setting,
        rankings: Mapping[str, Ranking],
        k: int,
        seed: int,
        own: Mapping[str, Ints] | None,
    ) -> None:
        name = setting.village.name
        self._setting, self._k = setting, k
        self._ranked = {strategy: chosen for strategy, (chosen, _) in rankings.items()}
        self._own = {} if own is None else {OWN: own[name]}
        self._rng, self._hops = generator(seed, "seeding", name), generator(seed, "one-hop", name)

    def draw(self) -> tuple[Ints, dict[str, Ints]]:
        """All households in the order of the random strategy, and each strategy's choice."""
        order, leaders = (
            self._rng.permutation(self._setting.graph.size),
            np.flatnonzero(self._setting.village.leader),
        )
        drawn = {RANDOM: order[: self._k], LEADERS: self._rng.permutation(leaders)[: self._k]}
        return order, drawn | self._ranked | {
            ALL_LEADERS: leaders,
            ONE_HOP: self._one_hop(),
        } | self._own

    def _one_hop(self) -> Ints:
        """Households are asked in random order, until k different neighbours have been named.

        One with no links names itself. Those asked make up for any shortfall.
        """
        graph, asked = self._setting.graph, self._hops.permutation(self._setting.graph.size)
        edge = graph.start[asked] + (self._hops.random(len(asked)) * graph.degree[asked]).astype(
            int
        )
        named = np.where(graph.degree[asked] > 0, np.append(graph.target, 0)[edge], asked)
        both = np.concatenate([named, asked])
        return np.asarray(both[np.sort(np.unique(both, return_index=True)[1])[: self._k]])


def centralities(setting: Setting) -> dict[str, Floats]:
    graph = setting.graph
    degree, linked = graph.degree.astype(float), len(graph.target) > 0
    return {
        "degree": degree,
        "eigenvector centrality": leading_eigenpair(graph)[1] if linked else degree,
        "diffusion centrality": diffusion_centrality(graph, setting.periods) if linked else degree,
    }


def rank_by(scores: Mapping[str, Floats], k: int) -> dict[str, Ranking]:
    # Rounding lets households that are alike tie, and fall in the order of their ids.
    orders = {
        name: (-values.round(10)).argsort(kind="stable")[:k] for name, values in scores.items()
    }
    return {name: (order, scores[name][order]) for name, order in orders.items()}


def choose_greedily(setting: Setting, point: Mapping[str, float], k: int, draws: int) -> Ranking:
    """Each next household adds the most expected takers to those before it.

    Tracing everyone is quickest, but quadratic. Both ways choose the same.
    """
    size = setting.graph.size
    if size > TRACED_HOUSEHOLDS or size * draws > TRACED_HOUSEHOLD_DRAWS:
        return choose_lazily(setting, point, k, draws)
    rows = trace_each(setting, point, np.arange(size), draws).rows
    chosen, added = cover(rows, size, min(k, size))
    return chosen, added / draws


def choose_lazily(setting: Setting, point: Mapping[str, float], k: int, draws: int) -> Ranking:
    """Gains only shrink as households are added, so a stale one that is beaten is not redone."""
    spread = Spread(setting, point, draws)
    size = setting.graph.size
    chosen: dict[int, float] = {}
    gains, fresh = spread.gains(np.arange(size)), np.ones(size, bool)
    while len(chosen) < min(k, size):
        best = int(gains.argmax())
        if fresh[best]:
            chosen[best], gains[best], fresh[:] = gains[best], -1, False
            spread.tell(best)
        else:
            # In large batches, because each call first redraws all the talk.
            stale = np.flatnonzero(~fresh & (gains >= 0))
            batch = stale[(-gains[stale]).argsort(kind="stable")[: max(256, size // 4)]]
            gains[batch], fresh[batch] = spread.gains(batch), True
    return np.array(list(chosen)), np.array(list(chosen.values()))
