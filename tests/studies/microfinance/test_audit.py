from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.villages import planted_villages

from mfdiffusion.inference.moments import logit_error
from mfdiffusion.inference.moments.criterion import compute_surface
from mfdiffusion.inference.moments.logit import fit_leader_logit
from mfdiffusion.inference.moments.logit_error import (
    logit_slopes,
    principal_steps,
    with_logit_error,
)
from mfdiffusion.inference.moments.search import simulate_divergences
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis, Grid, MomentSet, SimulationOptions
from mfdiffusion.pipeline.load import load_config
from mfdiffusion.studies.microfinance.audit import coverage, fit_checks
from mfdiffusion.studies.microfinance.audit.intervals import BAYESIAN, WITH_LOGIT
from mfdiffusion.studies.microfinance.audit.noise import estimates_by_seed, runs_ending_at
from mfdiffusion.studies.microfinance.audit.specifications import fit_specifications

TRUTH = {"q_n": 0.1, "q_p": 0.3}
GRID = Grid({"q_n": tuple(np.arange(31) / 100), "q_p": tuple(np.arange(81) / 100)})
ANALYSIS = Analysis(SimulationOptions(40), GRID, MomentSet(), "identity")


@pytest.fixture(scope="module")
def villages():
    return planted_villages(TRUTH, 24, 150)


@pytest.fixture(scope="module")
def logit(villages):
    return fit_leader_logit(villages)


def diverge(villages, coefficients, grid=GRID, draws=40, seed=1):
    prepared_villages = prepare_giants(villages, coefficients, ANALYSIS.options, seed)
    return simulate_divergences(prepared_villages, grid, [MomentSet()], draws)[0]


def test_carrying_the_logit_error_predicts_a_real_refit(villages, logit):
    """Giving three villages double weight is the same as listing them twice."""
    point = Grid({name: (value,) for name, value in TRUTH.items()})
    prepared_villages = prepare_giants(villages, logit.coefficients, ANALYSIS.options, 1)
    steps = principal_steps(logit.influence)
    slopes = logit_slopes(prepared_villages, logit.coefficients, steps, TRUTH, [MomentSet()], 500)
    doubled = np.argsort([(slopes @ logit.influence[v.name])[4] for v in villages])[-3:]
    refit = fit_leader_logit(
        [*villages, *(replace(villages[n], name=f"copy {n}") for n in doubled)]
    )
    weights = (1 + np.isin(range(24), doubled)) / 27

    before, after = (diverge(villages, fit.coefficients, point, 500) for fit in (logit, refit))
    carried = with_logit_error(before, slopes, logit.influence)
    predicted, actual = (weights @ (each.values - before.values)[:, 0] for each in (carried, after))
    assert predicted[1:] == pytest.approx(actual[1:], rel=0.25)
    assert carried.values.mean(axis=0) == pytest.approx(before.values.mean(axis=0))


@pytest.mark.slow
def test_only_errors_that_carry_the_logit_match_the_true_spread(villages, logit):
    prepared_villages = prepare_giants(villages, logit.coefficients, ANALYSIS.options, 1)
    analysis = replace(ANALYSIS, weighting="two_step")
    variants = list(logit_error.moment_variants(analysis.moments).values())
    slopes = logit_slopes(
        prepared_villages,
        logit.coefficients,
        principal_steps(logit.influence),
        TRUTH,
        variants,
        100,
    )
    study = pd.DataFrame(
        row
        for number in range(50)
        for row in coverage.one_data_set(
            prepared_villages, analysis, TRUTH, slopes, coverage.Effort(20, 100), 1, number
        )
    )
    rows = study.query("parameter == 'q_p' and moments == @logit_error.REDRAWN").groupby("method")
    assert list(rows.size()) == [50] * 4
    spread, errors = rows["estimate"].std()[BAYESIAN], rows["se"].median()
    assert errors[WITH_LOGIT] == pytest.approx(spread, rel=0.35)
    assert errors[BAYESIAN] < errors[WITH_LOGIT]
    assert rows["in_region"].mean()[WITH_LOGIT] >= 0.8


def test_the_coverage_grid_holds_the_truth():
    fine = Grid({"q_n": tuple(np.arange(61) / 200), "q_p": tuple(np.arange(101) / 100)})
    for point in ({"q_n": 0, "q_p": 1}, {"q_n": 0.15, "q_p": 0.23}, {"q_n": 0.3, "q_p": 0}):
        axes = coverage.grid_around(fine, point).axes
        assert len(axes["q_n"]) == 32
        assert all(point[name] in axes[name] for name in point)


@pytest.mark.parametrize("seeds", [{75: 4, 300: 2, 1200: 1}, {9: 1, 5: 0, 2: 1}, {2: 1, 9: 3}])
def test_the_noise_jobs_do_each_run_once(seeds):
    audit = load_config().audit.model_copy(update={"seeds_by_draws": seeds})
    jobs = [runs_ending_at(draws, seeds, 10) for draws in audit.longest_runs]
    done = [(draws, seed) for job in jobs for seed, lengths in job.items() for draws in lengths]
    assert all(jobs)
    assert sorted(done) == sorted((d, 10 + n) for d, count in seeds.items() for n in range(count))


def test_noise_chart_and_leave_one_out_equal_direct_estimates(villages, logit):
    def direct(chosen, seed):
        return compute_surface(diverge(chosen, logit.coefficients, seed=seed), "identity").point()

    prepared_villages = prepare_giants(villages, logit.coefficients, ANALYSIS.options, 1)
    _, by_seed = estimates_by_seed(prepared_villages, ANALYSIS, {7: [3, 40]})
    assert by_seed.items() >= direct(villages, 7).items()
    analyses = {"other": replace(ANALYSIS, moments=MomentSet("case3")), "same": ANALYSIS}
    assert (
        fit_specifications(villages, logit.coefficients, analyses, 20, 7)[1].items()
        >= direct(villages, 7).items()
    )
    left_out = fit_checks.leave_one_out(
        diverge(villages, logit.coefficients), "identity", np.zeros((5, 7)), logit.influence
    )
    assert left_out.iloc[0].to_dict() == {"village": "1", **direct(villages[1:], 1)}
