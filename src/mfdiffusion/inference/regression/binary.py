"""Logits and probits by maximum likelihood. Every logit in the library is fitted here.

A design's first column is the constant. Fits run on standardised columns, so that none depends
on a covariate's origin or unit, and their results are given for the original columns.
"""

import threading
import warnings
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from statsmodels.discrete.discrete_model import Logit, Probit

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.regression.identification import COLLINEAR
from mfdiffusion.inference.regression.standard import Standard, standardise

Family = Literal["logit", "probit"]
MOST_STEPS = 100
# Newton's method stops when no standardised coefficient moves by more than this.
TOLERANCE = 1e-8
_SILENCING = threading.Lock()  # The filters of warnings are shared by all threads.


@dataclass(frozen=True, eq=False)
class BinaryFit:
    """`result` is statsmodels' own, on the standardised columns."""

    standard: Standard
    result: Any

    @property
    def coefficients(self) -> Floats:
        return np.asarray(self.standard.back @ self.result.params)

    @property
    def errors(self) -> Floats:
        """The coefficients' standard errors, with the rows taken as independent."""
        return self.standard.errors(self.result.cov_params())

    def influence(self, starts: Ints) -> Floats:
        """`[group, term]`: each group's first-order share of the error in the coefficients.

        The groups are runs of rows, which begin at `starts`.
        """
        scores = np.add.reduceat(self.result.model.score_obs(self.result.params), starts)
        return np.asarray(scores @ self.result.cov_params() @ self.standard.back.T)


def fit_binary(
    outcome: Bools,
    design: Floats,
    name: str,
    family: Family = "logit",
    tolerance: float = TOLERANCE,
) -> BinaryFit:
    """Fit a model whose coefficients are identified. `name` is for the error if it fails."""
    standard = standardise(design)
    result = maximise_likelihood(outcome, standard.design, family, tol=tolerance)
    if not result.mle_retvals["converged"]:
        raise EstimationError(f"{name} does not converge.")
    return BinaryFit(standard, result)


def forecasting_logit(outcome: Bools, design: Floats) -> Floats:
    """A logit's coefficients, for forecasts alone, so they need not be identified.

    Of coefficients that fit equally well, these are the smallest. Where a column separates the
    outcomes, its coefficient is merely large.
    """
    standard = standardise(design)
    _, sizes, directions = np.linalg.svd(standard.design, full_matrices=False)
    basis = directions[sizes > COLLINEAR * sizes.max()].T
    # Under separation, statsmodels may fail to invert the Hessian after its last step. Forecasts
    # need no errors, so the coefficients are taken from the steps themselves.
    steps: list[Floats] = []
    with _SILENCING, warnings.catch_warnings(action="ignore"), suppress(np.linalg.LinAlgError):
        maximise_likelihood(outcome, standard.design @ basis, "logit", callback=steps.append)
    return np.asarray(standard.back @ basis @ steps[-1])


def maximise_likelihood(outcome: Bools, design: Floats, family: Family, **options: Any) -> Any:
    """statsmodels' result of Newton's method, on the design as it is."""
    model = {"logit": Logit, "probit": Probit}[family](outcome.astype(float), design)
    return model.fit(disp=False, maxiter=MOST_STEPS, **options)
