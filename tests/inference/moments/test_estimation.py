from dataclasses import replace

import numpy as np
import pytest
from support.villages import planted_villages

from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.moments import bootstrap as boot
from mfdiffusion.inference.moments.criterion import Surface, compute_surface
from mfdiffusion.inference.moments.divergence import Divergence, read_divergence, write_divergence
from mfdiffusion.inference.moments.logit import fit_leader_logit
from mfdiffusion.inference.moments.search import search_grid, simulate_divergences
from mfdiffusion.inference.moments.sensitivity import sandwich_errors, sensitivity
from mfdiffusion.model.models import MODELS
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Grid, MomentSet, SimulationOptions
from mfdiffusion.studies.microfinance.synthetic.villages import COEFFICIENTS

AXIS = tuple(np.linspace(0, 1, 101).round(2))
SLOPES = np.array([[1.0, 0.2], [0.3, 1.0], [0.5, -0.5]])


def linear_divergence(villages=40, seed=0):
    """Moments that are linear in the parameters, for which the answers have closed forms."""
    grid = Grid({"q_n": AXIS, "q_p": AXIS})
    noise = np.random.default_rng(seed).normal(0, [0.3, 0.4, 0.5], (villages, 3))
    empirical = SLOPES @ [0.4, 0.6] + noise
    simulated = np.column_stack(list(grid.points().values())) @ SLOPES.T
    names = tuple(map(str, range(villages)))
    return Divergence(names, grid, empirical, simulated - empirical[:, None])


def test_both_steps_are_least_squares_where_moments_are_linear():
    divergence = linear_divergence()
    surface, mean = compute_surface(divergence, "two_step"), divergence.empirical.mean(axis=0)
    first = np.linalg.lstsq(SLOPES, mean)[0]
    gaps = SLOPES @ list(surface.point(0).values()) - divergence.empirical
    weights = np.linalg.inv(gaps.T @ gaps / 40)
    to_estimate = np.linalg.solve(SLOPES.T @ weights @ SLOPES, SLOPES.T @ weights)

    assert list(surface.point(0).values()) == pytest.approx(first, abs=0.01)
    assert list(surface.point().values()) == pytest.approx(to_estimate @ mean, abs=0.01)
    assert sensitivity(divergence, surface) == pytest.approx(to_estimate)
    errors = np.sqrt(np.diag(to_estimate @ np.cov(divergence.empirical.T) @ to_estimate.T) / 40)
    assert sandwich_errors(divergence, surface) == pytest.approx(errors)
    draws = search_grid(divergence, "two_step", 2000, 1).draws
    assert [values.std() for values in draws.values()] == pytest.approx(errors, rel=0.1)


def test_blocked_bootstrap_equals_a_plain_loop(monkeypatch):
    monkeypatch.setattr(boot, "NUMBERS_IN_MEMORY", 5000)
    divergence = linear_divergence(12)
    surface = compute_surface(divergence, "two_step")
    weights = boot.bayesian_weights(divergence.villages, 15, 3)
    means = [np.tensordot(row, divergence.values, 1) for row in weights]
    expected = [((mean @ surface.weights) * mean).sum(axis=1).argmin() for mean in means]
    assert list(boot.reweighted_minima(divergence.values, surface.weights, weights)) == expected


@pytest.mark.parametrize("seed", range(12))
def test_skipping_hopeless_points_changes_no_minimum(seed, monkeypatch):
    monkeypatch.setattr(boot, "NUMBERS_IN_MEMORY", 4_000)
    rng = np.random.default_rng(seed)
    spread = rng.choice([0, 0.1, 3])
    values = rng.normal(size=(200, 3)) + spread * rng.normal(size=(6, 200, 3))
    values[:, rng.integers(200, size=seed % 3)] = 0  # Perfect fits, which tie.
    weights, mixing = rng.poisson(1, (40, 6)) + rng.random((40, 1)), rng.normal(size=(3, 3))
    sums = np.einsum("bv,vpm->bpm", weights, values) @ mixing
    found = boot.reweighted_minima(values, mixing @ mixing.T, weights)
    assert list(found) == list((sums**2).sum(axis=2).argmin(axis=1))


def test_an_axis_of_one_value_has_no_edge():
    grid = Grid({"q_n": (0.1,), "q_p": (0.1, 0.2, 0.3)})
    surface = Surface(grid, np.array([[1.0, 2.0, 3.0]]), np.eye(1))
    assert (surface.on_edge("q_n"), surface.on_edge("q_p")) == (False, True)


def test_an_estimate_on_the_edge_is_flagged():
    divergence = linear_divergence()
    shifted = replace(divergence, values=divergence.values - SLOPES @ [0, 2])
    fit = search_grid(shifted, "identity", 10, 1)
    assert boot.summarise(fit.surface, fit.draws, 40)[1].on_edge
    fit = search_grid(divergence, "identity", 10, 1)
    assert not any(row.on_edge for row in boot.summarise(fit.surface, fit.draws, 40))


def test_two_step_weights_are_refused_where_they_do_not_exist():
    with pytest.raises(EstimationError, match="too few villages"):
        compute_surface(linear_divergence(3), "two_step")
    divergence = linear_divergence()
    divergence.values[..., 2] = divergence.values[..., 0]
    with pytest.raises(EstimationError, match="combination"):
        compute_surface(divergence, "two_step")


def test_divergence_file_round_trip(tmp_path):
    divergence = linear_divergence(4)
    write_divergence(tmp_path / "d.parquet", divergence)
    back = read_divergence(tmp_path / "d.parquet")
    assert (back.villages, back.grid) == (divergence.villages, divergence.grid)
    assert np.array_equal(back.values, divergence.values)


def test_logit_recovers_its_coefficients_and_its_influence_predicts_a_refit():
    villages = planted_villages({"q_n": 0.1, "q_p": 0.3}, 40, 300)
    logit = fit_leader_logit(villages)
    assert (np.abs(logit.coefficients - COEFFICIENTS) < 3.5 * logit.se).all()
    without_first = fit_leader_logit(villages[1:]).coefficients
    error = logit.coefficients - logit.influence["1"] - without_first
    assert (np.abs(error) < 0.03 * logit.se).all()


@pytest.mark.parametrize(
    ("column", "message"),
    [
        (lambda v: v.outcome() * 1.0, "separates.*extra"),
        (lambda v: v.outcome() * (v.households % 3 == 0) * 1.0, "separates.*extra"),
        (lambda v: 2 * v.covariates["rooms"], "not identified: extra"),
    ],
)
def test_logit_refuses_separation_and_collinearity(small_villages, column, message):
    villages = [replace(v, covariates=v.covariates | {"extra": column(v)}) for v in small_villages]
    with pytest.raises(EstimationError, match=message):
        fit_leader_logit(villages)


Q = {"q_n": (0.025, 0.05, 0.1, 0.15, 0.2), "q_p": (0.1, 0.2, 0.3, 0.4, 0.5, 0.6)}


@pytest.mark.parametrize(
    ("model", "truth", "axes"),
    [
        ("information", {"q_n": 0.1, "q_p": 0.4}, Q),
        (
            "endorsement",
            {"q_n": 0.1, "q_p": 0.3, "lambda": 1.0},
            Q | {"lambda": (-1, -0.5, 0, 0.5, 1, 1.5, 2)},
        ),
        (
            "endorsement",
            {"q_n": 0.1, "q_p": 0.3, "lambda": -0.5},
            Q | {"lambda": (-1.5, -1, -0.5, 0, 0.5, 1)},
        ),
        ("distance", {"rho": -0.4}, {"rho": (-0.6, -0.5, -0.4, -0.3, -0.2, 0)}),
        (
            "nested",
            {"q_n": 0.1, "q_p": 0.3, "rho": -0.4},
            Q | {"rho": (-0.8, -0.6, -0.4, -0.2, 0, 0.2)},
        ),
    ],
)
@pytest.mark.slow
def test_planted_parameters_are_recovered_to_a_grid_step(model, truth, axes):
    options = SimulationOptions(20, teller_weights="eigenvector", model=MODELS[model])
    villages = planted_villages(truth, 120, 400, options=options)
    prepared_villages = prepare_giants(villages, COEFFICIENTS, options, seed=1)
    moments = MomentSet(simulated_leader_sets=not options.model.uses_taker_distance)
    (divergence,) = simulate_divergences(prepared_villages, Grid(axes), [moments], options.draws)
    found = compute_surface(divergence, "two_step").point()
    for name, value in truth.items():
        assert abs(axes[name].index(found[name]) - axes[name].index(value)) <= 1, found
