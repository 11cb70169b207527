"""The checks that set the data beside the fit's own histories."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from support.fits import LIKELIHOOD, MOMENTS
from support.talk import TALK, known_exactly, prepare_all, sparse_villages
from support.villages import as_networkx

import mfdiffusion
from mfdiffusion.inference.checks import implications


def checks_of(villages, point=TALK, intercept=0.0):
    draws = known_exactly(point, intercept)
    found = implications.history_checks(prepare_all(villages), draws, "adopted", 0)
    return {check.check: check for check in found}


def with_other_leaders(village):
    return replace(village, leader=np.roll(village.leader, 5))


def test_take_up_passes_under_the_truth_and_fails_on_either_side():
    villages = sparse_villages(TALK, count=6)
    assert checks_of(villages)["take_up"].passed
    for intercept, words in ((1, "too many takers"), (-1, "too few takers")):
        check = checks_of(villages, intercept=intercept)["take_up"]
        assert not check.passed and words in check.note and np.sign(check.value) == intercept


def test_take_up_counts_only_known_outcomes():
    (village,) = sparse_villages(TALK, count=1)
    rows = np.arange(100)
    village = replace(village, outcomes={"adopted": rows < 20}, unknown={"adopted": rows >= 50})
    check = checks_of([village], TALK | {"outside": 1}, intercept=50)["take_up"]
    assert check.value == pytest.approx(1 - 20 / 50)


@pytest.mark.slow
def test_the_moments_fail_take_up_where_leaders_are_keener_than_the_rest():
    def take_up_passes(villages):
        found = mfdiffusion.estimate(villages, **MOMENTS | {"grid": grid}).checks
        return found.set_index("check").loc["take_up", "passed"]

    grid = {"q_n": [0.02, 0.05, 0.1], "q_p": [0.3, 0.35, 0.4, 0.45, 0.5]}
    villages = sparse_villages(TALK | {"outside": 0}, count=15)
    keen = [v.leader & (np.arange(100) > 10) for v in villages]
    changed = [
        replace(village, outcomes={"adopted": village.outcome() | more})
        for village, more in zip(villages, keen, strict=True)
    ]
    assert take_up_passes(villages) and not take_up_passes(changed)


def test_the_slope_is_that_of_a_regression_within_village_and_degree():
    villages, rows = sparse_villages(TALK, count=3), []
    for village in villages:
        graph = as_networkx(village)
        for one in np.flatnonzero(~village.leader):
            leaders = 10 * village.leader[list(graph[one])].sum() / max(len(graph[one]), 1)
            rows.append(
                (100 * village.outcome()[one], leaders, f"{village.name} {len(graph[one])}")
            )
    data = pd.DataFrame(rows, columns=["takes", "leaders", "cell"])
    slope = smf.ols("takes ~ leaders + C(cell)", data).fit().params["leaders"]
    assert f"goes with {slope:+.1f} points" in checks_of(villages)["near_leaders"].note


@pytest.mark.slow
@pytest.mark.parametrize("dated", [False, True])
@pytest.mark.parametrize("method", [MOMENTS, LIKELIHOOD], ids=["moments", "likelihood"])
def test_a_group_that_was_not_told_first_fails_as_the_leaders(method, dated):
    def passed(villages):
        return mfdiffusion.estimate(villages, **method).checks.set_index("check")["passed"]

    villages = sparse_villages(TALK, count=15, dated=dated)
    assert passed(villages)["near_leaders"]
    wrong = passed(list(map(with_other_leaders, villages)))
    assert wrong["network_pattern"] and not wrong["near_leaders"]


@pytest.mark.parametrize(
    ("observed", "expected", "passed", "words"),
    [
        (1.7, 9, True, "Take-up is higher"),
        (1.6, 9, False, "not clearly higher"),
        (1.1, 2, True, "that may be chance"),
        (0.9, 2, False, "not clearly higher"),
        (0.9, 0.9, False, "too small a rise"),
    ],
)
def test_a_slope_passes_if_clear_or_nearer_to_the_fits_than_to_zero(
    observed, expected, passed, words
):
    slopes = np.array([observed, expected - 1, expected + 1])  # So the error is 1.
    check = implications._near_leaders_check(slopes, dated=False)
    assert check.passed == passed and words in check.note


def test_without_leaders_there_is_none_to_be_near():
    (village,) = sparse_villages(TALK, count=1)
    assert list(checks_of([replace(village, leader=np.zeros(100, bool))])) == ["take_up"]
