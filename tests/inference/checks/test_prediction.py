"""Held-out scores, against plain implementations."""

import math
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.optimize import minimize
from scipy.special import expit, log_expit
from support.fits import LIKELIHOOD, MOMENTS
from support.talk import TALK, sparse_villages
from support.villages import as_networkx, from_graph, planted_villages

import mfdiffusion
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.checks import prediction
from mfdiffusion.inference.checks.held_out import (
    FOLDS,
    FULL,
    HISTORIES,
    chances,
    score_fold,
    score_household_fold,
)
from mfdiffusion.inference.checks.prediction import CONSTANT, COVARIATES, NETWORK
from mfdiffusion.inference.likelihood.estimator import LikelihoodEstimator
from mfdiffusion.inference.likelihood.specification import Effort, Variant, similarity_variant
from mfdiffusion.model.models import MODELS
from mfdiffusion.model.prepared import prepare_whole
from mfdiffusion.model.specification import SimulationOptions

OPTIONS, SHORT = SimulationOptions(1), Effort(1, 20, 200)


def scores_of(villages, predictors, folds=range(FOLDS)):
    return pd.DataFrame(
        row for fold in folds for row in score_fold(villages, fold, predictors, "adopted")
    )


def rows_by_hand(village, name):
    """Each non-leader's regressors, and its outcome as a sign. All have the same periods."""
    graph, takes = as_networkx(village), village.outcome()
    for one in np.flatnonzero(~village.leader):
        leaders = [takes[other] for other in graph[one] if village.leader[other]]
        own = [values[one] for values in village.covariates.values()]
        network = [math.log(max(graph.degree[one], 1)), sum(leaders), len(leaders)]
        yield [
            2 * takes[one] - 1,
            1,
            *{CONSTANT: [], COVARIATES: own, NETWORK: own + network}[name],
        ]


@pytest.mark.parametrize("name", [CONSTANT, COVARIATES, NETWORK])
def test_the_logits_scores_equal_a_plain_fit(small_villages, name):
    def log_score(coefficients, villages):
        rows = np.concatenate([by_village[village.name] for village in villages])
        return log_expit(rows[:, 0] * (rows[:, 1:] @ coefficients)).sum()

    by_village = {v.name: np.array(list(rows_by_hand(v, name))) for v in small_villages}
    held_out = [small_villages[1], small_villages[6]]
    rest = [village for village in small_villages if village not in held_out]
    start = np.zeros(by_village["1"].shape[1] - 1)
    best = minimize(lambda at: -log_score(at, rest), start).x
    scores = scores_of(small_villages, {name: prediction.baseline_predictors(OPTIONS)[name]}, [1])
    assert list(scores["village"]) == ["2", "7"]
    assert list(scores["log_score"]) == pytest.approx(
        [log_score(best, [village]) for village in held_out], abs=1e-3
    )


@pytest.mark.parametrize(("takers", "rate"), [((0,), 0.6), ((), 0.2)])
def test_chances_on_a_path_follow_the_leader_s_decision(takers, rate):
    village = from_graph(nx.path_graph(3), [0], takers, periods=3)
    prepared = prepare_whole(
        village, np.array([0.5]), SimulationOptions(1, model=MODELS["with_outside"]), 0
    )
    cases, take_up = [(prepared.index, {"q_n": 0.2, "q_p": 0.6, "outside": 0.1})] * 500, expit(0.5)
    first = 1 - 0.9 * (1 - rate)
    second_misses = 0.9 * 0.9 * (1 - first * (take_up * 0.6 + (1 - take_up) * 0.2))
    # The middle household may also hear, in round 2, from the last.
    first_misses = (1 - first) ** 2 * (1 - 0.1 * (take_up * 0.6 + (1 - take_up) * 0.2))
    assert chances(prepared, cases, OPTIONS, 0)[1:] == pytest.approx(
        take_up * (1 - np.array([first_misses, second_misses])),
        abs=4 * take_up * 0.5 / math.sqrt(len(cases) * HISTORIES),
    )


@pytest.mark.parametrize("model", [Variant(), similarity_variant(OPTIONS)])
def test_a_prediction_never_sees_the_outcomes_that_it_predicts(small_villages, model):
    predict, village = (
        LikelihoodEstimator(model, SHORT, SHORT, 0).predict(small_villages[1:]),
        small_villages[0],
    )

    def flipped(whom):
        outcomes = {"adopted": village.outcome() ^ whom}
        return predict(replace(village, outcomes=outcomes, adoption_period=None))[~village.leader]

    assert np.array_equal(predict(village)[~village.leader], flipped(~village.leader))
    assert not np.array_equal(predict(village)[~village.leader], flipped(village.leader))


def test_the_true_model_beats_the_logit_on_the_covariates():
    villages = planted_villages({"q_n": 0.02, "q_p": 0.3}, count=10, size=150)
    predictors = prediction.baseline_predictors(OPTIONS)
    scores = scores_of(
        villages, predictors | {FULL: LikelihoodEstimator(Variant(), SHORT, SHORT, 0).predict}
    )
    summary = prediction.summarise_scores(scores)
    assert summary["gain"].iloc[-1] > 2 * summary["gain_se"].iloc[-1]
    assert prediction.prediction_check(scores, FULL).passed
    assert not prediction.prediction_check(scores, COVARIATES).passed


def test_gains_and_their_errors_by_hand():
    by_name = {COVARIATES: [-9, -9, -9], NETWORK: [-8, -7, -6], FULL: [-9, -5, -1]}
    scores = pd.DataFrame(by_name).rename_axis("village").reset_index()
    long = scores.melt("village", var_name="predictor", value_name="log_score")
    row = prediction.summarise_scores(long).set_index("predictor").loc[FULL]
    assert list(row) == pytest.approx([-15, 12, 4 * math.sqrt(3), 6, 3 * math.sqrt(3)])


def test_a_predictor_that_cannot_be_fitted_is_blank(small_villages, capsys):
    def refuses(_villages):
        raise EstimationError("no.")

    scores = scores_of(small_villages, {FULL: refuses}, [0])
    assert "left blank" in capsys.readouterr().err
    assert len(scores) == 2
    assert scores["log_score"].isna().all()


@pytest.mark.parametrize(
    ("gains", "passed", "words"),
    [
        ([3, 4, 5, 4, 4], True, "predicts better"),
        ([30, -25, 20, -18, 10], False, "not clearly better"),
        ([3, 5], False, "not clearly better"),  # Four errors, but on one degree of freedom.
        ([-3, -4, -5], False, "no better"),
        ([3, np.nan, 4], False, "nothing is predicted"),
        ([], False, "nothing is predicted"),
    ],
)
def test_only_a_clear_gain_passes(gains, passed, words):
    scores = pd.DataFrame({FULL: gains, COVARIATES: 0.0, NETWORK: 0.0}, dtype=float)
    scores = scores.rename_axis("village").reset_index()
    long = scores.melt("village", var_name="predictor", value_name="log_score")
    check = prediction.prediction_check(long, FULL)
    assert check.passed == passed and words in check.note


def test_each_household_is_held_out_once_and_hidden_from_its_predictor(small_villages):
    village, seen = small_villages[0], []

    def spy(villages):
        seen.extend(villages)
        return lambda shown: np.where(shown.outcome(), 1.0, 0.25)

    folds = [
        list(score_household_fold(village, f, {FULL: spy}, "adopted", 0)) for f in range(FOLDS)
    ]
    rows = pd.DataFrame(row for fold in folds for row in fold).sort_values("household")
    assert list(rows["household"]) == list(np.flatnonzero(~village.leader))
    expected = np.log(np.where(village.outcome(), 0.25, 0.75))[~village.leader]
    assert list(rows["log_score"]) == pytest.approx(list(expected))
    for fold, shown in zip(folds, seen, strict=True):
        hidden = ~shown.known("adopted")
        assert set(np.flatnonzero(hidden)) == {row["household"] for row in fold}
        assert not shown.adoption_period[hidden].any()
        assert list(shown.adoption_period[~hidden]) == list(village.adoption_period[~hidden])


def test_a_sure_prediction_that_misses_costs_a_bounded_amount():
    villages = [from_graph(nx.path_graph(3), [0], [1], name=name) for name in "ab"]
    wrong = {FULL: lambda _villages: lambda _village: np.array([0.5, 0.0, 1.0])}
    (row,) = score_fold(villages, 0, wrong, "adopted")
    assert (row["households"], row["log_score"]) == (2, pytest.approx(2 * math.log(1e-6)))


@pytest.mark.slow
@pytest.mark.parametrize("method", [MOMENTS | {"weighting": "identity"}, LIKELIHOOD])
@pytest.mark.usefixtures("blank_figures")
def test_one_village_is_validated_on_its_households(method, tmp_path):
    (village,) = sparse_villages(TALK, count=1, size=1000, periods=3)
    fit = mfdiffusion.estimate([village], validate=True, **method)
    check = fit.checks.set_index("check").loc["prediction"]
    assert check["passed"] and "On held-out households" in check["note"]
    fit.save(tmp_path)
    assert "Errors are across households" in (tmp_path / "tables/prediction.md").read_text()
    scattered = replace(village, outcomes={"adopted": np.arange(1000) % 3 == 0})
    found = mfdiffusion.estimate([scattered], validate=True, **method).checks
    assert not found.set_index("check").loc["prediction", "passed"]


def test_a_predictor_that_is_blank_in_one_village_has_no_total():
    by_name = {COVARIATES: [-9, -9, -9], NETWORK: [-8, -7, -6], FULL: [-9, np.nan, -1]}
    scores = pd.DataFrame(by_name).rename_axis("village").reset_index()
    long = scores.melt("village", var_name="predictor", value_name="log_score")
    assert prediction.summarise_scores(long).set_index("predictor").loc[FULL].isna().all()


@pytest.mark.parametrize("takers", [[], [1, 2]])
def test_a_logit_refuses_outcomes_that_are_all_the_same(takers):
    with pytest.raises(EstimationError, match="all the same"):
        prediction.baseline_predictors(OPTIONS)[CONSTANT](
            [from_graph(nx.path_graph(3), [0], takers)]
        )


def test_a_household_that_no_history_reaches_keeps_a_small_chance():
    prepared = prepare_whole(from_graph(nx.path_graph(3), [0], periods=2), np.zeros(1), OPTIONS, 0)
    found = chances(prepared, [(prepared.index, {"q_n": 1.0, "q_p": 1.0})], OPTIONS, 0)
    assert found[1:] * (1 + HISTORIES) == pytest.approx([0.25 + 0.5 * HISTORIES, 0.25])
