"""The checks that come with a fit, by both methods."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.fits import LIKELIHOOD, MOMENTS
from support.talk import TALK, sparse_villages
from support.villages import from_graph, own_frames, planted_villages

import mfdiffusion
from mfdiffusion.inference.checks import basic as checks
from mfdiffusion.inference.likelihood.convergence import separate_modes
from mfdiffusion.model.specification import SimulationOptions

PROCESS = SimulationOptions(1)
CAMPAIGN = (0.02, 0.04, 0.2, 0.7, 0.04)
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
def test_planted_talk_predicts_held_out_villages_and_scattered_outcomes_do_not(frames, method):
    found = checked(frames, method, validate=True).loc["prediction"]
    assert found["passed"] and found["value"] > 0
    households = frames["households"].assign(adopted=frames["households"]["roof"])
    found = checked(frames | {"households": households}, method, validate=True)
    assert not found.loc["prediction", "passed"]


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
    assert list(fitted.estimates["parameter"]) == ["q_n", "q_p", "outside", "initial", "unheard"]
    passed = fitted.checks.set_index("check")["passed"]
    assert "trend" in passed and not passed[["convergence", "clustered_errors"]].any()


@pytest.mark.parametrize(
    ("free", "passed", "words"),
    [
        ((0.28, 0.2, 0.4), True, "does not explain the talk."),
        ((0.1, 0.05, 0.15), False, "passes for some of the talk"),
        ((0.25, 0, 1), False, "cannot be told from a change over time"),
        ((0.5, 0.35, 0.6), True, "may hide some of it"),
    ],
)
def test_only_a_trend_that_explains_the_talk_fails(free, passed, words):
    plain, other = (estimates(("q_p", *each, True, False)) for each in ((0.3, 0.2, 0.4), free))
    check = checks.trend_check(plain, other)
    assert (check.value, check.passed) == (free[0], passed) and words in check.note


@pytest.mark.slow
def test_a_planted_campaign_fails_the_trend_and_planted_talk_passes():
    def trend(villages):
        fit = mfdiffusion.estimate(villages, **LIKELIHOOD | {"max_sweeps": 300})
        return fit.checks.set_index("check").loc["trend", "passed"]

    def with_campaign(village):
        """Nobody talks. News from outside reaches 2%, 4%, 20% and 70% in periods 2 to 5."""
        rng = np.random.default_rng(int(village.name))
        dates = np.where(village.leader, 1, rng.choice([2, 3, 4, 5, 0], 100, p=CAMPAIGN))
        dates *= rng.random(100) < 0.8
        return replace(village, outcomes={"adopted": dates > 0}, adoption_period=dates)

    villages = sparse_villages(TALK, count=10, periods=5, dated=True)
    assert trend(villages) and not trend(list(map(with_campaign, villages)))


def test_the_trend_is_not_checked_where_nothing_could_show_it(capsys):
    def checks_of(villages):
        return set(mfdiffusion.estimate(villages, **LIKELIHOOD).checks["check"])

    assert "trend" not in checks_of(sparse_villages(TALK, count=2, periods=2, dated=True))
    assert "two periods cannot show a trend" in capsys.readouterr().err
    villages = sparse_villages(TALK, count=2, periods=3, dated=True)
    assert "trend" in checks_of(villages)
    only_leaders = [replace(v, adoption_period=v.adoption_period * v.leader) for v in villages]
    assert "trend" not in checks_of(only_leaders)


def test_the_moments_pass_data_that_contradicts_nothing():
    graph = nx.path_graph(8)
    graph.add_nodes_from([8, 9])
    village = from_graph(graph, [0], [0, 2], periods=3)
    village = replace(village, adoption_period=np.eye(10, dtype=int)[0])
    rows = estimates(("q_n", 0.1, 0.05, 0.2, True, False))
    found = {c.check: c[1:3] for c in checks.moments_checks([village], PROCESS, rows, 0)}
    assert found["identification"] == (pytest.approx(0.15), True)
    assert found["unreachable_takers"] == found["late_leaders"] == (0, True)
    assert found["dropped_households"] == (2, True)
    assert "dates_ignored" not in found


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ((0.01, 0, 0.04, True, True), "q_n is at most 0.040, and cannot be told from 0."),
        ((0.4, 0.1, 0.9, False, False), "its interval runs from 0.10 to 0.90."),
        ((0.9, 0.2, 1, False, True), "its interval runs from 0.20 to 1.00."),
        ((0.9, 0.7, 1, False, True), "its interval, 0.7 to 1, reaches an end"),
        ((0.3, np.nan, np.nan, False, False), "one village gives it no interval."),
    ],
)
def test_identification_names_the_cause(row, words):
    check = checks.identification_check(
        estimates(("q_p", 0.3, 0.2, 0.4, True, False), ("q_n", *row))
    )
    assert check.passed == row[3] and words in check.note and "q_p" not in check.note


@pytest.mark.parametrize(
    ("r_hat", "ess", "villages", "converged", "clustered"),
    [(1.04, 400, 5, True, True), (1.05, 400, 4, False, False), (1.0, 399, 20, False, True)],
)
def test_convergence_and_clustering_at_their_limits(r_hat, ess, villages, converged, clustered):
    rows = estimates(("q_n", 0.1, 0.05, 0.2, True, False), ("q_p", 0.3, 0.2, 0.4, True, False))
    rows = rows.assign(r_hat=[1.0, r_hat], ess=[900, ess], awaited=True)
    ignored = rows.iloc[:1].assign(parameter="unheard", r_hat=2.0, ess=3, awaited=False)
    rows = pd.concat([rows, ignored])
    data = [from_graph(nx.path_graph(3), [0], [0])] * villages
    found = {c.check: c[1:3] for c in checks.likelihood_checks(data, PROCESS, rows, 400, 0)}
    assert found["convergence"] == (r_hat, converged)
    assert found["clustered_errors"] == (villages, clustered)


def test_the_interval_of_a_rate_that_cannot_be_told_from_zero_runs_to_zero():
    villages = sparse_villages(TALK | {"outside": 0}, count=6, dated=True)
    rows = mfdiffusion.estimate(villages, **LIKELIHOOD).estimates.set_index("parameter")
    assert rows.loc["outside", "on_edge"] and rows.loc["outside", "ci_low"] == 0
    assert not rows.loc["q_p", "on_edge"] and rows.loc["q_p", "ci_low"] > 0


def sampled(*row, r_hat=1.0, ess=500):
    return estimates(("q_p", *row, True, False)).assign(r_hat=r_hat, ess=ess, awaited=True)


@pytest.mark.parametrize(("r_hat", "ess"), [(1.6, 500), (1.0, 30)])
def test_chains_that_have_not_converged_identify_nothing(r_hat, ess):
    data, rows = (
        [from_graph(nx.path_graph(3), [0], [0])],
        sampled(0.3, 0.2, 0.4, r_hat=r_hat, ess=ess),
    )
    found = {c.check: c for c in checks.likelihood_checks(data, PROCESS, rows, 400, 0)}
    assert not found["identification"].passed
    assert "identify nothing" in found["identification"].note


def test_chains_in_different_modes_are_reported_as_such():
    draws = np.random.default_rng(0).normal([[0.2], [0.6]], 0.001, (2, 100))
    chains = pd.DataFrame({"chain": np.repeat([1, 2], 100), "kept": True, "q_p": draws.ravel()})
    data, rows = [from_graph(nx.path_graph(3), [0], [0])], sampled(0.4, 0.2, 0.6, r_hat=1.8)
    found = checks.likelihood_checks(data, PROCESS, rows, 400, 0, separate_modes(chains, rows))
    note = {check.check: check.note for check in found}["convergence"]
    assert "different modes (q_p near 0.200, 0.600)" in note


def test_the_trend_speaks_of_the_talk_only_where_there_is_some():
    talk, none = sampled(0.3, 0.2, 0.4), sampled(0.02, 0, 0.06)
    assert "the talk" in checks.trend_check(talk, talk).note
    assert "the talk" not in checks.trend_check(none, none).note
    unsettled = checks.trend_check(talk, talk.assign(r_hat=1.3))
    assert not unsettled.passed
    assert "the talk" not in unsettled.note
