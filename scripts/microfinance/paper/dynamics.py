"""Simulate take-up by period and communication centrality at the papers' stated parameters."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import write_frame
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Origin
from mfdiffusion.model.prepared import read_prepared
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.microfinance.paper.dynamics import stated_panel
from mfdiffusion.studies.microfinance.raw.census import read_panel


def main(
    villages: list[Path],
    logit: Path,
    origin: Origin,
    draws: int,
    seed: int,
    out: Path,
) -> None:
    # The stated rates and the observed panel are by trimester, whatever an analysis's `period`.
    prepared_villages = read_prepared(
        villages, logit, SimulationOptions(draws, period="trimesters"), seed
    )
    observed = read_panel(Inventory(origin.folder))
    write_frame(out, stated_panel(prepared_villages, draws, seed).merge(observed, "left"))


if __name__ == "__main__":
    run(main)
