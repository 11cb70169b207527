"""The moments on the planted worlds of `unseen_worlds.py`, with and without completing the network.

Usage: python benchmarks/unseen_links.py [data sets]
"""

import sys
from collections.abc import Sequence

import numpy as np
import pandas as pd
from common import print_header, print_row
from unseen_worlds import TRUTH, WORLDS, make_data

from mfdiffusion.core.parallel import Execution
from mfdiffusion.inference.moments.estimator import MomentsEstimator
from mfdiffusion.pipeline.load import load_config
from mfdiffusion.villages.village import Village

DATA_SETS = 40
GRID = {
    "q_n": [{"start": 0, "stop": 0.1, "step": 0.005}, {"start": 0.12, "stop": 0.32, "step": 0.02}],
    "q_p": [{"start": 0, "stop": 0.6, "step": 0.025}, {"start": 0.65, "stop": 1, "step": 0.05}],
}
ANALYSIS = {"grid": GRID, "draws": 100, "completions": 5}
BOOTSTRAP_DRAWS = 200
# The world, the part of its data that is fitted, and the sociability that the fit assumes.
FITS = (
    ("46% asked", "true", 1),
    ("46% asked", "undeclared", 1),
    ("46% asked", "surveyed", 1),
    ("25% asked", "undeclared", 1),
    ("25% asked", "surveyed", 1),
    ("75% asked", "undeclared", 1),
    ("75% asked", "surveyed", 1),
    ("46% asked, the rest half as sociable", "surveyed", 1),
    ("46% asked, the rest half as sociable", "surveyed", 0.5),
)
NETWORKS = {"true": "the true one", "undeclared": "as surveyed", "surveyed": "completed"}


def estimates(villages: Sequence[Village], sociability: float) -> pd.DataFrame:
    analysis = ANALYSIS | {"sociability": sociability}
    config = load_config({"analyses": {"main": analysis}, "bootstrap": {"draws": BOOTSTRAP_DRAWS}})
    return MomentsEstimator.from_config(config).fit(villages, Execution(threads=1), "").estimates


def summary(rows: pd.DataFrame, truth: float) -> list[str]:
    """Intervals are those with the logit's error."""
    low, high = rows["ci_low_with_logit"], rows["ci_high_with_logit"]
    mean, error = rows["estimate"].mean(), rows["estimate"].std() / np.sqrt(len(rows))
    held = ((low <= truth) & (truth <= high)).sum()
    return [f"{mean:.3f} ({error:.3f})", f"{held} of {len(rows)}", f"{(high - low).mean():.3f}"]


if __name__ == "__main__":
    count = int([*sys.argv, DATA_SETS][1])
    print_header(
        "world", "network", *(each for name in TRUTH for each in (f"mean {name}", "held", "width"))
    )
    for world, part, sociability in FITS:
        data_sets = (getattr(make_data(WORLDS[world], number), part) for number in range(count))
        rows = pd.concat(estimates(villages, sociability) for villages in data_sets)
        cells = [
            cell
            for name, truth in TRUTH.items()
            for cell in summary(rows[rows["parameter"] == name], truth)
        ]
        assumed = f", at sociability {sociability:g}" if sociability != 1 else ""
        print_row([world, NETWORKS[part] + assumed, *cells])
