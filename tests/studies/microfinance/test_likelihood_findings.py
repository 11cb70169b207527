"""The studies of the target likelihood, and the rows of the moments' estimates."""

import networkx as nx
import numpy as np
import pytest
from support.fits import MOMENTS
from support.talk import TALK, known_exactly, prepare_all, sparse_villages
from support.villages import from_graph

import mfdiffusion
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis, Grid, MomentSet, SimulationOptions
from mfdiffusion.studies.microfinance.likelihood.findings import moments_on_planted, take_up_paths


def test_the_moments_tell_planted_slow_talk_from_fast():
    rates = (0.02, 0.9)
    analysis = Analysis(
        SimulationOptions(20), Grid({"q_n": rates, "q_p": rates}), MomentSet(), "identity"
    )
    prepared_villages = prepare_giants(
        sparse_villages(TALK, count=8), np.zeros(1), analysis.options, 0
    )
    for rate in rates:
        truth = {"q_n": rate, "q_p": rate}
        rows = list(moments_on_planted(prepared_villages, truth, analysis, 2, 0))
        assert rows == [{"data_set": 1, **truth}, {"data_set": 2, **truth}]


def test_take_up_by_period_of_a_certain_spread_along_a_path():
    prepared_villages = prepare_all([from_graph(nx.path_graph(4), [0], periods=3, name="a")])
    paths = take_up_paths(
        prepared_villages, known_exactly({"q_n": 1.0, "q_p": 1.0}, intercept=50.0), 0
    )
    assert paths.to_dict() == {("a", 1): 1 / 4, ("a", 2): 2 / 4, ("a", 3): 3 / 4}


def test_the_moments_rows_follow_from_their_draws():
    villages = sparse_villages(TALK | {"outside": 0}, count=12)
    grid = {name: [{"start": 0, "stop": 1, "step": 0.1}] for name in ("q_n", "q_p")}
    fit = mfdiffusion.estimate(villages, **MOMENTS | {"grid": grid, "bootstrap_draws": 100})
    rows, draws = fit.estimates.set_index("parameter"), fit.draws
    assert rows.loc["q_p", "share_above_q_n"] == (draws["q_p"] > draws["q_n"]).mean()
    assert np.isnan(rows.loc["q_n", "share_above_q_n"])
    ends = rows.filter(regex="^ci_")
    is_narrow = (ends.max(axis=1) - ends.min(axis=1)).round(6) <= 0.5
    assert list(rows["identified"]) == list(is_narrow & ~rows["on_edge"])
    # The weights average 1, so the logit's draws centre on its estimate, with about its error.
    intercepts, logit = fit._fit.draws.coefficients[:, 0], fit.logit.iloc[0]
    assert intercepts.mean() == pytest.approx(logit["estimate"], abs=0.4 * logit["se"])
    assert 0.4 * logit["se"] < intercepts.std() < 2 * logit["se"]
