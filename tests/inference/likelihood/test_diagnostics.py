"""Effective size and R-hat, on series for which they are known."""

import numpy as np
import pytest
from scipy.signal import lfilter

from mfdiffusion.inference.likelihood.diagnostics import _effective_size, effective_size, r_hat


def autoregressions(rho, count=4, length=20_000):
    noise = np.random.default_rng(0).normal(size=(count, length))
    return list(lfilter([np.sqrt(1 - rho**2)], [1, -rho], noise))


@pytest.mark.parametrize("rho", [0, 0.5, 0.9])
def test_the_effective_size_of_an_autoregression(rho):
    first, *others = autoregressions(rho)
    chains = [first[:15_000], *others]
    assert effective_size(chains) == pytest.approx(75_000 * (1 - rho) / (1 + rho), rel=0.15)
    assert r_hat(chains) < 1.01


def test_mirrored_draws_count_for_what_they_say_of_the_spread():
    """Their mean is better known than from independent draws. Their squares go as rho squared."""
    assert effective_size(autoregressions(-0.9)) == pytest.approx(80_000 * 0.19 / 1.81, rel=0.25)


def test_a_negative_first_lag_does_not_hide_the_later_ones():
    """The sum of a slow series and an alternating one. Lags must be summed in pairs."""
    slow, alternating = autoregressions(0.95), autoregressions(-0.95)[::-1]
    chains = [one + 1.5 * other for one, other in zip(slow, alternating, strict=True)]
    draws_per_independent = (1.95 / 0.05 + 2.25 * 0.05 / 1.95) / 3.25
    assert _effective_size(chains) == pytest.approx(80_000 / draws_per_independent, rel=0.2)


def test_r_hat_of_chains_that_are_apart():
    """Eight halves of variance 1, of which two are 3 away: their means vary by 27/14."""
    first, *others = autoregressions(0)
    assert r_hat([first + 3, *others]) == pytest.approx(np.sqrt(1 + 27 / 14), rel=0.01)
    assert effective_size([first + 3, *others]) < 20


def test_r_hat_sees_a_wider_chain_and_a_drift():
    first, *others = autoregressions(0)
    assert r_hat([4 * first, *others]) > 1.1
    assert r_hat([first + np.linspace(0, 3, len(first))]) > 1.1


def test_a_chain_that_never_moves_has_said_nothing():
    assert effective_size([np.ones(100)]) == 0
    assert r_hat([np.ones(100)]) == np.inf
