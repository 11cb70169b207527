"""The check of the grid, refining it, and the moments' other messages."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.fits import MOMENTS, quickly
from support.villages import planted_villages

import mfdiffusion
from mfdiffusion.inference.checks.basic import identification_check
from mfdiffusion.inference.checks.grid import grid_checks
from mfdiffusion.inference.moments.resolution import finer_grid
from mfdiffusion.model.models import INFORMATION
from mfdiffusion.model.specification import Grid
from mfdiffusion.pipeline.load import load_config

PUBLISHED = load_config().main.grid.axes["q_n"]
TENTHS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)


def on_axis(axis, low, high):
    """Estimates, a grid and a model in which only q_n is free."""
    ends = {"ci_low": [low, 0.3], "ci_high": [high, 0.3]}
    ends |= {f"{name}_with_logit": values for name, values in ends.items()}
    estimates = pd.DataFrame({"parameter": ["q_n", "q_p"], **ends})
    return estimates, Grid({"q_n": axis, "q_p": (0.3,)}), INFORMATION


@pytest.mark.parametrize(
    ("axis", "low", "high", "fault"),
    [
        (PUBLISHED, 0.05, 0.05, "no value between 0.05 and 0.1"),
        (PUBLISHED, 0.002, 0.01, "no value between 0.01 and 0.05"),
        (PUBLISHED, 0.1, 0.2, "no value between"),
        (PUBLISHED, 1, 1, "no value between 0.95 and 1"),
        (TENTHS, 0.2, 0.6, "stops where the grid does"),
        (TENTHS, 0.1, 0.5, "stops where the grid does"),
        (TENTHS, 0.2, 0.5, ""),
        (PUBLISHED, 0.002, 0.008, ""),
        (PUBLISHED, 0.7, 1, ""),
        (PUBLISHED, 0, 0, ""),
    ],
)
def test_the_check_fails_where_the_grid_sets_a_width(axis, low, high, fault):
    (check,) = grid_checks(*on_axis(axis, low, high), refined=False)
    assert check.passed == (not fault)
    assert fault in check.note and ("--refine-grid" in check.note) == bool(fault)


def test_without_intervals_there_is_no_check():
    assert not list(grid_checks(*on_axis(TENTHS, np.nan, np.nan), refined=False))


def test_refining_keeps_every_value_and_the_limits():
    rng = np.random.default_rng(0)
    for _ in range(50):
        axis = tuple(np.unique(rng.random(8).round(2)))
        value = rng.choice(axis)
        case = on_axis(axis, value, value)
        finer = finer_grid(*case, villages=10).axes
        assert set(axis) < set(finer["q_n"]) and finer["q_p"] == (0.3,)
        assert finer["q_n"][0] >= 0 and finer["q_n"][-1] <= 1
        assert finer_grid(*case, villages=5_000_000 // len(axis)) == case[1]


@pytest.mark.slow
def test_a_rate_in_the_published_grids_gap_is_flagged_and_then_found():
    villages = planted_villages({"q_n": 0.03, "q_p": 0.3}, count=43, size=200)
    settings = {"draws": 100, "bootstrap_draws": 200, "similarity_check": False, "threads": 1}
    coarse, fine = (
        mfdiffusion.estimate(villages, refine_grid=refine, **settings) for refine in (False, True)
    )
    assert not coarse.checks.set_index("check")["passed"]["grid"]
    assert fine.checks.set_index("check")["passed"]["grid"]
    q_n = fine.estimates.set_index("parameter").loc["q_n"]
    assert 0.01 < q_n["estimate"] < 0.05
    assert abs(q_n["estimate"] - 0.03) < 3 * q_n["se_with_logit"]


@pytest.mark.slow
def test_the_flag_refines_and_the_saved_fit_keeps_its_grid(own_folder, tmp_path, blank_figures):
    assert quickly("estimate", own_folder, tmp_path / "out", "--refine-grid") == 0
    values = set(mfdiffusion.load_estimation(tmp_path / "out").surface["q_n"])
    assert values > set(MOMENTS["grid"]["q_n"])


def test_without_takers_the_likelihood_is_not_recommended(small_villages):
    villages = [
        replace(v, outcomes={"adopted": np.zeros(v.size, bool)}, adoption_period=None)
        for v in small_villages
    ]
    for some in (villages, villages[:2]):
        with pytest.raises(mfdiffusion.EstimationError, match=r"nothing to fit\.$"):
            mfdiffusion.estimate(some, **MOMENTS)


@pytest.mark.parametrize(
    ("estimate", "words"), [(1, "its estimate, 1, is at the edge"), (0.8, "its interval, 0.6 to 1")]
)
def test_only_an_estimate_at_the_edge_is_said_to_be(estimate, words):
    row = {"parameter": "q_p", "estimate": estimate, "ci_low": 0.6, "ci_high": 1}
    check = identification_check(pd.DataFrame([row | {"identified": False, "on_edge": True}]))
    assert words in check.note
