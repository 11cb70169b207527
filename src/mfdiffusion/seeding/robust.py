"""Greedy choice over draws of the parameters, and how often each draw alone agrees."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.diffusion.setting import Setting
from mfdiffusion.estimation.uncertainty import ParameterDraws
from mfdiffusion.seeding.kernels.cover import GROUPS
from mfdiffusion.seeding.strategies import Ranking
from mfdiffusion.seeding.tracing import ROWS_IN_MEMORY, cover, trace_each


class Choice(NamedTuple):
    """`shares` is, for every household, the share of the draws whose own greedy choice has it."""

    ranking: Ranking
    shares: Floats


def choose_over_draws(
    setting: Setting, candidates: Ints, draws: ParameterDraws, k: int, replicates: int, seed: int
) -> Choice:
    """Very large villages get fewer replicates."""
    size, k = setting.graph.size, min(k, len(candidates))
    room = ROWS_IN_MEMORY // (size * math.ceil(len(candidates) / GROUPS))
    replicates = int(np.clip(room, 1, replicates))
    pooled_replicates = int(np.clip(2 * room // len(draws), 1, replicates))
    pool, shares = [], np.zeros(size)
    for moved, point in draws.applied(setting, seed, "robust choice"):
        reached = trace_each(moved, point, candidates, replicates)
        shares[candidates[cover(reached.rows, len(candidates), k)[0]]] += 1
        pool.append(reached.rows[: reached.ends[pooled_replicates - 1]].copy())
    chosen, added = cover(np.concatenate(pool), len(candidates), k)
    return Choice(
        (candidates[chosen], added / (len(draws) * pooled_replicates)), shares / len(draws)
    )


def shortlist(scores: Mapping[str, Floats], k: int) -> Ints:
    """Everyone or, in a large village, those highest by degree or by diffusion centrality."""
    ranks = [
        (-scores[name].round(10)).argsort(kind="stable").argsort()
        for name in scores
        if "eigen" not in name
    ]
    return np.sort(np.min(ranks, axis=0).argsort(kind="stable")[: max(GROUPS, 2 * k)])
