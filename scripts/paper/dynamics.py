"""Simulate take-up by period and communication centrality at the estimates."""

from pathlib import Path

from mfdiffusion.core.job import run
from mfdiffusion.core.parquet import write_frame
from mfdiffusion.data.census import read_panel
from mfdiffusion.data.inventory import Inventory
from mfdiffusion.data.origin import Origin
from mfdiffusion.diffusion.setting import read_settings
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.estimation.criterion import read_surface
from mfdiffusion.paper.dynamics import simulated_panel


def main(
    villages: list[Path],
    logit: Path,
    main_surface: Path,
    wp_surface: Path,
    origin: Origin,
    draws: int,
    seed: int,
    out: Path,
) -> None:
    settings = read_settings(villages, logit, Process(draws), seed)
    points = [read_surface(path).point() for path in (main_surface, wp_surface)]
    observed = read_panel(Inventory(origin.folder))
    write_frame(out, simulated_panel(settings, points[0], points[1], draws).merge(observed, "left"))


if __name__ == "__main__":
    run(main)
