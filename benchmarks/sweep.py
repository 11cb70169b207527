"""The seconds that one analysis's sweep takes at 75 draws, with preparing the villages.

Usage: python benchmarks/sweep.py DATA_DIR ANALYSIS REPEATS

release.py runs each checkout's own copy, so keep its arguments, its output and the work it times.
"""

import sys
from functools import partial
from pathlib import Path

from common import seconds

from mfdiffusion.core.arrays import Floats
from mfdiffusion.importing.origin import Origin
from mfdiffusion.inference.moments.logit import fit_leader_logit
from mfdiffusion.model.grid_moments import simulate_moments
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis
from mfdiffusion.pipeline.load import load_config
from mfdiffusion.pipeline.villages import read_raw_villages
from mfdiffusion.studies.common.karnataka import MONTHS
from mfdiffusion.villages.village import Village

DRAWS = 75


def karnataka(data: Path, name: str) -> tuple[list[Village], Floats, Analysis]:
    villages = read_raw_villages(Origin("karnataka", data), dict(MONTHS))
    analysis = load_config().analyses[name].specification()
    return villages, fit_leader_logit(villages).coefficients, analysis


def sweep(villages: list[Village], coefficients: Floats, analysis: Analysis) -> None:
    points = analysis.grid.points()
    for prepared in prepare_giants(villages, coefficients, analysis.options, 1):
        simulate_moments(prepared, points, [analysis.moments], DRAWS)


if __name__ == "__main__":
    villages, coefficients, analysis = karnataka(Path(sys.argv[1]), sys.argv[2])
    sweep(villages[:1], coefficients, analysis)  # Compiles.
    print(seconds(partial(sweep, villages, coefficients, analysis), int(sys.argv[3])))
