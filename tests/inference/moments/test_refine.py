from dataclasses import replace

import numpy as np
import pytest

from mfdiffusion.inference.moments.criterion import compute_surface
from mfdiffusion.inference.moments.refine import refine
from mfdiffusion.inference.moments.search import simulate_divergences
from mfdiffusion.model.prepared import on_other_draws, prepare_giants
from mfdiffusion.model.specification import Analysis, Grid, MomentSet, SimulationOptions
from mfdiffusion.studies.microfinance.paper.fresh_draws import rough_divergences
from mfdiffusion.studies.microfinance.synthetic.villages import COEFFICIENTS

STEP = 0.04
GRID = Grid({"q_n": tuple(np.arange(8) * STEP), "q_p": tuple(np.arange(20) * STEP)})
ANALYSIS = Analysis(SimulationOptions(10), GRID, MomentSet(), "identity")


@pytest.fixture(scope="module")
def prepared_villages(small_villages):
    return prepare_giants(small_villages, COEFFICIENTS, ANALYSIS.options, 1)


def sweep(prepared_villages, draws, seed, grid=GRID):
    seeded = [on_other_draws(one, seed) for one in prepared_villages]
    return simulate_divergences(seeded, grid, [MomentSet()], draws)[0]


@pytest.mark.slow
def test_refined_estimates_are_a_long_sweeps_or_say_that_they_are_tied(prepared_villages):
    long = compute_surface(sweep(prepared_villages, 4000, 99), "identity").point()
    misses = {"short": 0, "refined": 0}
    for seed in range(6):
        short = sweep(prepared_villages, 10, seed)
        refined = refine(prepared_villages, ANALYSIS, short, 300, seed)
        for name, value in long.items():
            low, high = refined.ties.get(name, [refined.point[name]] * 2)
            assert low - 1.01 * STEP <= value <= high + 1.01 * STEP
            misses["short"] += abs(compute_surface(short, "identity").point()[name] - value)
            misses["refined"] += abs(refined.point[name] - value)
    assert misses["refined"] < misses["short"] / 2


def test_few_draws_leave_a_tie_and_a_clear_minimum_gets_none(prepared_villages):
    assert "q_p" in refine(prepared_villages, ANALYSIS, sweep(prepared_villages, 10, 0), 2, 0).ties
    coarse = Grid({"q_n": (0.0, 0.1, 0.9), "q_p": (0.0, 0.4, 1.0)})
    analysis = replace(ANALYSIS, grid=coarse, options=SimulationOptions(1000))
    refined = refine(prepared_villages, analysis, sweep(prepared_villages, 1000, 0, coarse), 300, 0)
    assert (refined.ties, refined.draws) == ({}, 1000)


def test_rough_sweeps_have_the_noise_of_75_draws_made_afresh_at_each_point(prepared_villages):
    grid = Grid({"q_n": (0.1,), "q_p": (0.3, 0.31)})
    true = np.array([sweep(prepared_villages, 75, seed, grid).values for seed in range(40)]).mean(
        axis=1
    )
    runs = rough_divergences(
        prepared_villages, ANALYSIS, sweep(prepared_villages, 75, 0, grid), 400, 1
    )
    rough = np.array([run.values for run in runs]).mean(axis=1)
    assert np.mean(rough.std(axis=0) / true.std(axis=0)) == pytest.approx(1, abs=0.25)
    neighbours = [np.corrcoef(each[:, :, 3].T)[0, 1] for each in (true, rough)]
    assert neighbours[0] > 0.9
    assert abs(neighbours[1]) < 0.25
