"""Compare ways of choosing whom to tell first, under the main estimate and the likelihood's."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.job import run
from mfdiffusion.core.parallel import in_threads
from mfdiffusion.diffusion.models import WITH_OUTSIDE
from mfdiffusion.diffusion.setting import read_settings, with_model
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.estimation.criterion import read_surface
from mfdiffusion.estimation.uncertainty import read_draws
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.seeding import Advice, models_table, write_seeding
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.seeding.advice import advise, beside_point, greedy_seeds
from mfdiffusion.seeding.comparison import SeedingPlan, compare_strategies


def main(
    villages: list[Path],
    logit: Path,
    surface: Path,
    draws: list[Path],
    checks: list[Path],
    process: Process,
    plan: SeedingPlan,
    seed: int,
    threads: int,
    destination: Destination,
) -> None:
    settings, point = read_settings(villages, logit, process, seed), read_surface(surface).point()
    each_village, (by_moments, by_likelihood) = in_threads(threads), map(read_draws, draws)
    failed = [tuple(frame["check"][~frame["passed"]]) for frame in map(pd.read_csv, checks)]
    first = advise(settings, by_moments, plan, seed, each_village)
    with_outside = [with_model(setting, WITH_OUTSIDE) for setting in settings]
    second = advise(
        with_outside, by_likelihood, plan, seed, each_village, greedy_seeds(first, settings)
    )
    both = beside_point(compare_strategies(settings, point, plan, seed, each_village), first)
    advice = [
        Advice(each, plan.k, f, settings[0].village)
        for each, f in zip((both, second), failed, strict=True)
    ]
    write_seeding(destination, advice[0])
    write_tables(destination, models_table(*advice))


if __name__ == "__main__":
    run(main)
