"""Scoring the strategies on draws that played no part in fitting or choosing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.core.seeds import generator
from mfdiffusion.diffusion.history import simulate_histories
from mfdiffusion.diffusion.setting import Setting, on_other_draws
from mfdiffusion.seeding.strategies import Ranking, rank_households

RANDOM, LEADERS, ALL_LEADERS = "random", "actual leaders", "all actual leaders"
BATCHES = 25


@dataclass(frozen=True)
class SeedingPlan:
    k: int
    choice_draws: int
    scoring_draws: int


class Comparison(NamedTuple):
    strategies: pd.DataFrame
    households: pd.DataFrame


def compare_strategies(
    settings: Sequence[Setting],
    point: Mapping[str, float],
    plan: SeedingPlan,
    seed: int,
    each_village: Mapper = map,
) -> Comparison:
    def one(setting: Setting) -> tuple[dict[str, Ranking], dict[str, Floats]]:
        choosing = on_other_draws(setting, seed, "choice")
        rankings = rank_households(choosing, point, plan.k, plan.choice_draws)
        return rankings, _score(setting, rankings, point, plan, seed)

    rankings, scores = zip(*each_village(one, settings), strict=True)
    households = [
        (setting.village.name, strategy, rank, setting.village.households[row], score)
        for setting, by_strategy in zip(settings, rankings, strict=True)
        for strategy, ranking in reversed(by_strategy.items())
        for rank, (row, score) in enumerate(zip(*ranking, strict=True), 1)
    ]
    means = {name: np.mean([village[name] for village in scores], axis=0) for name in scores[0]}
    rows = [
        (name, told.mean(), *_with_interval(take_up), *_with_interval(take_up - means[LEADERS][1]))
        for name, (told, take_up) in means.items()
    ]
    summary = ["strategy", "told", "take_up", "ci_low", "ci_high", "gain", "gain_low", "gain_high"]
    return Comparison(
        pd.DataFrame(rows, columns=summary),
        pd.DataFrame(households, columns=["village", "strategy", "rank", "household", "score"]),
    )


def _score(
    setting: Setting,
    rankings: Mapping[str, Ranking],
    point: Mapping[str, float],
    plan: SeedingPlan,
    seed: int,
) -> dict[str, Floats]:
    """Households told and take-up, in each batch. The random sets are drawn anew for each."""
    rng = generator(seed, "seeding", setting.village.name)
    everyone, leaders = np.arange(setting.graph.size), np.flatnonzero(setting.village.leader)
    results: dict[str, list[tuple[int, float]]] = {}
    for batch in range(BATCHES):
        fresh = on_other_draws(setting, seed, "scoring", batch)
        choices = {
            RANDOM: rng.permutation(everyone)[: plan.k],
            LEADERS: rng.permutation(leaders)[: plan.k],
            **{name: chosen for name, (chosen, _) in rankings.items()},
            ALL_LEADERS: leaders,
        }
        for name, chosen in choices.items():
            told = replace(fresh, first_told=np.bincount(chosen, minlength=len(everyone)) > 0)
            takes = simulate_histories(told, point, math.ceil(plan.scoring_draws / BATCHES)).takes
            results.setdefault(name, []).append((len(chosen), takes.mean()))
    return {name: np.array(batches).T for name, batches in results.items()}


def _with_interval(batches: Floats) -> tuple[float, float, float]:
    width = stdtrit(len(batches) - 1, 0.975) * batches.std(ddof=1) / np.sqrt(len(batches))
    return batches.mean(), batches.mean() - width, batches.mean() + width
