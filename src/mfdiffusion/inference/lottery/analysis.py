"""What a lottery that has been run shows. The villages' leaders are those whom it drew."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.lottery.clustered import Products, Slopes, slopes_by_draw
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.inference.lottery.effects import NEIGHBOUR, all_products, effect_names
from mfdiffusion.inference.lottery.redrawing import exact_test_sums, pick_focal, two_sided_p
from mfdiffusion.model.history import after_seeds_decide, simulate_histories
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.uncertainty import ParameterDraws

REDRAWS = 9_999
PREDICTIONS = 200
# Other lotteries, under which take-up by exposure is tallied again.
OTHER_LOTTERIES = 100
# The highest exposures are pooled, from this quantile up.
POOLED_FROM = 0.98


def effects_table(lotteries: Sequence[Lottery], seed: int) -> pd.DataFrame:
    """A row for each effect. Only `neighbour` has an exact test."""
    (slopes,) = _slopes(
        [
            all_products(each, each.village.leader[None], each.village.outcome()[None])
            for each in lotteries
        ]
    )
    table = pd.DataFrame(
        {
            "effect": effect_names(lotteries[0].village.links.layers),
            "estimate": slopes.estimate,
            "se": slopes.se,
            "ci_low": slopes.estimate - slopes.margin,
            "ci_high": slopes.estimate + slopes.margin,
            "p": slopes.p,
        }
    )
    is_tested = (table["effect"] == NEIGHBOUR) & table["estimate"].notna()
    return table.assign(p_exact=np.where(is_tested, exact_p(lotteries, seed), np.nan))


def exact_p(lotteries: Sequence[Lottery], seed: int) -> float:
    """Of the hypothesis that no household's take-up depends on whether others were told."""
    sums = np.zeros((1, 1 + REDRAWS))
    for lottery in lotteries:
        village, rng = lottery.village, generator(seed, "exact test", lottery.village.name)
        focal = pick_focal(lottery, 1, rng)
        told, took = village.leader[None], village.outcome()[None]
        sums += exact_test_sums(lottery, told, took, focal, REDRAWS, rng)
    return float(two_sided_p(sums)[0])


def predicted_effects(
    lotteries: Sequence[Lottery],
    prepared_villages: Sequence[PreparedVillage],
    draws: ParameterDraws,
    seed: int,
) -> pd.DataFrame:
    """The mean of each estimate, and the range of 95%, when a fit simulates this very experiment.

    Each simulation has its own draw of the parameters.
    """
    villages = []
    for lottery, prepared in zip(lotteries, prepared_villages, strict=True):
        took = np.zeros((PREDICTIONS, lottery.village.size), bool)
        applied = draws.thinned(PREDICTIONS).applied(prepared, seed, "experiment")
        for row, (each, point) in zip(took, applied, strict=True):
            ready = after_seeds_decide(each) if each.model.uses_taker_distance else each
            row[:] = simulate_histories(ready, point, 1).takes[0]
        told = np.broadcast_to(lottery.village.leader, took.shape)
        parts = [
            all_products(lottery, told[some], took[some]) for some in lottery.batches(len(took))
        ]
        villages.append([_joined(regression) for regression in zip(*parts, strict=True)])
    estimates = np.array([slopes.estimate for slopes in _slopes(villages)])
    low, high = np.quantile(estimates, [0.025, 0.975], axis=0)
    return pd.DataFrame(
        {"predicted": estimates.mean(axis=0), "predicted_low": low, "predicted_high": high}
    )


def exposure_table(lotteries: Sequence[Lottery], seed: int) -> pd.DataFrame:
    """Take-up of those not told, by their number of told neighbours. The last row pools the rest.

    The well linked have more told neighbours in any lottery. `take_up_by_chance` shows what that
    alone gives: it sorts the same households by their exposure in other lotteries.
    """
    real = [(each.village.leader @ each.tells)[_untold(each)] for each in lotteries]
    top = max(1, int(np.quantile(np.concatenate([*real, [0]]), POOLED_FROM)))
    observed, by_chance = np.zeros((2, 2, top + 1))
    for lottery in lotteries:
        told, rng = lottery.village.leader, generator(seed, "exposure", lottery.village.name)
        observed += _tally(lottery, told[None], top)
        for batch in lottery.batches(OTHER_LOTTERIES):
            others = lottery.draw(lottery.count(told), batch.stop - batch.start, rng)
            by_chance += _tally(lottery, others, top)
    with np.errstate(invalid="ignore"):
        return pd.DataFrame(
            {
                "told_neighbours": np.arange(top + 1),
                "households": observed[0].astype(int),
                "take_up": observed[1] / observed[0],
                "take_up_by_chance": by_chance[1] / by_chance[0],
            }
        )


def _joined(batches: Sequence[Products]) -> Products:
    return Products(*map(np.concatenate, zip(*batches, strict=True)))


def _untold(lottery: Lottery) -> Bools:
    return lottery.studied & ~lottery.village.leader


def _tally(lottery: Lottery, told: Bools, top: int) -> Floats:
    """Households and takers, by exposure under these lots. Any told, here or in fact, are out."""
    counted = _untold(lottery) & ~told
    exposure = np.minimum(told @ lottery.tells, top).astype(int)
    takers = counted & lottery.village.outcome()
    return np.array([np.bincount(exposure[each], minlength=top + 1) for each in (counted, takers)])


def _slopes(villages: Sequence[Sequence[Products]]) -> list[Slopes]:
    """For each draw, the slopes of all the regressions, end to end."""
    regressions = [slopes_by_draw(each) for each in zip(*villages, strict=True)]
    return [
        Slopes(*map(np.concatenate, zip(*draw, strict=True)))
        for draw in zip(*regressions, strict=True)
    ]
