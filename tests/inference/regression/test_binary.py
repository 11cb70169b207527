"""The one logit, against closed forms and against statsmodels' other method."""

import warnings

import numpy as np
import pytest
from scipy.special import expit, ndtri
from statsmodels.genmod.families import Binomial
from statsmodels.genmod.generalized_linear_model import GLM

from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.regression.binary import fit_binary, forecasting_logit
from mfdiffusion.inference.regression.standard import standardise

# 10 of the 40 rows with the dummy at 0 are ones, and 45 of the 60 with it at 1.
OUTCOME = np.repeat([True, False, True, False], [10, 30, 45, 15])
DESIGN = np.column_stack([np.ones(100), np.arange(100) >= 40])


def test_a_logit_on_a_dummy_gives_the_log_odds_of_its_cells():
    fit = fit_binary(OUTCOME, DESIGN, "the model")
    assert fit.coefficients == pytest.approx([np.log(1 / 3), np.log(9)])
    variances = [1 / 10 + 1 / 30, 1 / 10 + 1 / 30 + 1 / 45 + 1 / 15]
    assert fit.errors == pytest.approx(np.sqrt(variances))


def test_a_fit_prints_nothing(capsys):
    fit_binary(OUTCOME, DESIGN, "the model")
    assert capsys.readouterr() == ("", "")


def test_a_probit_on_a_dummy_gives_the_quantiles_of_its_cells():
    fit = fit_binary(OUTCOME, DESIGN, "the model", "probit")
    assert fit.coefficients == pytest.approx([ndtri(0.25), ndtri(0.75) - ndtri(0.25)])


@pytest.mark.filterwarnings("ignore")
def test_a_fit_that_does_not_converge_is_named():
    with pytest.raises(EstimationError, match="the model does not converge"):
        fit_binary(OUTCOME & (DESIGN[:, 1] == 1), DESIGN, "the model")


@pytest.mark.parametrize("fault", ["none", "constant", "collinear", "rare", "separating"])
@pytest.mark.parametrize("seed", range(5))
def test_forecasts_equal_those_of_iterated_least_squares(fault, seed):
    rng = np.random.default_rng(seed)
    design, new = np.insert(rng.normal(size=(2, 200, 3)), 0, 1, axis=2)
    outcome = rng.random(200) < expit(design[:, 1] - 1)
    if fault == "constant":
        design[:, 3] = 7
    elif fault == "collinear":
        design[:, 3] = design[:, 1] - 2 * design[:, 2]
    elif fault == "rare":
        design[:, 3], new[:, 3], outcome[:3] = np.arange(200) < 3, np.arange(200) < 9, False
    elif fault == "separating":
        outcome, new = design[:, 1] > 0.3, design

    standard = standardise(design)
    with warnings.catch_warnings(action="ignore"):
        other = GLM(1.0 * outcome, standard.design, Binomial()).fit(wls_method="pinv").params
    with warnings.catch_warnings(action="error"):
        found = forecasting_logit(outcome, design)
    assert expit(new @ found) == pytest.approx(expit(new @ standard.back @ other), abs=1e-4)


def test_forecasts_need_no_inverse_of_the_hessian():
    """Under complete separation it has none, in some of these samples."""
    for seed in range(30):
        x = np.random.default_rng(seed).normal(size=6)
        design, outcome = np.column_stack([np.ones(6), x, x**2]), x > np.median(x)
        chances = expit(design @ forecasting_logit(outcome, design))
        assert chances == pytest.approx(outcome.astype(float), abs=1e-4)
