"""Choosing and scoring over the uncertainty of the parameters."""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.diffusion.setting import Setting
from mfdiffusion.estimation.uncertainty import ParameterDraws
from mfdiffusion.seeding.comparison import (
    Comparison,
    OwnSeeds,
    SeedingPlan,
    list_households,
)
from mfdiffusion.seeding.robust import choose_over_draws, shortlist
from mfdiffusion.seeding.strategies import (
    ALL_LEADERS,
    GREEDY,
    LEADERS,
    NOBODY,
    RANDOM,
    Chooser,
    Ranking,
    centralities,
    rank_by,
)
from mfdiffusion.seeding.tracing import take_up_of

OVER_DRAWS = "_over_draws"
# Numbers of random seeds to score: every one up to this, and then so many more in growing steps.
EVERY_COUNT, FURTHER_COUNTS = 64, 64


class _Village(NamedTuple):
    """`scores[strategy]` has a row of households told and one of take-up, by draw.

    `curve[m]` is take-up when m households are told at random.
    """

    rankings: dict[str, Ranking]
    shares: Floats
    scores: dict[str, Floats]
    curve: Floats


def advise(
    settings: Sequence[Setting],
    draws: ParameterDraws,
    plan: SeedingPlan,
    seed: int,
    each_village: Mapper = map,
    own: OwnSeeds | None = None,
) -> Comparison:
    """Gains are over the actual leaders or, unless every village has some, over random seeds."""
    draws, led = draws.thinned(plan.parameter_draws), all(s.village.leader.any() for s in settings)

    def one(setting: Setting) -> _Village:
        scores = centralities(setting)
        candidates = shortlist(scores, plan.k)
        choice = choose_over_draws(setting, candidates, draws, plan.k, plan.choice_draws, seed)
        rankings = rank_by(scores, plan.k) | {GREEDY: choice.ranking}
        return _Village(rankings, choice.shares, *_score(setting, rankings, draws, plan, seed, own))

    villages: list[_Village] = list(each_village(one, settings))
    names = [name for name in villages[0].scores if led or name not in (LEADERS, ALL_LEADERS)]
    means = {
        name: np.mean([village.scores[name] for village in villages], axis=0) for name in names
    }
    longest = max(len(village.curve) for village in villages)
    curve = np.mean(
        [np.pad(v.curve, (0, longest - len(v.curve)), "edge") for v in villages], axis=0
    )
    base = means[LEADERS if led else RANDOM][1]
    rows = [
        (
            name,
            told.mean(),
            *_spread(take_up),
            *_spread(take_up - base),
            _random_seeds(curve, take_up.mean()),
        )
        for name, (told, take_up) in means.items()
    ]
    columns = [
        "strategy",
        "told",
        "take_up",
        "ci_low",
        "ci_high",
        "gain",
        "gain_low",
        "gain_high",
        "random_seeds",
    ]
    households = list_households(settings, [village.rankings for village in villages])
    shares = {
        (setting.village.name, household): share
        for setting, village in zip(settings, villages, strict=True)
        for household, share in zip(setting.village.households, village.shares, strict=True)
        if share
    }
    return Comparison(pd.DataFrame(rows, columns=columns), _with_shares(households, shares), shares)


def beside_point(at_point: Comparison, over_draws: Comparison) -> Comparison:
    """The columns at the point estimate, then those over the draws."""
    wider = over_draws.strategies.drop(columns=["told", "random_seeds"]).set_index("strategy")
    added = wider.add_suffix(OVER_DRAWS).join(
        over_draws.strategies.set_index("strategy")["random_seeds"]
    )
    others = over_draws.households[["household", "score", "share_chosen"]].add_suffix(OVER_DRAWS)
    households = _with_shares(at_point.households, over_draws.shares).join(others)
    return Comparison(at_point.strategies.join(added, on="strategy"), households, over_draws.shares)


def _score(
    setting: Setting,
    rankings: Mapping[str, Ranking],
    draws: ParameterDraws,
    plan: SeedingPlan,
    seed: int,
    own: OwnSeeds | None,
) -> tuple[dict[str, Floats], Floats]:
    chooser, size = Chooser(setting, rankings, plan.k, seed, own), setting.graph.size
    replicates = math.ceil(plan.scoring_draws / len(draws))
    results: dict[str, list[tuple[int, float]]] = {}
    further = np.geomspace(EVERY_COUNT, size, FURTHER_COUNTS).round().astype(int)
    counts = np.unique(np.minimum([*range(EVERY_COUNT), *further, plan.k], size))
    curve = np.zeros(len(counts))
    for fresh, point in draws.applied(setting, seed, "robust scoring"):
        order, choices = chooser.draw()
        if setting.model.has_outside_news:
            choices = {NOBODY: order[:0]} | choices
        groups = [*choices.values(), *(order[:count] for count in counts)]
        take_up = take_up_of(fresh, groups, point, replicates)
        for (name, chosen), share in zip(choices.items(), take_up, strict=False):
            results.setdefault(name, []).append((len(chosen), share))
        curve += take_up[len(choices) :]
    scores = {name: np.array(values).T for name, values in results.items()}
    return scores, np.interp(np.arange(size + 1), counts, curve / len(draws))


def _spread(values: Floats) -> tuple[float, float, float]:
    return values.mean(), *np.quantile(values, [0.025, 0.975])


def _random_seeds(curve: Floats, take_up: float) -> float:
    """The random seeds in each village that do as well, between whole numbers by interpolation."""
    levels, fewest = np.unique(curve, return_index=True)
    return float(np.interp(take_up, levels, fewest))


def _with_shares(
    households: pd.DataFrame, shares: Mapping[tuple[str, object], float]
) -> pd.DataFrame:
    keys = zip(households["village"], households["household"], strict=True)
    return households.assign(share_chosen=[shares.get(key, 0.0) for key in keys])


def greedy_seeds(comparison: Comparison, settings: Sequence[Setting]) -> OwnSeeds:
    """One model's choice, to be scored under another."""
    chosen = comparison.households.query("strategy == @GREEDY").groupby("village")["household"]
    return {
        s.village.name: np.flatnonzero(
            np.isin(s.village.households, chosen.get_group(s.village.name))
        )
        for s in settings
    }
