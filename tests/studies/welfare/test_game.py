from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import approx_fprime, brentq
from scipy.special import expit, ndtr, ndtri
from scipy.stats import multivariate_normal

from mfdiffusion.core.errors import EstimationError
from mfdiffusion.studies.welfare import growth, spatial
from mfdiffusion.studies.welfare.finite_player import FinitePlayerProbit, village_rows
from mfdiffusion.studies.welfare.game import Game, distances_km
from mfdiffusion.studies.welfare.policy import Policy, apply_policy
from mfdiffusion.studies.welfare.specifications import Assumptions, redrawn_logit

ASSUMED, POLICY = Assumptions(), Policy(150, 100, 0.5)


def located(size, seed=0):
    """Villages 1 km square, with their games at a range of 100 m."""
    rng = np.random.default_rng(seed)
    world = growth.make_world(size, rng)
    data = replace(world.data, location=rng.uniform(0, 0.009, (len(world.data.price), 2)))
    games = [Game.at_range(each, 0.1) for each in spatial.village_distances(data)]
    pairs = zip(games, world.index, strict=True)
    cutoffs = [game.solve(index, growth.INTERACTION, -index).cutoffs for game, index in pairs]
    return growth.World(data, games, world.index, cutoffs), rng


def test_cutoffs_are_best_responses_in_a_simulated_game():
    """Players learn by playing: each regresses the others' take-up on its own error."""
    rng, a = np.random.default_rng(0), 1.5
    homes, index = rng.random((5, 2)), rng.normal(-0.9, 0.5, 5)
    game = Game.at_range(np.linalg.norm(homes - homes[:, None], axis=2), 0.8)
    errors = rng.multivariate_normal(np.zeros(5), game.correlation + np.eye(5), 150_000).T
    played = -index
    for _round in range(14):
        buys = errors >= played[:, None]
        others, replies = (buys.sum(axis=0) - buys) / 4, []
        for own, seen, v, cutoff in zip(errors, others, index, played, strict=True):
            near = np.abs(own - cutoff) < 0.25
            slope, level = np.polyfit(own[near], seen[near], 1)
            replies.append(-(v + a * level) / (1 + a * slope))
        played = np.array(replies)
    assert game.solve(index, a, -index).cutoffs == pytest.approx(played, abs=0.015)
    independent = Game(np.zeros((5, 5))).solve(index, a, -index).cutoffs
    assert np.abs(independent - played).max() > 0.05


def test_a_range_of_zero_is_the_fixed_point_probit_that_leaves_oneself_out():
    index = np.random.default_rng(0).normal(-0.5, 1, 30)
    chances = np.zeros(30)
    for _iteration in range(100):
        chances = ndtr(index + 1.3 * (chances.sum() - chances) / 29)
    found = Game.at_range(np.zeros((30, 30)), 0).solve(index, 1.3, -index)
    assert ndtr(-found.cutoffs) == pytest.approx(chances, abs=1e-9)


def test_an_unstable_equilibrium_is_refused():
    game, index = Game(np.zeros((9, 9))), np.full(9, -2.0)
    low = brentq(lambda share: ndtr(4 * share - 2) - share, 0, 0.3)
    assert game.solve(index, 4, -index).cutoffs == pytest.approx(np.full(9, -ndtri(low)))
    with pytest.raises(EstimationError, match="no stable equilibrium"):
        game.solve(index, 4, np.zeros(9))


def test_distances_and_the_covariance_of_purchases():
    location = np.array([[34, 60], [34.002, 60], [34, 60.002], [34, 60], [np.nan, 60]])
    distances = distances_km(location)
    assert distances[0] == pytest.approx([0, 0.1112, 0.2224, 0, np.inf], abs=1e-4)
    game, chances = Game.at_range(distances, 0.3), np.array([0.2, 0.5, 0.9, 0.25, 0.6])
    covariance = game.choice_covariance(chances)
    for other, r in enumerate(game.correlation[0, 1:], 1):
        both = multivariate_normal(cov=[[1, r], [r, 1]]).cdf(ndtri(chances[[0, other]]))
        assert covariance[other, 0] == pytest.approx(both - 0.2 * chances[other], abs=1e-4)


def test_the_score_is_the_gradient_and_the_estimate_its_root():
    world, rng = located(36)
    data = world.play(world.draw_errors(rng, 1)[0])
    model = FinitePlayerProbit(data, Assumptions({"1": 0.7}), world.games)
    point = model.simple_estimate() + 0.03
    numeric = approx_fprime(point, lambda at: model.at(at).log_likelihood, 1e-6)
    assert model.at(point).score == pytest.approx(numeric, rel=2e-3)
    assert model.at(model.maximise().parameters).score == pytest.approx(np.zeros(4), abs=0.02)


def test_the_finite_player_estimator_recovers_the_game_with_honest_errors():
    world, rng = located(64)
    errors = world.draw_errors(rng, 60)
    models = [FinitePlayerProbit(world.play(each), ASSUMED, world.games) for each in errors]
    found = np.array([m.standard.back[-1] @ m.maximise().parameters for m in models])
    rows = [spatial.finite_player_by_range(m.data, ASSUMED, POLICY, [0.1]) for m in models[:7]]
    assert np.median(found) == pytest.approx(growth.INTERACTION, abs=4 * found.std() / 60**0.5)
    typical = pd.concat(rows).median(numeric_only=True)
    assert typical["interaction_se"] == pytest.approx(found.std(), rel=0.3)
    assert typical["observed_correlation"] == pytest.approx(typical["implied_correlation"], rel=0.3)


def test_the_logits_spatial_errors_match_its_spread_over_correlated_samples():
    world, rng = located(144)
    data, chances = world.data, []
    for rows in village_rows(data):
        own = 1 - 0.016 * data.price[rows]
        share = brentq(lambda share, own=own: expit(own + 2 * share).mean() - share, 0, 1)
        chances.append(expit(own + 2 * share))
    world = replace(world, cutoffs=[-ndtri(each) for each in chances])
    samples = [world.play(errors) for errors in world.draw_errors(rng, 150)]
    fits = [redrawn_logit(sample, ASSUMED) for sample in samples]
    spread = np.std([fit.interaction for fit in fits])
    typical = np.argsort([abs(fit.interaction - 2) for fit in fits])[0]
    outcome = apply_policy(samples[typical], fits[typical], POLICY)
    errors = spatial.logit_errors_by_range(outcome, ASSUMED, [0, 0.1])
    independent, correlated = errors[errors["quantity"] == "interaction"]["se"]
    assert correlated == pytest.approx(spread, rel=0.25)
    assert independent < 0.75 * spread


def test_beliefs_become_constant_as_villages_grow():
    gaps = [growth.belief_gap(growth.make_world(n, np.random.default_rng(0))) for n in (25, 144)]
    assert gaps[1] < gaps[0] / 3
