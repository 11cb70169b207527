"""Whether the likelihood's intervals hold the ratios of three overlapping layers' strengths.

Usage: python benchmarks/layers.py [DATA_SETS]

The design was fixed before it was run. Each link of a clustered network has a closeness, which is
its chance of lying in each layer, so that two layers share about two thirds of their links.
"""

import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
from common import machine, print_header, print_row

from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.likelihood.chains import sample
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, Variant
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.network import LAYER
from mfdiffusion.model.prepared import prepare_whole, with_layer_strengths
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village, build_village, in_common_units

STRENGTHS = {"strong": 1.0, "half": 0.5, "idle": 0.0}
TRUTH = {"q_n": 0.05, "q_p": 0.3} | {LAYER + name: value for name, value in STRENGTHS.items()}
VILLAGES, SIZE, LEADERS, PERIODS, COEFFICIENTS = 20, 200, 24, (3, 9), np.array([-1.2, 0.5])
DATA_SETS, EFFORT = 40, Effort(2, 50, 1_500)


def blank_village(number: int, name: str) -> Village:
    rng = generator(number, "layers", name)
    graph = nx.powerlaw_cluster_graph(SIZE, 6, 0.5, seed=int(rng.integers(2**31)))
    pairs = Links.among(np.array(graph.edges)).pairs
    in_layer = rng.random((len(pairs), 1, len(STRENGTHS))) < rng.random((len(pairs), 1, 1))
    links = Links(pairs, in_layer.repeat(2, axis=1).astype(float), layers=tuple(STRENGTHS))
    return build_village(
        name,
        np.arange(SIZE),
        links.select(in_layer.any(axis=(1, 2))),
        rng.permutation(SIZE) < LEADERS,
        {},
        covariates={"x": rng.normal(size=SIZE)},
        periods=int(rng.integers(*PERIODS)),
    )


def make_data(number: int) -> list[Village]:
    """With dates."""
    villages = []
    for blank in in_common_units([blank_village(number, str(name)) for name in range(VILLAGES)]):
        prepared = prepare_whole(blank, COEFFICIENTS, SimulationOptions(1), 10**6 + number)
        history = simulate_histories(*with_layer_strengths(prepared, TRUTH), 1)
        dates = (history.informed_in[0] * history.takes[0]).astype(np.int64)
        villages.append(replace(blank, outcomes={"adopted": dates > 0}, adoption_period=dates))
    return villages


def fitted(villages: list[Village], seed: int) -> pd.DataFrame:
    """The estimates, with each `truth` as a ratio to the layer that this fit finds strongest."""
    setup = make_setup(villages, Variant())
    posterior = Posterior(setup, sample(setup, EFFORT, seed))
    rows = pd.DataFrame(posterior.estimates())
    rows = rows[rows["parameter"].isin(list(TRUTH))].set_index("parameter")
    truth = pd.Series(TRUTH)
    truth[list(setup.layers)] /= TRUTH[posterior.strongest]
    rows = rows.assign(truth=truth, width=rows["ci_high"] - rows["ci_low"])
    return rows.drop(posterior.strongest)  # Its own row is 1 by definition.


def main(data_sets: int) -> None:
    found: dict[str, list[pd.DataFrame]] = {"dates": [], "no dates": [], "the prior alone": []}
    for number in range(data_sets):
        villages = make_data(number)
        found["dates"].append(fitted(villages, number))
        undated = [replace(village, adoption_period=None) for village in villages]
        found["no dates"].append(fitted(undated, number))
        # Where everyone is a leader, the outcomes say nothing of talk.
        all_leaders = replace(undated[0], leader=np.ones(SIZE, bool))
        found["the prior alone"].append(fitted([all_leaders], number))

    print(machine())
    print_header("data", "row", "held", "runs to 0", "mean", "median width", "median ess")
    for data, fits in found.items():
        for name, rows in pd.concat(fits).groupby("parameter"):
            held = ((rows["ci_low"] <= rows["truth"]) & (rows["truth"] <= rows["ci_high"])).sum()
            counts = f"{held} of {len(rows)}", (rows["ci_low"] == 0).sum()
            sizes = f"{rows['estimate'].mean():.3f}", f"{rows['width'].median():.3f}"
            print_row([data, f"`{name}`", *counts, *sizes, f"{rows['ess'].median():.0f}"])


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else DATA_SETS)
