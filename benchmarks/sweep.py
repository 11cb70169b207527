"""The seconds that one analysis's sweep takes at 75 draws, with preparing the villages.

Usage: python benchmarks/sweep.py DATA_DIR ANALYSIS REPEATS

It uses only what commit 42c6772 has too, so that release.py can run it under both.
"""

import sys
from functools import partial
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


def sweep(villages: list[Village], coefficients: Floats, analysis: Analysis) -> None:
    points = analysis.grid.points()
    for setting in make_settings(villages, coefficients, analysis.process, 1):
        simulate_moments(setting, points, [analysis.moments], DRAWS)


if __name__ == "__main__":
    villages, coefficients, analysis = karnataka(Path(sys.argv[1]), sys.argv[2])
    sweep(villages[:1], coefficients, analysis)  # Compiles.
    print(seconds(partial(sweep, villages, coefficients, analysis), int(sys.argv[3])))
