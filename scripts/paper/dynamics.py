"""Simulate take-up by period and communication centrality at the papers' stated parameters."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import write_frame
from mfdiffusion.data.inventory import Inventory
from mfdiffusion.data.origin import Origin
from mfdiffusion.data.raw.census import read_panel
from mfdiffusion.diffusion.setting import read_settings
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.paper.dynamics import stated_panel


def main(
    villages: list[Path],
    logit: Path,
    origin: Origin,
    draws: int,
    seed: int,
    out: Path,
) -> None:
    # The stated rates and the observed panel are by trimester, whatever an analysis's `period`.
    settings = read_settings(villages, logit, Process(draws, period="trimesters"), seed)
    observed = read_panel(Inventory(origin.folder))
    write_frame(out, stated_panel(settings, draws, seed).merge(observed, "left"))


if __name__ == "__main__":
    run(main)
