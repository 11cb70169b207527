"""How often the tests of `neighbour` reject, without talk and with it, and whether `plan` agrees.

    python benchmarks/lottery.py DATA_DIR

Each design has 1,000 data sets on Karnataka's giant components: all 43, or 6 picked afresh for each
data set. In each village 5 or 25 households are told. The worlds are those of `worlds.py`. Where
being told persuades, a told household that would not have taken up does so with chance PERSUADED.
Both tests are two-sided, at 5%. The aim is at most 7% in every world without talk.

The lots and outcomes are made here, and not by `plan`, whose power stands beside that of the worlds
of talk. The last line is the processor time of six designs of `plan`. It all takes five minutes.
"""

import argparse
import time
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from common import machine, print_header, print_row
from likelihood import read_giants
from worlds import SEED, WORLDS

import mfdiffusion
from mfdiffusion.core.arrays import Bools
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.likelihood.specification import Variant
from mfdiffusion.inference.lottery.clustered import LEVEL, clustered_slopes
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.inference.lottery.effects import neighbour_products
from mfdiffusion.inference.lottery.redrawing import exact_test_sums, pick_focal, two_sided_p
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import logistic, on_other_draws, prepare_whole
from mfdiffusion.villages.village import Village

DATA_SETS, REDRAWS = 1_000, 399
VILLAGES, TOLD = (43, 6), (5, 25)
WITHOUT_TALK, WITH_TALK = ("smooth taste", "pairs", "degree"), ("talk", "weak talk")
PERSUADED = 0.25


def draw_lots(village: Village, told: int, rng: np.random.Generator) -> Bools:
    return rng.permuted(np.tile(np.arange(village.size) < told, (DATA_SETS, 1)), axis=1)


def take_up_without_talk(village: Village, name: str) -> Bools:
    world, rng = WORLDS[name], generator(SEED, "lottery", name, village.name)
    index = world.intercept + np.array([world.tastes(village, rng) for _ in range(DATA_SETS)])
    return rng.random(index.shape) < logistic(index)


def take_up_with_talk(village: Village, name: str, told: Bools) -> Bools:
    world = WORLDS[name]
    prepared = prepare_whole(village, np.zeros(1), Variant().fitted_options, SEED)
    prepared = replace(prepared, index=np.full(village.size, world.intercept))
    takes = []
    for number, first_told in enumerate(told):
        each = on_other_draws(prepared, SEED, "lottery", name, first_told.sum(), number)
        takes.append(simulate_histories(replace(each, first_told=first_told), world.rates, 1).takes)
    return np.concatenate(takes)


def rejections(
    networks: Sequence[Village],
    lots: Sequence[Bools],
    take_up: Sequence[Bools],
    rng: np.random.Generator,
) -> dict[int, tuple[float, float]]:
    """By the number of villages, the shares in which the clustered and the exact test reject."""
    parts = []
    for village, told, took in zip(networks, lots, take_up, strict=True):
        lottery = Lottery.of_whole(village)
        sums = exact_test_sums(
            lottery, told, took, pick_focal(lottery, DATA_SETS, rng), REDRAWS, rng
        )
        parts.append((*neighbour_products(lottery, told, took), sums))
    by_village = [np.stack(part, axis=1) for part in zip(*parts, strict=True)]
    shares = {}
    for count in VILLAGES:
        picked = rng.random((DATA_SETS, len(networks))).argsort(axis=1)[:, :count]
        xx, xy, sums = (part[np.arange(DATA_SETS)[:, None], picked] for part in by_village)
        clustered = np.array([slopes.p[0] for slopes in map(clustered_slopes, xx, xy)])
        shares[count] = (clustered <= LEVEL).mean(), (two_sided_p(sums.sum(axis=1)) <= LEVEL).mean()
    return shares


def report_false_alarms(networks: Sequence[Village]) -> None:
    tests = [f"{count} villages: {test}" for count in VILLAGES for test in ("clustered", "exact")]
    print_header("world", "being told persuades", "told", *tests)
    for name in WITHOUT_TALK:
        unmoved = [take_up_without_talk(village, name) for village in networks]
        for chance, count in product((0, PERSUADED), TOLD):
            rng = generator(SEED, "lots", name, chance, count)
            lots = [draw_lots(village, count, rng) for village in networks]
            take_up = [
                took | (told & (rng.random(told.shape) < chance))
                for told, took in zip(lots, unmoved, strict=True)
            ]
            shares = rejections(networks, lots, take_up, rng).values()
            cells = (f"{share:.3f}" for pair in shares for share in pair)
            print_row([name, "yes" if chance else "no", count, *cells])


def report_power(networks: Sequence[Village]) -> None:
    print_header("world", "told", "villages", "clustered", "by plan", "exact", "by plan")
    for name, count in product(WITH_TALK, TOLD):
        rng = generator(SEED, "lots", name, count)
        lots = [draw_lots(village, count, rng) for village in networks]
        take_up = [take_up_with_talk(v, name, told) for v, told in zip(networks, lots, strict=True)]
        planned = plan_in(networks, name, VILLAGES, [count], DATA_SETS).power.set_index("villages")
        for villages, (clustered, exact) in rejections(networks, lots, take_up, rng).items():
            shares = clustered, planned["power"][villages], exact, planned["power_exact"][villages]
            print_row([name, count, villages, *(f"{share:.3f}" for share in shares)])


def plan_in(
    networks: Sequence[Village], name: str, counts: Sequence[int], told: Sequence[int], sets: int
) -> mfdiffusion.Plan:
    world = WORLDS[name]
    take_up = float(logistic(np.array(world.intercept)))
    designs = {"village_counts": counts, "told": told, "data_sets": sets}
    return mfdiffusion.plan(networks, world.rates, take_up=take_up, seed=SEED, threads=1, **designs)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("data_dir", type=Path)
    networks = read_giants(parser.parse_args().data_dir)
    print(machine())
    report_false_alarms(networks)
    report_power(networks)
    started = time.process_time()
    # Designs that differ only in their villages share their work, so these are the slowest six.
    plan_in(networks, "talk", [len(networks)], [2, 5, 10, 15, 25, 50], 500)
    print(f"\nSix designs of 500 data sets: {time.process_time() - started:.0f} processor seconds.")


if __name__ == "__main__":
    main()
