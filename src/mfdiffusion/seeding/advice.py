"""Choosing and scoring over the uncertainty of the parameters."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.model.prepared import PreparedVillage, on_other_guesses
from mfdiffusion.model.uncertainty import ParameterDraws
from mfdiffusion.seeding.comparison import (
    COLUMNS,
    Comparison,
    Score,
    SeedingPlan,
    in_average_village,
    list_households,
    scores_by_strategy,
)
from mfdiffusion.seeding.greedy import choose_over_draws
from mfdiffusion.seeding.strategies import (
    ALL_LEADERS,
    GREEDY,
    LEADERS,
    NOBODY,
    RANDOM,
    Chooser,
    OwnSeeds,
    Ranking,
    centralities,
    rank_by,
    shortlist,
)
from mfdiffusion.seeding.tracing import take_up_of

OVER_DRAWS = "_over_draws"
# Numbers of random seeds to score: every one up to this, and then so many more in growing steps.
EVERY_COUNT, FURTHER_COUNTS = 64, 64


class _VillageAdvice(NamedTuple):
    rankings: dict[str, Ranking]
    # For each household, the share of the draws whose own greedy choice has it.
    shares: Floats
    # A score's batches are the draws of the parameters.
    scores: dict[str, Score]
    # Take-up when 0, 1, 2, ... households are told at random.
    random_curve: Floats


def advise(
    prepared_villages: Sequence[PreparedVillage],
    draws: ParameterDraws,
    plan: SeedingPlan,
    seed: int,
    each_village: Mapper = map,
    own: OwnSeeds | None = None,
) -> Comparison:
    """Choose and score over draws of the parameters. The ranges hold 95% of the draws.

    Gains are over up to k actual leaders or, unless every village has some, over random seeds.
    """
    draws = draws.thinned(plan.parameter_draws)

    def in_village(prepared: PreparedVillage) -> _VillageAdvice:
        centrality = centralities(prepared)
        candidates = shortlist(centrality, plan.k)
        choice = choose_over_draws(prepared, candidates, draws, plan.k, plan.choice_draws, seed)
        rankings = rank_by(centrality, plan.k) | {GREEDY: choice.ranking}
        chooser = Chooser(prepared, rankings, plan.k, seed, own)
        scores, random_curve = _score(prepared, chooser, draws, plan, seed)
        return _VillageAdvice(rankings, choice.shares, scores, random_curve)

    villages: list[_VillageAdvice] = list(each_village(in_village, prepared_villages))
    all_have_leaders = all(prepared.village.leader.any() for prepared in prepared_villages)
    shares = {
        (prepared.village.name, household): share
        for prepared, village in zip(prepared_villages, villages, strict=True)
        for household, share in zip(prepared.village.households, village.shares, strict=True)
        if share > 0
    }
    households = list_households(prepared_villages, [village.rankings for village in villages])
    strategies = _strategy_rows(villages, all_have_leaders)
    sizes = [prepared.graph.size for prepared in prepared_villages]
    if plan.k > min(sizes):  # Count them as `told` does: no village gives more than it has.
        strategies["random_seeds"] = np.minimum.outer(
            strategies["random_seeds"].to_numpy(), sizes
        ).mean(axis=1)
    return Comparison(strategies, _with_shares(households, shares), shares)


def beside_point(at_point: Comparison, over_draws: Comparison) -> Comparison:
    """One comparison with the columns at the point estimate, then those over the draws."""
    by_strategy = over_draws.strategies.set_index("strategy")
    suffixed = by_strategy.drop(columns=["told", "random_seeds"]).add_suffix(OVER_DRAWS)
    strategies = at_point.strategies.join(suffixed.join(by_strategy["random_seeds"]), on="strategy")
    # Both list the same villages, strategies and ranks, row for row.
    chosen = over_draws.households[["household", "score", "share_chosen"]].add_suffix(OVER_DRAWS)
    households = _with_shares(at_point.households, over_draws.shares).join(chosen)
    return Comparison(strategies, households, over_draws.shares)


def greedy_seeds(comparison: Comparison, prepared_villages: Sequence[PreparedVillage]) -> OwnSeeds:
    """The comparison's greedy choice as a list of seeds, to be scored under another model."""
    chosen = comparison.households.query("strategy == @GREEDY").groupby("village")["household"]
    villages = (prepared.village for prepared in prepared_villages)
    return {
        village.name: np.flatnonzero(np.isin(village.households, chosen.get_group(village.name)))
        for village in villages
    }


def _score(
    prepared: PreparedVillage, chooser: Chooser, draws: ParameterDraws, plan: SeedingPlan, seed: int
) -> tuple[dict[str, Score], Floats]:
    """Each strategy's score by draw, and the mean take-up for every number of random seeds."""
    size = prepared.graph.size
    replicates = math.ceil(plan.scoring_draws / len(draws))
    further = np.geomspace(EVERY_COUNT, size, FURTHER_COUNTS).round().astype(int)
    counts = np.unique(np.minimum([*range(EVERY_COUNT), *further, plan.k], size))

    choices, take_up, total_by_count = [], [], np.zeros(len(counts))
    for fresh, point in draws.applied(
        on_other_guesses(prepared, "scoring"), seed, "robust scoring"
    ):
        random_order, chosen = chooser.draw()
        if prepared.model.has_outside_news:
            chosen = {NOBODY: random_order[:0]} | chosen
        groups = [*chosen.values(), *(random_order[:count] for count in counts)]
        shares = take_up_of(fresh, groups, point, replicates)
        choices.append(chosen)
        take_up.append(shares[: len(chosen)])
        total_by_count += shares[len(chosen) :]
    random_curve = np.interp(np.arange(size + 1), counts, total_by_count / len(draws))
    return scores_by_strategy(choices, take_up), random_curve


def _strategy_rows(villages: Sequence[_VillageAdvice], all_have_leaders: bool) -> pd.DataFrame:
    means = in_average_village([village.scores for village in villages])
    if all_have_leaders:
        baseline = means[LEADERS].take_up
    else:
        baseline = means[RANDOM].take_up
        del means[LEADERS], means[ALL_LEADERS]
    curve = _mean_curve([village.random_curve for village in villages])
    rows = [
        (
            name,
            told.mean(),
            *_mean_and_range(take_up),
            *_mean_and_range(take_up - baseline),
            _random_seeds(curve, take_up.mean()),
        )
        for name, (told, take_up) in means.items()
    ]
    return pd.DataFrame(rows, columns=[*COLUMNS, "random_seeds"])


def _mean_curve(curves: Sequence[Floats]) -> Floats:
    """The mean over villages. Past its size, a village stays at the take-up of telling everyone."""
    longest = max(map(len, curves))
    padded = [np.pad(curve, (0, longest - len(curve)), "edge") for curve in curves]
    return np.asarray(np.mean(padded, axis=0))


def _mean_and_range(by_draw: Floats) -> tuple[float, float, float]:
    """The mean over the draws, and the ends of the range that holds the middle 95% of them."""
    low, high = np.quantile(by_draw, [0.025, 0.975])
    return by_draw.mean(), low, high


def _random_seeds(curve: Floats, take_up: float) -> float:
    """The fewest random seeds a village that reach this take-up, interpolated between counts."""
    levels, fewest = np.unique(curve, return_index=True)
    return float(np.interp(take_up, levels, fewest))


def _with_shares(
    households: pd.DataFrame, shares: Mapping[tuple[str, object], float]
) -> pd.DataFrame:
    """Add the column `share_chosen`."""
    keys = zip(households["village"], households["household"], strict=True)
    return households.assign(share_chosen=[shares.get(key, 0.0) for key in keys])
