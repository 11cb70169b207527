"""The checks that come with a fit, by both methods."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.fits import LIKELIHOOD, MOMENTS
from support.villages import from_graph, own_frames, planted_villages

import mfdiffusion
from mfdiffusion.diffusion.setting import whole_setting
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.estimation.uncertainty import ParameterDraws
from mfdiffusion.fitting import checks
from mfdiffusion.fitting.curves import adoption_curves
from mfdiffusion.fitting.pattern import SHUFFLES, network_pattern

PROCESS = Process(1)
METHODS = pytest.mark.parametrize("method", [MOMENTS, LIKELIHOOD], ids=["moments", "likelihood"])


def estimates(*rows):
    columns = ["parameter", "estimate", "ci_low", "ci_high", "identified", "on_edge"]
    return pd.DataFrame(rows, columns=columns)


@pytest.fixture(scope="module")
def frames():
    """Without dates. `echo` copies take-up, so it does follow the network."""
    tables = own_frames(planted_villages({"q_n": 0.02, "q_p": 0.4}, count=8, size=100))
    households = tables["households"].drop(columns="adoption_period")
    spread_out = (households["household"] % 3 == 0) * 1
    return tables | {"households": households.assign(echo=households["adopted"], roof=spread_out)}


def checked(frames, method, **options):
    villages = mfdiffusion.villages_from_frames(**frames, covariates=["echo", "roof"])
    villages = [replace(v, covariates={}, source=replace(v.source, coding=())) for v in villages]
    return mfdiffusion.estimate(villages, **method, **options).checks.set_index("check")


def test_the_pattern_test_equals_enumeration():
    graph, takers = nx.path_graph(9), [0, 1, 2, 3]
    found = network_pattern([from_graph(graph, [0], takers)], PROCESS, 0)
    links = np.array([graph.subgraph([0, *c]).size() for c in combinations(range(1, 9), 3)])
    exact = (links >= 3).mean()
    assert found.observed == 3
    assert found.shuffled == pytest.approx(links.mean(), abs=4 * links.std() / SHUFFLES**0.5)
    assert found.p == pytest.approx(exact, abs=0.001 + 4 * (exact / SHUFFLES) ** 0.5)


def test_with_dates_it_sums_gaps_and_leaves_out_the_unknown():
    village = from_graph(nx.path_graph(6), [0], [0, 1, 2, 5], periods=4)
    village = replace(village, adoption_period=np.array([1, 2, 4, 0, 0, 0]))
    assert network_pattern([village], PROCESS, 0)[:2] == (True, 1 + 2 + 1 + 0)


def test_without_a_pattern_about_one_test_in_twenty_passes():
    graph, rng = nx.gnm_random_graph(60, 200, seed=0), np.random.default_rng(0)
    villages = (from_graph(graph, [], rng.permutation(60)[:25]) for _ in range(100))
    passed = sum(checks.pattern_check([v], PROCESS, 0).passed for v in villages)
    assert passed <= 13  # Binomial(100, 0.05) is above that with chance 0.0005.


@pytest.mark.slow
@METHODS
def test_planted_talk_passes_and_only_a_placebo_that_spreads_fails(frames, method):
    for placebo, passes in (("roof", True), ("echo", False)):
        found = checked(frames, method, placebo=placebo)
        assert list(found.columns) == ["value", "passed", "note"]
        assert found.loc["network_pattern", "passed"]
        assert found.loc["placebo", "passed"] == passes


@METHODS
def test_outcomes_that_ignore_the_network_fail(frames, method, capsys):
    households = frames["households"].assign(adopted=frames["households"]["roof"])
    found = checked(frames | {"households": households}, method)
    assert not found.loc["network_pattern", "passed"]
    assert "no evidence of talk" in capsys.readouterr().err


@pytest.mark.slow
@METHODS
def test_planted_talk_predicts_held_out_villages(frames, method):
    found = checked(frames, method, validate=True).loc["prediction"]
    assert found["passed"] and found["value"] > 0


def test_the_moments_count_what_contradicts_their_model():
    graph = nx.path_graph(6)
    graph.add_nodes_from([6, 7, 8])
    village = from_graph(graph, [0], [0, 2, 3, 5, 7], periods=3)
    village = replace(village, adoption_period=np.array([2, 0, 3, 3, 0, 0, 0, 1, 0]))
    rows = estimates(("q_n", 0.1, 0.05, 0.2, True, False))
    found = {c.check: c[1:3] for c in checks.moments_checks([village], PROCESS, rows, 0)}
    assert found["unreachable_takers"] == (2, False)
    assert found["dropped_households"] == (3, False)
    assert found["late_leaders"] == (1, False)
    assert found["dates_ignored"] == (3, False)


def test_an_estimate_at_the_edge_of_its_grid_is_not_identified(small_villages):
    grid = {"q_n": [0.05, 0.1, 0.2], "q_p": [0.01, 0.02]}
    fitted = mfdiffusion.estimate(small_villages, **MOMENTS | {"grid": grid})
    check = fitted.checks.set_index("check").loc["identification"]
    assert not check["passed"] and "q_p is not identified: its estimate, 0.02" in check["note"]


def test_the_logits_error_widens_the_intervals(small_villages):
    grid = {name: [{"start": 0, "stop": 0.8, "step": 0.04}] for name in ("q_n", "q_p")}
    options = MOMENTS | {"grid": grid, "bootstrap_draws": 200}
    rows = mfdiffusion.estimate(small_villages, **options).estimates
    assert rows["se_with_logit"][1] > rows["se"][1]


def test_the_likelihood_takes_one_village_without_leaders_and_says_what_it_lacks(small_villages):
    village = replace(small_villages[0], leader=np.zeros(70, bool))
    fitted = mfdiffusion.estimate([village], **LIKELIHOOD | {"effective_size": 10_000})
    assert list(fitted.estimates["parameter"]) == ["q_n", "q_p", "outside", "initial"]
    passed = fitted.checks.set_index("check")["passed"]
    assert "trend" in passed and not passed[["convergence", "clustered_errors"]].any()


@pytest.mark.parametrize(
    ("free", "passed"),
    [((0.28, 0.2, 0.4), True), ((0.1, 0.05, 0.15), False), ((0.25, 0, 1), False)],
)
def test_a_trend_that_explains_the_talk_fails(free, passed):
    plain, other = (estimates(("q_p", *each, True, False)) for each in ((0.3, 0.2, 0.4), free))
    assert checks.trend_check(plain, other).passed == passed


def test_the_curve_and_hazard_of_a_certain_spread_along_a_path():
    village = from_graph(nx.path_graph(5), [0], [0, 1, 2], periods=3)
    village = replace(village, adoption_period=np.array([1, 3, 3, 0, 0]))
    draws = ParameterDraws({"q_n": np.ones(1), "q_p": np.ones(1)}, np.full((1, 1), 50.0))
    curves = adoption_curves([whole_setting(village, np.zeros(1), PROCESS, 0)], draws, 0)
    assert list(curves["adopted"]) == [1 / 5, 1 / 5, 3 / 5]
    assert list(curves["hazard"]) == [1 / 5, 0, 2 / 4]
    assert list(curves["hazard_fitted"]) == pytest.approx([1 / 5, 1 / 4, 1 / 3])
    assert list(curves["inside_band"]) == [True, False, True]
