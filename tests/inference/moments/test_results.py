"""What an estimation reports and stores, against values that can be worked out by hand."""

from dataclasses import astuple, replace

import numpy as np
import pytest
from scipy import stats
from statsmodels.genmod.families import Binomial
from statsmodels.genmod.generalized_linear_model import GLM

from mfdiffusion.core.parquet import write_parquet
from mfdiffusion.inference.moments.bootstrap import interval, summarise
from mfdiffusion.inference.moments.criterion import (
    Surface,
    best_points,
    read_surface,
    surface_columns,
    write_surface,
)
from mfdiffusion.inference.moments.divergence import merge_simulations
from mfdiffusion.inference.moments.logit import fit_leader_logit
from mfdiffusion.inference.moments.search import simulate_divergences
from mfdiffusion.model.grid_moments import simulate_sweep
from mfdiffusion.model.models import MODELS
from mfdiffusion.model.prepared import design_matrix, estimation_sample, prepare_giants
from mfdiffusion.model.specification import Analysis, Grid, MomentSet, SimulationOptions, Sweep
from mfdiffusion.model.uncertainty import ParameterDraws, read_draws, write_draws
from mfdiffusion.studies.microfinance.synthetic.villages import COEFFICIENTS

SURFACE = Surface(
    Grid({"q_n": (0.1, 0.2, 0.3)}, single_q=True), np.array([[1.0, 2, 3], [6, 4, 5]]), np.eye(2)
)


def test_an_interval_leaves_out_a_fortieth_of_the_draws_at_each_end():
    assert interval(np.random.default_rng(0).permutation(np.arange(1.0, 102))) == (3, 99)


def test_an_estimate_has_the_spread_of_its_draws_and_none_from_one_village():
    draws = {"q_n": np.array([0.1, 0.2, 0.3])}
    (row,) = summarise(SURFACE, draws, villages=2)
    assert astuple(row) == ("q_n", 0.2, pytest.approx(0.1), 0.1, 0.3, 0.1, False)
    (row,) = summarise(SURFACE, draws, villages=1)
    assert np.isnan([row.se, row.ci_low, row.ci_high]).all()


def test_the_best_points_of_each_step_are_ranked():
    assert best_points(SURFACE, 2) == [
        {"step": step, "rank": rank, "q_n": q, "q_p": q, "criterion": value}
        for step, rank, q, value in [(1, 1, 0.1, 1), (1, 2, 0.2, 2), (2, 1, 0.2, 4), (2, 2, 0.3, 5)]
    ]


def test_a_surface_has_a_row_for_each_step_and_point_and_reads_back(tmp_path):
    assert {name: list(column) for name, column in surface_columns(SURFACE).items()} == {
        "q_n": [0.1, 0.2, 0.3] * 2,
        "q_p": [0.1, 0.2, 0.3] * 2,
        "step": [1, 1, 1, 2, 2, 2],
        "criterion": [1, 2, 3, 6, 4, 5],
    }
    write_surface(tmp_path / "surface.parquet", SURFACE)
    back = read_surface(tmp_path / "surface.parquet")
    assert (back.grid, back.weighting) == (SURFACE.grid, "two_step")
    np.testing.assert_array_equal(back.criteria, SURFACE.criteria)


def test_the_chunks_of_a_wider_sweep_merge_to_the_direct_divergences(small_villages, tmp_path):
    villages, options, moments = small_villages[:3], SimulationOptions(4), MomentSet()
    sweep = Sweep(options, (Grid({"q_n": (0.0, 0.1, 0.3), "q_p": (0.1, 0.3, 0.8)}),), (moments,))
    prepared_villages, files = prepare_giants(villages, COEFFICIENTS, options, 1), []
    for prepared in prepared_villages:
        for chunk in range(2):
            files.append(tmp_path / f"{len(files)}.parquet")
            write_parquet(files[-1], simulate_sweep(prepared, sweep, sweep.chunk(chunk, 2)))

    grid = Grid({"q_n": (0.1, 0.3), "q_p": (0.1, 0.8)})
    merged = merge_simulations(villages, files, Analysis(options, grid, moments))
    (direct,) = simulate_divergences(prepared_villages, grid, [moments], options.draws)
    assert merged.villages == direct.villages
    np.testing.assert_array_equal(merged.values, direct.values)


def test_each_weighting_of_tellers_gets_its_moments_from_a_shared_sweep(small_villages, tmp_path):
    village, moments, file = small_villages[:1], MomentSet(), tmp_path / "0.parquet"
    options = SimulationOptions(40, teller_weights="eigenvector", model=MODELS["endorsement"])
    grid = Grid({"q_n": (0.5,), "q_p": (0.5, 0.8), "lambda": (-3.0, 3.0)})
    sweep = Sweep(options, (grid,), (moments,), other_weights=("degree", "equal"))
    (prepared,) = prepare_giants(village, COEFFICIENTS, options, 1)
    columns = simulate_sweep(prepared, sweep, sweep.points())
    write_parquet(file, columns, other_weights=sweep.other_weights)

    found = set()
    for weights in ("eigenvector", "degree", "equal"):
        own = replace(options, teller_weights=weights)
        merged = merge_simulations(village, [file], Analysis(own, grid, moments))
        prepared_villages = prepare_giants(village, COEFFICIENTS, own, 1)
        (direct,) = simulate_divergences(prepared_villages, grid, [moments], own.draws)
        np.testing.assert_array_equal(merged.values, direct.values)
        found.add(merged.values.tobytes())
    assert len(found) == 3


def test_the_leaders_logit_has_the_errors_and_tests_of_a_plain_fit(small_villages):
    leaders = [giant.subset(giant.leader) for giant in map(estimation_sample, small_villages)]
    takes = np.concatenate([group.outcome() for group in leaders]).astype(float)
    plain = GLM(takes, np.vstack(list(map(design_matrix, leaders))), Binomial()).fit(tol=1e-12)
    found = fit_leader_logit(small_villages)
    assert found.leaders == len(takes)
    assert found.coefficients == pytest.approx(plain.params, rel=1e-5)
    assert found.se == pytest.approx(plain.bse, rel=1e-5)
    assert found.p == pytest.approx(2 * stats.norm.sf(abs(plain.tvalues)), rel=1e-4)


def test_draws_are_thinned_evenly_and_read_back(tmp_path):
    draws = ParameterDraws({"q_n": np.arange(6) / 10}, np.arange(12.0).reshape(6, 2))
    assert list(draws.thinned(2).points["q_n"]) == [0.1, 0.4]
    assert list(draws.thinned(12).coefficients[:, 0]) == list(np.arange(0, 12, 2).repeat(2))
    write_draws(tmp_path / "draws.parquet", draws)
    back = read_draws(tmp_path / "draws.parquet")
    np.testing.assert_equal(astuple(back), astuple(draws))
