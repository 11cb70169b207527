"""The likelihood where only some households were asked, with and without its correction.

Usage: python benchmarks/unseen_likelihood.py [DATA_SETS [WORLD ...]]

The worlds are those of `unseen_worlds.py`, without dates. To save time, a data set has fewer
villages, and its chains are short. Those not asked are always taken to be as sociable as the rest.
"""

import sys
from collections.abc import Sequence

import pandas as pd
from common import machine, print_header, print_row
from unseen_worlds import TRUTH, WORLDS, make_data

from mfdiffusion.inference.likelihood.chains import sample
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, Variant
from mfdiffusion.villages.village import Village

DATA_SETS, VILLAGES, EFFORT = 40, 20, Effort(2, 50, 1_250)
RATES = TRUTH | {"outside": 0.0}


def fitted(villages: Sequence[Village], seed: int) -> pd.DataFrame:
    setup = make_setup(villages, Variant())
    return pd.DataFrame(Posterior(setup, sample(setup, EFFORT, seed)).estimates())


def summary(rows: pd.DataFrame, truth: float) -> str:
    means, width = rows["estimate"], (rows["ci_high"] - rows["ci_low"]).median()
    held = ((rows["ci_low"] <= truth) & (truth <= rows["ci_high"])).sum()
    return f"{means.mean():.3f} ({means.sem():.3f}), {held}, {width:.2f}"


def main(data_sets: int, worlds: Sequence[str]) -> None:
    print(machine())
    print("A cell has the mean (its error), the intervals that hold the truth, their median width.")
    print_header("world", "data sets", "fit", *RATES, "median ess of q_p")
    for world in worlds:
        found: dict[str, list[pd.DataFrame]] = {"true links": [], "undeclared": [], "corrected": []}
        for number in range(data_sets):
            data = make_data(WORLDS[world], number, VILLAGES)
            versions = data.true, data.undeclared, data.surveyed
            for fits, villages in zip(found.values(), versions, strict=True):
                fits.append(fitted(villages, number))
        for fit, fits in found.items():
            rows = pd.concat(fits).set_index("parameter")
            cells = [summary(rows.loc[[name]], truth) for name, truth in RATES.items()]
            print_row([world, data_sets, fit, *cells, f"{rows['ess'][['q_p']].median():.0f}"])


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else DATA_SETS, sys.argv[2:] or list(WORLDS))
