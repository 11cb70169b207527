"""Effective size and R-hat, on series for which they are known, and against ArviZ."""

import numpy as np
import pytest
from arviz_stats.base import array_stats as arviz
from scipy.signal import lfilter

from mfdiffusion.inference.likelihood.diagnostics import (
    bulk_size,
    effective_size,
    r_hat,
    stay_apart,
    tail_size,
)


def autoregressions(rho, count=4, length=20_000):
    noise = np.random.default_rng(0).normal(size=(count, length))
    return list(lfilter([np.sqrt(1 - rho**2)], [1, -rho], noise))


@pytest.mark.parametrize("rho", [0, 0.5, 0.9])
def test_the_effective_size_of_an_autoregression(rho):
    first, *others = autoregressions(rho)
    chains = [first[:15_000], *others]
    assert bulk_size(chains) == pytest.approx(75_000 * (1 - rho) / (1 + rho), rel=0.15)
    assert r_hat(chains) < 1.01


@pytest.mark.parametrize("length", [40, 501])
@pytest.mark.parametrize("rho", [-0.8, 0, 0.6, 0.98])
@pytest.mark.parametrize("kind", ["normal", "skewed, with a chain astray", "with ties"])
def test_they_equal_arvizs(kind, rho, length):
    draws = np.array(autoregressions(rho, length=length))
    if kind == "with ties":
        draws = draws.round(1)
    elif kind != "normal":
        draws = np.exp(3 * (draws - np.c_[[1, 0, 0, 0]]))
    chains = list(draws)
    assert r_hat(chains) == pytest.approx(arviz.rhat(draws, method="rank"))
    assert bulk_size(chains) == pytest.approx(arviz.ess(draws, method="bulk"))
    assert tail_size(chains) == pytest.approx(arviz.ess(draws, method="tail", prob=(0.05, 0.95)))


def test_mirrored_draws_count_for_what_they_say_of_the_tails():
    """Their mean is better known than from independent draws, but their spread is not."""
    chains = autoregressions(-0.9)
    assert bulk_size(chains) > 80_000 > 2 * effective_size(chains)


def test_a_negative_first_lag_does_not_hide_the_later_ones():
    """The sum of a slow series and an alternating one. Lags must be summed in pairs."""
    slow, alternating = autoregressions(0.95), autoregressions(-0.95)[::-1]
    chains = [one + 1.5 * other for one, other in zip(slow, alternating, strict=True)]
    draws_per_independent = (1.95 / 0.05 + 2.25 * 0.05 / 1.95) / 3.25
    assert bulk_size(chains) == pytest.approx(80_000 / draws_per_independent, rel=0.2)


def test_chains_stay_apart_only_if_they_never_meet():
    first, *others = autoregressions(0)
    assert stay_apart([first + 6, *others])
    assert effective_size([first + 6, *others]) < 20
    assert not stay_apart([first + 2, *others])
    assert not stay_apart([first + np.linspace(0, 12, len(first)), *others])


def test_r_hat_sees_a_wider_chain_and_a_drift():
    first, *others = autoregressions(0)
    assert r_hat([4 * first, *others]) > 1.1
    assert r_hat([first + np.linspace(0, 3, len(first))]) > 1.1


def test_a_chain_that_never_moves_has_said_nothing():
    assert effective_size([np.ones(100)]) == 0
    assert r_hat([np.ones(100)]) == np.inf
