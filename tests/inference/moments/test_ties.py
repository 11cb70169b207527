"""Refinement on a made-up simulator, whose moments and noise are known exactly.

Each simulated moment is q_n, plus normal noise that is independent between draws, villages and
points.
"""

from dataclasses import replace

import numpy as np
import pytest

from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.moments.criterion import compute_surface
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.inference.moments.refine import refine, sweep_ties
from mfdiffusion.model.models import MODELS
from mfdiffusion.model.specification import Analysis, Grid, MomentSet, SimulationOptions

VILLAGES, NOISE = 10, 1.0
AXIS = np.arange(101) / 100
GRID = Grid({"q_n": tuple(AXIS)}, single_q=True)
ANALYSIS = Analysis(
    SimulationOptions(100, model=MODELS["single_q"]), GRID, MomentSet("case2"), "identity"
)
# The simulator needs no villages, only their number.
SETTINGS = [None] * VILLAGES


def sweep_of(monkeypatch, empirical, noise=NOISE):
    """A sweep that happens to be exact. Any further draws come from the made-up simulator."""

    def simulate_batches(villages, points, batches, draws, seed, purpose):
        mean = points["q_n"][:, None] - empirical[:, None]
        errors = generator(seed, purpose).normal(size=(batches, *mean.shape))
        return mean + noise / np.sqrt(draws) * errors

    monkeypatch.setattr("mfdiffusion.inference.moments.refine.simulate_batches", simulate_batches)
    monkeypatch.setattr(
        "mfdiffusion.inference.moments.refine.with_tallies",
        lambda prepared_villages, _: prepared_villages,
    )
    names = tuple(map(str, range(VILLAGES)))
    return Divergence(names, GRID, empirical, AXIS[:, None] - empirical[:, None])


def test_a_tie_reaches_as_far_as_the_noise_of_the_sweep(monkeypatch):
    """At a distance d from the truth the criterion is 3 d^2, and its error 2 d sqrt(3) s, where s
    is the error of one mean moment. They are tied within 3 sqrt(2) errors, so up to sqrt(24) s."""
    sweep = sweep_of(monkeypatch, np.full((VILLAGES, 3), 0.5))
    reach = np.sqrt(24) * NOISE / np.sqrt(VILLAGES * ANALYSIS.options.draws)
    low, high = sweep_ties(SETTINGS, ANALYSIS, sweep, compute_surface(sweep, "identity"), 0)["q_n"]
    assert (0.5 - low, high - 0.5) == pytest.approx((reach, reach), rel=0.3)


def test_further_draws_settle_a_tie_and_stop_once_it_is_settled(monkeypatch):
    sweep = sweep_of(monkeypatch, np.full((VILLAGES, 3), 0.5))
    settled = refine(SETTINGS, ANALYSIS, sweep, 1_000_000, 0)
    assert (settled.point["q_n"], settled.ties, settled.draws) == (0.5, {}, 100 + 600_000)
    assert settled.divergence == pytest.approx(np.zeros((VILLAGES, 3)), abs=0.01)

    unsettled = refine(SETTINGS, ANALYSIS, sweep, 100, 0)
    low, high = unsettled.ties["q_n"]
    assert 0.35 < low < 0.5 < high < 0.65
    assert unsettled.draws == 100 + 60 + 300


@pytest.mark.parametrize("weighting", ["identity", "two_step"])
def test_without_noise_refinement_keeps_each_steps_estimate(weighting, monkeypatch):
    empirical = np.random.default_rng(0).normal([0.3, 0.6, 0.7], [0.02, 0.4, 0.4], (VILLAGES, 3))
    sweep = sweep_of(monkeypatch, empirical, noise=0)
    surface = compute_surface(sweep, weighting)
    assert (surface.point() != surface.point(0)) == (weighting == "two_step")
    found = refine(SETTINGS, replace(ANALYSIS, weighting=weighting), sweep, 100, 0)
    assert (found.first_step, found.point, found.ties) == (surface.point(0), surface.point(), {})
