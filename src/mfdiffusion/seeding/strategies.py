"""Ways of choosing the households to tell first."""

from collections.abc import Mapping

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.diffusion.reach import Spread
from mfdiffusion.diffusion.setting import Setting
from mfdiffusion.networks.spectral import diffusion_centrality, leading_eigenpair

GREEDY = "greedy"
# The chosen households in order, and the score that ranked each.
Ranking = tuple[Ints, Floats]


def rank_households(
    setting: Setting, point: Mapping[str, float], k: int, draws: int
) -> dict[str, Ranking]:
    graph = setting.graph
    scores = {
        "degree": graph.degree.astype(float),
        "eigenvector centrality": leading_eigenpair(graph)[1],
        "diffusion centrality": diffusion_centrality(graph, setting.periods),
    }
    # Rounding lets households that are alike tie, and fall in the order of their ids.
    orders = {
        name: (-values.round(10)).argsort(kind="stable")[:k] for name, values in scores.items()
    }
    rankings = {name: (order, scores[name][order]) for name, order in orders.items()}
    return rankings | {GREEDY: choose_greedily(setting, point, k, draws)}


def choose_greedily(setting: Setting, point: Mapping[str, float], k: int, draws: int) -> Ranking:
    """Each next household adds the most expected takers to those before it.

    Gains only shrink as households are added, so a stale gain that is beaten need not be redone.
    """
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
