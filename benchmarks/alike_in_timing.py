"""The similarity model on dated data in which neighbours are also alike in when they hear.

Usage: python benchmarks/alike_in_timing.py DATA_DIR

The model does not cover that. Three data sets are made in each world, on every fourth of
Karnataka's giant components. In the first three worlds nobody talks, and a standard taste
multiplies the hazard of hearing from outside by its exponential. The last has talk, and is the
model's own.
"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np
from common import print_header, print_row
from likelihood import read_giants
from worlds import TASTE, community_tastes, smooth_taste

from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.likelihood.chains import sample
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, Variant, similarity_variant
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import on_other_draws, prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.village import Village

SEED, DATA_SETS = 5, 3
# The taste that speeds up hearing is the same as that for taking up, or a separate one.
WORLDS = ("same smooth", "same communities", "separate", "talk")
MEDIAN_HAZARD = 0.2
SHOWN = ("q_n", "q_p", "unheard", "similarity")


def make_data(networks: Sequence[Village], world: str, number: int) -> tuple[list[Village], float]:
    """Return one data set with dates, and its true share unheard."""
    villages, unheard = [], 0
    draw_taste = community_tastes if world == "same communities" else smooth_taste
    for village in networks:
        rng = generator(SEED, world, number, village.name)
        taste = draw_taste(village, rng)
        haste = draw_taste(village, rng) if world == "separate" else taste
        if world == "talk":
            point = {"q_n": 0.05, "q_p": 0.3, "outside": 0.02}
        else:
            outside = -np.expm1(-MEDIAN_HAZARD * np.exp(haste / TASTE))
            point = {"q_n": 0.0, "q_p": 0.0, "outside": outside}
        prepared = prepare_whole(village, np.zeros(1), Variant().fitted_options, 0)
        prepared = on_other_draws(replace(prepared, index=taste - 1), SEED, world, number)
        history = simulate_histories(prepared, point, 1)
        takes = history.takes[0]
        dates = (history.informed_in[0] * takes).astype(np.int64)
        villages.append(replace(village, outcomes={"adopted": takes}, adoption_period=dates))
        unheard += int((~history.informed_by(prepared.periods)).sum())
    return villages, unheard / sum(village.size for village in networks)


if __name__ == "__main__":
    networks = read_giants(Path(sys.argv[1]))[::4]
    print_header("world", "true unheard", *SHOWN)
    for world, number in product(WORLDS, range(DATA_SETS)):
        villages, unheard = make_data(networks, world, number)
        setup = make_setup(villages, similarity_variant(SimulationOptions(1)))
        chains = sample(setup, Effort(4, 10**6, 500), number, [0, 2])
        cells = [
            f"{row['estimate']:.3f} ({row['ci_low']:.3f} to {row['ci_high']:.3f})"
            for row in Posterior(setup, chains).estimates()
            if row["parameter"] in SHOWN
        ]
        print_row([world, f"{unheard:.3f}", *cells])
