"""Compare ways of choosing whom to tell first, under the main estimate and the likelihood's."""

from pathlib import Path

import pandas as pd

from mfdiffusion.core.job import run
from mfdiffusion.core.parallel import in_threads
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.model.models import WITH_OUTSIDE
from mfdiffusion.model.prepared import read_prepared, with_model
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.model.uncertainty import read_draws
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.seeding import Advice, models_table, write_seeding
from mfdiffusion.reporting.tables import write_tables
from mfdiffusion.seeding.advice import advise, beside_point, greedy_seeds
from mfdiffusion.seeding.comparison import SeedingPlan, compare_strategies


def main(
    villages: list[Path],
    logit: Path,
    surface: Path,
    draws: list[Path],
    checks: list[Path],
    options: SimulationOptions,
    plan: SeedingPlan,
    seed: int,
    threads: int,
    destination: Destination,
) -> None:
    prepared_villages, point = (
        read_prepared(villages, logit, options, seed),
        read_surface(surface).point(),
    )
    each_village, (by_moments, by_likelihood) = in_threads(threads), map(read_draws, draws)
    failed = [tuple(frame["check"][~frame["passed"]]) for frame in map(pd.read_csv, checks)]
    first = advise(prepared_villages, by_moments, plan, seed, each_village)
    with_outside = [with_model(prepared, WITH_OUTSIDE) for prepared in prepared_villages]
    second = advise(
        with_outside,
        by_likelihood,
        plan,
        seed,
        each_village,
        greedy_seeds(first, prepared_villages),
    )
    both = beside_point(
        compare_strategies(prepared_villages, point, plan, seed, each_village), first
    )
    advice = [
        Advice(each, plan.k, f, prepared_villages[0].village)
        for each, f in zip((both, second), failed, strict=True)
    ]
    write_seeding(destination, advice[0])
    write_tables(destination, models_table(*advice))


if __name__ == "__main__":
    run(main)
