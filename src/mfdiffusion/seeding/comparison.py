"""Scoring the strategies on draws that played no part in fitting or choosing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.diffusion.setting import Setting, on_other_draws
from mfdiffusion.seeding.strategies import (
    GREEDY,
    LEADERS,
    Chooser,
    Ranking,
    centralities,
    choose_greedily,
    rank_by,
)
from mfdiffusion.seeding.tracing import take_up_of

BATCHES = 25
MAX_HOUSEHOLD_DRAWS = 100_000_000
# The user's own choice, as rows of each village.
OwnSeeds = Mapping[str, Ints]


@dataclass(frozen=True)
class SeedingPlan:
    k: int
    choice_draws: int
    scoring_draws: int
    parameter_draws: int = BATCHES

    def require_room(self, households: int) -> None:
        batch = self.scoring_draws // min(BATCHES, self.parameter_draws)
        if households * max(self.choice_draws, batch) > MAX_HOUSEHOLD_DRAWS:
            raise ConfigError(
                f"seeding: a village's {households:,} households times the choice draws, or times "
                f"a batch of the scoring draws, is past the limit of {MAX_HOUSEHOLD_DRAWS:,}."
            )


@dataclass(frozen=True, eq=False)
class Comparison:
    """`shares` are those of `share_chosen` that are not 0, by village and household."""

    strategies: pd.DataFrame
    households: pd.DataFrame
    shares: Mapping[tuple[str, object], float] = field(default_factory=dict)


def compare_strategies(
    settings: Sequence[Setting],
    point: Mapping[str, float],
    plan: SeedingPlan,
    seed: int,
    each_village: Mapper = map,
    own: OwnSeeds | None = None,
) -> Comparison:
    def one(setting: Setting) -> tuple[dict[str, Ranking], dict[str, Floats]]:
        choosing = on_other_draws(setting, seed, "choice")
        greedy = choose_greedily(choosing, point, plan.k, plan.choice_draws)
        rankings = rank_by(centralities(setting), plan.k) | {GREEDY: greedy}
        chooser = Chooser(setting, rankings, plan.k, seed, own)
        return rankings, _score(setting, chooser, point, plan.scoring_draws, seed)

    rankings, scores = zip(*each_village(one, settings), strict=True)
    means = {name: np.mean([village[name] for village in scores], axis=0) for name in scores[0]}
    rows = [
        (name, told.mean(), *_with_interval(take_up), *_with_interval(take_up - means[LEADERS][1]))
        for name, (told, take_up) in means.items()
    ]
    summary = ["strategy", "told", "take_up", "ci_low", "ci_high", "gain", "gain_low", "gain_high"]
    return Comparison(pd.DataFrame(rows, columns=summary), list_households(settings, rankings))


def list_households(
    settings: Sequence[Setting], rankings: Sequence[Mapping[str, Ranking]]
) -> pd.DataFrame:
    rows = [
        (setting.village.name, strategy, rank, setting.village.households[row], score)
        for setting, by_strategy in zip(settings, rankings, strict=True)
        for strategy, ranking in reversed(list(by_strategy.items()))
        for rank, (row, score) in enumerate(zip(*ranking, strict=True), 1)
    ]
    return pd.DataFrame(rows, columns=["village", "strategy", "rank", "household", "score"])


def _score(
    setting: Setting, chooser: Chooser, point: Mapping[str, float], draws: int, seed: int
) -> dict[str, Floats]:
    """Households told and take-up, in each batch."""
    results: dict[str, list[tuple[int, float]]] = {}
    for batch in range(BATCHES):
        fresh = on_other_draws(setting, seed, "scoring", batch)
        choices = chooser.draw()[1]
        shares = take_up_of(fresh, list(choices.values()), point, math.ceil(draws / BATCHES))
        for (name, chosen), take_up in zip(choices.items(), shares, strict=True):
            results.setdefault(name, []).append((len(chosen), take_up))
    return {name: np.array(batches).T for name, batches in results.items()}


def _with_interval(batches: Floats) -> tuple[float, float, float]:
    width = stdtrit(len(batches) - 1, 0.975) * batches.std(ddof=1) / np.sqrt(len(batches))
    return batches.mean(), batches.mean() - width, batches.mean() + width
