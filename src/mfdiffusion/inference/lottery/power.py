"""How often a lottery would find the effect of a neighbour's being told, if a model is true."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.lottery.clustered import LEVEL, clustered_slopes
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.inference.lottery.effects import neighbour_products
from mfdiffusion.inference.lottery.redrawing import exact_test_sums, pick_focal, two_sided_p
from mfdiffusion.model.history import Histories, after_seeds_decide, simulate_histories
from mfdiffusion.model.models import Point
from mfdiffusion.model.prepared import PreparedVillage, after_draws, on_other_draws
from mfdiffusion.model.tastes import smoothing_of, taste_scale, with_tastes
from mfdiffusion.villages.village import groups

# Of the exact test in each data set. Fewer than `experiment` takes, which costs little power.
REDRAWS = 199
# The power that a study is usually planned to have.
ENOUGH = 0.8


@dataclass(frozen=True, eq=False)
class World:
    """The villages in which a lottery could be run, and how the news would spread in them.

    `persuasion` is added to the log odds of take-up of those who are told first.
    """

    lotteries: Sequence[Lottery]
    prepared_villages: Sequence[PreparedVillage]
    point: Point
    persuasion: float = 0.0

    def histories(self, number: int, told: Bools, seed: int, *purpose: str | int) -> Histories:
        """One history of that village for each row of `told`."""
        prepared = on_other_draws(self.prepared_villages[number], seed, *purpose)
        if prepared.model.has_tastes:
            scale, smoothing = taste_scale(prepared.village), smoothing_of(prepared.village)
        parts = []
        for draw, first_told in enumerate(told):
            index, point = prepared.index + self.persuasion * first_told, self.point
            each = replace(after_draws(prepared, draw), first_told=first_told, index=index)
            if each.model.has_tastes:
                each, point = with_tastes(each, point, scale, smoothing)
            elif each.model.uses_taker_distance:
                each = after_seeds_decide(each)
            parts.append(simulate_histories(each, point, 1))
        return Histories(*map(np.concatenate, zip(*parts, strict=True)))


def power_table(
    world: World,
    village_counts: Sequence[int],
    told_counts: Sequence[int],
    data_sets: int,
    seed: int,
    mapper: Mapper = map,
) -> pd.DataFrame:
    """A row for each number of villages, and of households told in each block.

    A data set with fewer villages is the first part of one with more, so they share their work.
    """
    picked = pick_villages(len(world.lotteries), max(village_counts), data_sets, seed)
    rows = mapper(partial(_rows, world, picked, village_counts, seed), told_counts)
    table = pd.DataFrame([row for part in rows for row in part])
    return table.sort_values(["villages", "told"], ignore_index=True)


def most_powerful(power: pd.DataFrame) -> int:
    """The number told with the most power, on average over the tests and numbers of villages."""
    by_told = power.groupby("told")[["power", "power_exact"]].mean().mean(axis=1)
    return int(by_told.index[by_told.fillna(0).argmax()])


def pick_villages(given: int, wanted: int, data_sets: int, seed: int) -> Ints:
    """`[data set, place]`: the given villages in random order, repeated as often as needed."""
    rounds = [
        generator(seed, "villages", number).random((data_sets, given)).argsort(axis=1)
        for number in range(-(-wanted // given))
    ]
    return np.concatenate(rounds, axis=1)[:, :wanted]


def _rows(
    world: World, picked: Ints, village_counts: Sequence[int], seed: int, told_count: int
) -> list[dict[str, float]]:
    xx, xy = np.zeros((*picked.shape, 1, 1)), np.zeros((*picked.shape, 1))
    exact = {count: np.zeros((len(picked), 1 + REDRAWS)) for count in village_counts}
    uses = groups(picked.ravel(), len(world.lotteries))
    for number, lottery in enumerate(world.lotteries):
        rng = generator(seed, "plan", lottery.village.name, told_count)
        for batch, some in enumerate(lottery.batches(len(uses[number]))):
            data_set, place = np.divmod(uses[number][some], picked.shape[1])
            told = lottery.draw(lottery.at_most(told_count), len(place), rng)
            took = world.histories(number, told, seed, "plan", told_count, batch).takes
            xx[data_set, place], xy[data_set, place] = neighbour_products(lottery, told, took)
            focal = pick_focal(lottery, len(place), rng)
            sums = exact_test_sums(lottery, told, took, focal, REDRAWS, rng)
            for count, total in exact.items():
                np.add.at(total, data_set[place < count], sums[place < count])
    return [
        {"villages": count, "told": told_count} | _summary(xx[:, :count], xy[:, :count], sums)
        for count, sums in exact.items()
    ]


def _summary(xx: Floats, xy: Floats, exact_sums: Floats) -> dict[str, float]:
    """A data set in which a test cannot be made counts as one in which it finds nothing."""
    slopes = pd.DataFrame(
        [(each.estimate[0], each.se[0], each.p[0]) for each in map(clustered_slopes, xx, xy)],
        columns=["estimate", "se", "p"],
    )
    summary = {"effect": slopes["estimate"].mean(), "se": slopes["se"].mean()}
    for name, p in (("power", slopes["p"].to_numpy()), ("power_exact", two_sided_p(exact_sums))):
        power = np.nan if np.isnan(p).all() else float((p <= LEVEL).mean())
        summary |= {name: power, f"{name}_error": np.sqrt(power * (1 - power) / len(p))}
    return summary
