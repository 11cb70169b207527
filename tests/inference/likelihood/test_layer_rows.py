"""The layers' rows of the estimates, from draws whose distribution is known."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import betaprime
from support.enumeration import village
from support.villages import with_weights

from mfdiffusion.inference.checks.basic import identification_check
from mfdiffusion.inference.likelihood.chains import Chain
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant

DRAWS, VILLAGES = 5_000, 40


def posterior_of(counts, scale=0.0):
    """Dirichlet shares, and scores with `scale` times the spread that their information implies."""
    rng = np.random.default_rng(0)
    setup = make_setup([with_weights(village(), np.ones((5, 2, 3)))], Variant())
    # The information of the shares is diag(counts / shares^2).
    patterns = np.linalg.qr(np.c_[np.ones(VILLAGES), rng.normal(size=(VILLAGES, 3))])[0][:, 1:]
    scores = np.c_[np.zeros((VILLAGES, 5)), scale * patterns * sum(counts) / np.sqrt(counts)]
    chains = []
    for _ in range(4):
        draws = np.c_[rng.normal(0.2, 0.01, (DRAWS, 5)), rng.dirichlet(counts, DRAWS)]
        chains.append(Chain(draws, 0, scores, rng.uniform(0.2, 0.3, DRAWS)))
    return Posterior(setup, chains)


@pytest.mark.parametrize(("scale", "widening"), [(0.3, 1), (2, 2)])
def test_a_ratio_has_its_clustered_error_unless_it_is_near_zero(scale, widening):
    posterior = posterior_of([200, 400, 1], scale)
    half, strongest, idle = posterior.estimates()[-3:]
    ratio = betaprime(200, 400)
    assert half["estimate"] == pytest.approx(0.5, rel=0.01)
    assert half["se"] == pytest.approx(widening * ratio.std(), rel=0.04)
    ends = 0.5 * (ratio.ppf([0.025, 0.975]) / 0.5) ** widening
    assert [half["ci_low"], half["ci_high"]] == pytest.approx(ends, rel=0.02)
    assert posterior.draws().points["layer:a"].std() == pytest.approx(half["se"], rel=0.04)
    assert [strongest[key] for key in ("estimate", "se", "ci_low", "ci_high")] == [1, 0, 1, 1]
    assert (idle["ci_low"], idle["se"]) == (0, idle["posterior_sd"])
    assert idle["ci_high"] == pytest.approx(betaprime(1, 400).ppf(0.975), rel=0.05)


@pytest.mark.parametrize(
    ("counts", "passed", "words"),
    [
        ([9, 12, 1], True, "layer:c is at most 0.3"),
        ([1, 2, 1], False, "layer:c is not identified: its interval runs from 0.00 to 5."),
    ],
)
def test_a_layer_is_identified_unless_it_may_be_idle_and_may_be_the_strongest(
    counts, passed, words
):
    check = identification_check(pd.DataFrame(posterior_of(counts).estimates()))
    assert check.passed == passed
    assert words in check.note
    assert check.value < 0.05
