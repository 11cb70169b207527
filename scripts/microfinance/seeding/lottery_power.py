"""What a lottery of whom to tell would have needed in these villages, under the main estimate."""

import math
from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.inference.lottery.power import World, power_table
from mfdiffusion.inference.moments.criterion import read_surface
from mfdiffusion.model.prepared import read_prepared
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.planning import write_power

# The numbers of villages to try, as multiples of the sample's.
MULTIPLES = (0.25, 0.5, 1, 2)


def main(
    villages: list[Path],
    logit: Path,
    surface: Path,
    options: SimulationOptions,
    told: list[int],
    data_sets: int,
    seed: int,
    destination: Destination,
) -> None:
    prepared_villages = read_prepared(villages, logit, options, seed)
    point = read_surface(surface).point()
    lotteries = [Lottery.of_whole(prepared.village) for prepared in prepared_villages]
    counts = sorted({math.ceil(multiple * len(lotteries)) for multiple in MULTIPLES})
    world = World(lotteries, prepared_villages, point)
    power = power_table(world, counts, sorted(set(told)), data_sets, seed)
    rates = ", ".join(f"{name} = {value:.3g}" for name, value in point.items())
    description = (
        f"The main estimate, {rates}, on the villages' giant components. A design with more "
        f"villages than the sample's {len(lotteries):,} repeats them."
    )
    write_power(destination, "seeding_power", power, description, data_sets)


if __name__ == "__main__":
    run(main)
