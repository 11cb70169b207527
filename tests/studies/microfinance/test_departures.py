from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.villages import as_networkx, random_prepared

from mfdiffusion.inference.moments.logit import fit_leader_logit
from mfdiffusion.model.specification import Analysis, Grid, MomentSet, SimulationOptions
from mfdiffusion.studies.microfinance.audit.specifications import fit_realigned, fit_specifications
from mfdiffusion.studies.microfinance.paper.departures import rounded_twice
from mfdiffusion.studies.microfinance.paper.network_measures import corrected_path_length
from mfdiffusion.studies.microfinance.paper.regression_noise import (
    regress_resampled,
    regress_simulated,
)


@pytest.mark.parametrize("seed", range(3))
def test_path_length_counts_two_step_walks_as_networkx_does(seed):
    prepared = random_prepared(seed, size=30)
    network, surveyed = as_networkx(prepared.village), np.arange(30) % 2 == 0
    reached = np.mean([len({k for j in network[i] for k in network[j]} - {i}) for i in network])
    degree = np.mean([degree for _, degree in nx.degree(network, range(0, 30, 2))])
    expected = 1 + np.log(30 / degree) / np.log(reached / 0.625 / degree)
    assert corrected_path_length(prepared.graph, surveyed) == pytest.approx(expected)


def test_rounding_twice_differs_only_just_below_a_half():
    frame = pd.DataFrame({"x": [0.11549, -0.27049, 0.11544, 0.1156, np.nan]})
    expected = [0.116, -0.271, 0.115, 0.116, np.nan]
    assert rounded_twice(frame)["x"].tolist() == pytest.approx(expected, nan_ok=True)


def test_resampled_errors_approach_the_robust_ones():
    rng = np.random.default_rng(0)
    frame = pd.DataFrame({"x": rng.normal(size=400)})
    frame["y"] = frame["x"] * rng.normal(1, 1, 400)
    fit = regress_resampled(frame, "y", ["x"], 1000, 1)[:2]
    assert ((fit["se"] - fit["se_hc1"]).abs() < fit["se_noise"]).all()
    assert (fit["se_noise"] < 0.15 * fit["se"]).all()
    assert regress_resampled(frame[:2], "y", ["x"], 10, 1)["se"].isna().all()


def test_the_noise_of_a_simulated_regression_is_that_of_its_mean():
    rng = np.random.default_rng(0)
    x = rng.normal(size=50)
    batches = pd.DataFrame(x[:, None] + rng.normal(size=(50, 40))).add_prefix("y_batch")
    fit = regress_simulated(batches.assign(x=x, y=batches.mean(axis=1)), "y", ["x"])
    one_run = 1 / np.sqrt(40 * 50 * x.var())
    assert fit["estimate_noise"][0] == pytest.approx(3 * np.sqrt(2) * one_run, rel=0.3)


def test_a_shifted_village_is_estimated_as_if_it_were_right(small_villages):
    census = pd.concat(
        pd.DataFrame(v.covariates).assign(village=int(v.name), row=range(1, v.size + 1), tenure=5)
        for v in small_villages
    )
    census = {name: column.to_numpy() for name, column in census.items()}
    first, right = small_villages[0], small_villages[0].covariates
    people = np.round(right["rooms"] / right["rooms_per_head"])
    moved = [right["beds"], right["electricity"], right["latrine"], np.full(first.size, 5.0)]
    wrong = dict(zip(right, [*moved, moved[0] / people, moved[1] / people], strict=True))
    grid = Grid({"q_n": tuple(np.arange(30) / 100), "q_p": tuple(np.arange(80) / 100)})
    analyses = {"a": Analysis(SimulationOptions(10), grid, MomentSet(), "identity")}
    coefficients = fit_leader_logit(small_villages).coefficients
    expected = fit_specifications(small_villages[:5], coefficients, analyses, 20, 1)
    damaged = [replace(first, covariates=wrong), *small_villages[1:]]
    found = fit_realigned(damaged, 5, census, analyses, 20, 1)
    pd.testing.assert_frame_equal(pd.DataFrame(found), pd.DataFrame(expected))
    assert fit_realigned(small_villages, 5, census, analyses, 20, 1) == []
