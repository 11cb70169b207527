"""Compare ways of choosing whom to tell first, under the main estimate."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parallel import in_threads
from mfdiffusion.diffusion.setting import read_settings
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.estimation.criterion import read_surface
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.seeding import write_seeding
from mfdiffusion.seeding.comparison import SeedingPlan, compare_strategies


def main(
    villages: list[Path],
    logit: Path,
    surface: Path,
    process: Process,
    plan: SeedingPlan,
    seed: int,
    threads: int,
    destination: Destination,
) -> None:
    settings, point = read_settings(villages, logit, process, seed), read_surface(surface).point()
    comparison = compare_strategies(settings, point, plan, seed, in_threads(threads))
    write_seeding(destination, comparison, plan.k)


if __name__ == "__main__":
    run(main)
