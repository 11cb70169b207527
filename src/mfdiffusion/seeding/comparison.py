"""Scoring the strategies on draws that played no part in fitting or choosing."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.model.models import Point
from mfdiffusion.model.prepared import PreparedVillage, on_other_draws, on_other_guesses
from mfdiffusion.seeding.greedy import choose_at_point
from mfdiffusion.seeding.strategies import (
    GREEDY,
    LEADERS,
    Chooser,
    OwnSeeds,
    Ranking,
    centralities,
    rank_by,
)
from mfdiffusion.seeding.tracing import take_up_of

BATCHES = 25
MAX_HOUSEHOLD_DRAWS = 100_000_000
COLUMNS = ("strategy", "told", "take_up", "ci_low", "ci_high", "gain", "gain_low", "gain_high")


@dataclass(frozen=True)
class SeedingPlan:
    """The config's section `seeding`: k households a village, and the draws of each stage."""

    k: int
    choice_draws: int
    scoring_draws: int
    parameter_draws: int = BATCHES

    def require_room(self, households: int) -> None:
        """Refuse a plan whose histories of a village of this size would not fit in memory."""
        batch = self.scoring_draws // min(BATCHES, self.parameter_draws)
        if households * max(self.choice_draws, batch) > MAX_HOUSEHOLD_DRAWS:
            raise ConfigError(
                f"seeding: a village's {households:,} households times the choice draws, or times "
                f"a batch of the scoring draws, is past the limit of {MAX_HOUSEHOLD_DRAWS:,}."
            )


@dataclass(frozen=True, eq=False)
class Comparison:
    """A row for each strategy, and a row for each household that a strategy ranks.

    `shares` holds, by village and household, the share of the parameters' draws whose own greedy
    choice has that household, where it is not 0.
    """

    strategies: pd.DataFrame
    households: pd.DataFrame
    shares: Mapping[tuple[str, object], float] = field(default_factory=dict)


class Score(NamedTuple):
    """One strategy's households told and share that takes up, in each batch of histories."""

    told: Floats
    take_up: Floats


def compare_strategies(
    prepared_villages: Sequence[PreparedVillage],
    point: Point,
    plan: SeedingPlan,
    seed: int,
    each_village: Mapper = map,
    own: OwnSeeds | None = None,
) -> Comparison:
    """Choose and score at one point. The intervals show only the noise of simulation."""

    def in_village(prepared: PreparedVillage) -> tuple[dict[str, Ranking], dict[str, Score]]:
        choosing = on_other_draws(prepared, seed, "choice")
        greedy = choose_at_point(choosing, point, plan.k, plan.choice_draws)
        rankings = rank_by(centralities(prepared), plan.k) | {GREEDY: greedy}
        chooser = Chooser(prepared, rankings, plan.k, seed, own)
        return rankings, _score(prepared, chooser, point, plan.scoring_draws, seed)

    rankings, scores = zip(*each_village(in_village, prepared_villages), strict=True)
    means = in_average_village(scores)
    baseline = means[LEADERS].take_up
    rows = [
        (name, told.mean(), *_mean_and_interval(take_up), *_mean_and_interval(take_up - baseline))
        for name, (told, take_up) in means.items()
    ]
    return Comparison(
        pd.DataFrame(rows, columns=COLUMNS), list_households(prepared_villages, rankings)
    )


def scores_by_strategy(
    choices: Sequence[Mapping[str, Ints]], take_up: Sequence[Floats]
) -> dict[str, Score]:
    """From each batch's households by strategy, and its take-up in the same order."""
    return {
        name: Score(
            told=np.array([len(batch[name]) for batch in choices], float),
            take_up=np.array([batch[position] for batch in take_up]),
        )
        for position, name in enumerate(choices[0])
    }


def in_average_village(scores: Sequence[Mapping[str, Score]]) -> dict[str, Score]:
    """Each strategy's mean score over the villages, batch by batch."""
    return {
        name: Score(*np.mean([village[name] for village in scores], axis=0)) for name in scores[0]
    }


def list_households(
    prepared_villages: Sequence[PreparedVillage], rankings: Sequence[Mapping[str, Ranking]]
) -> pd.DataFrame:
    """A row for each ranked household of each village, with the greedy choice first."""
    rows = []
    for prepared, by_strategy in zip(prepared_villages, rankings, strict=True):
        village = prepared.village
        for strategy, ranking in reversed(list(by_strategy.items())):
            for rank, (row, score) in enumerate(zip(*ranking, strict=True), 1):
                rows.append((village.name, strategy, rank, village.households[row], score))
    return pd.DataFrame(rows, columns=["village", "strategy", "rank", "household", "score"])


def _score(
    prepared: PreparedVillage, chooser: Chooser, point: Point, draws: int, seed: int
) -> dict[str, Score]:
    """Share the draws among the batches. In a batch, all strategies meet the same histories."""
    prepared = on_other_guesses(prepared, "scoring")
    choices, take_up = [], []
    for batch in range(BATCHES):
        fresh = on_other_draws(prepared, seed, "scoring", batch)
        _, chosen = chooser.draw()
        choices.append(chosen)
        take_up.append(take_up_of(fresh, list(chosen.values()), point, math.ceil(draws / BATCHES)))
    return scores_by_strategy(choices, take_up)


def _mean_and_interval(batches: Floats) -> tuple[float, float, float]:
    """The mean over the batches, and the ends of its 95% interval by Student's t."""
    margin = stdtrit(len(batches) - 1, 0.975) * batches.std(ddof=1) / np.sqrt(len(batches))
    return batches.mean(), batches.mean() - margin, batches.mean() + margin
