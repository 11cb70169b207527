"""The seconds that one analysis's sweep takes at 75 draws, with preparing the villages.

Usage: python benchmarks/sweep.py DATA_DIR ANALYSIS REPEATS

It uses only what commit 42c6772 has too, so that release.py can run it under both.
"""

import sys
from pathlib import Path

from common import seconds

from mfdiffusion.config.load import load_config
from mfdiffusion.core.arrays import Floats
from mfdiffusion.data.origin import Origin, read_raw_villages
from mfdiffusion.data.study import MONTHS
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import make_settings
from mfdiffusion.diffusion.simulate import simulate_moments
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.logit import fit_leader_logit

DRAWS = 75


def karnataka(data: Path, name: str) -> tuple[list[Village], Floats, Analysis]:
    villages = read_raw_villages(Origin("karnataka", data), dict(MONTHS))
    analysis = load_config().analyses[name].specification()
    return villages, fit_leader_logit(villages).coefficients, analysis


def sweep_seconds(
    villages: list[Village], coefficients: Floats, analysis: Analysis, repeats: int
) -> float:
    points = analysis.grid.points()

    def sweep(chosen: list[Village] = villages) -> None:
        for setting in make_settings(chosen, coefficients, analysis.process, 1):
            simulate_moments(setting, points, [analysis.moments], DRAWS)

    sweep(villages[:1])  # Compiles.
    return seconds(sweep, repeats)


if __name__ == "__main__":
    print(sweep_seconds(*karnataka(Path(sys.argv[1]), sys.argv[2]), int(sys.argv[3])))
