"""Greedy choice over draws of the parameters, and how often each draw alone agrees."""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.diffusion.kernels.cover import (
    BITS,
    Rates,
    Reached,
    cover_greedily,
    trace_candidates,
)
from mfdiffusion.diffusion.kernels.reach import make_search
from mfdiffusion.diffusion.setting import Setting, logistic
from mfdiffusion.estimation.uncertainty import ParameterDraws
from mfdiffusion.seeding.strategies import Ranking, centralities

SHORTLIST = 255
# Of 64 bits, held for one village. Very large villages get fewer replicates.
WORDS_IN_MEMORY = 8_000_000


class Choice(NamedTuple):
    """`shares` is, for every household, the share of the draws whose own greedy choice has it."""

    ranking: Ranking
    shares: Floats


def choose_over_draws(
    setting: Setting, draws: ParameterDraws, k: int, replicates: int, seed: int
) -> Choice:
    candidates, size = shortlist(setting, k), setting.graph.size
    words, k = len(candidates) // BITS + 1, min(k, size)
    replicates = int(np.clip(WORDS_IN_MEMORY // (size * words), 1, replicates))
    pooled_replicates = int(
        np.clip(2 * WORDS_IN_MEMORY // (size * words * len(draws)), 1, replicates)
    )
    pool, shares = [], np.zeros(size)
    for moved, point in draws.applied(setting, seed, "robust choice"):
        reached = trace(moved, point, candidates, replicates)
        shares[candidates[cover(reached.rows, len(candidates), k)[0]]] += 1
        pool.append(reached.rows[: reached.ends[pooled_replicates - 1]].copy())
    chosen, added = cover(np.concatenate(pool), len(candidates), k)
    return Choice(
        (candidates[chosen], added / (len(draws) * pooled_replicates)), shares / len(draws)
    )


def shortlist(setting: Setting, k: int) -> Ints:
    """Everyone or, in a large village, those who stand highest by any centrality."""
    size = setting.graph.size
    if size <= max(SHORTLIST, 2 * k):
        return np.arange(size)
    scores = centralities(setting)
    ranks = [
        (-scores[name].round(10)).argsort(kind="stable").argsort()
        for name in scores
        if "eigen" not in name
    ]
    return np.sort(np.min(ranks, axis=0).argsort(kind="stable")[: max(SHORTLIST, 2 * k)])


def trace(setting: Setting, point: dict[str, float], candidates: Ints, replicates: int) -> Reached:
    graph, words = setting.graph, len(candidates) // BITS + 1
    reached = Reached(
        np.empty((replicates * graph.size, words), np.uint64), np.zeros(replicates, np.int64)
    )
    trace_candidates(
        graph,
        logistic(setting.index + point.get("rho", 0.0) * setting.taker_distance),
        Rates(*(float(point.get(name, 0)) for name in Rates._fields)),
        setting.periods,
        setting.stream,
        candidates,
        make_search(graph, 1),
        np.empty((2, graph.size, words), np.uint64),
        reached,
    )
    return reached._replace(rows=reached.rows[: reached.ends[-1]])


def cover(rows: Array, candidates: int, k: int) -> tuple[Ints, Ints]:
    chosen, added = np.zeros((2, k), np.int64)
    gains = np.zeros(rows.shape[1] * BITS, np.int64)
    cover_greedily(rows, candidates, np.zeros(len(rows), np.uint8), gains, chosen, added)
    return chosen, added
