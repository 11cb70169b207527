"""Least squares with the errors that Stata reports."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS, RegressionResults

CONSTANT, OBSERVATIONS, R_SQUARED = "Constant", "Observations", "R-squared"


def fit_ols(
    frame: pd.DataFrame,
    outcome: str,
    terms: Sequence[str],
    errors: str = "HC1",
    effects: Sequence[str] = (),
) -> RegressionResults | None:
    """None where the rows cannot identify the terms. With fixed `effects`, errors are clustered
    on the first of them, and the degrees of freedom count every dummy, as in Stata's areg."""
    rows = frame.dropna(subset=[outcome, *terms])
    dummies = [pd.get_dummies(rows[name], prefix=name, drop_first=True) for name in effects]
    design = pd.concat([rows[list(terms)].assign(**{CONSTANT: 1}), *dummies], axis=1).astype(float)
    if len(rows) <= design.shape[1]:
        return None
    if np.linalg.matrix_rank(design / design.abs().max().clip(lower=1e-300)) < design.shape[1]:
        return None
    model = OLS(rows[outcome].astype(float), design)
    if not effects:
        return model.fit(cov_type=errors, use_t=True)
    groups = pd.factorize(rows[effects[0]])[0]
    return model.fit(cov_type="cluster", cov_kwds={"groups": groups}, use_t=True)


def regress(
    frame: pd.DataFrame,
    outcome: str,
    terms: Sequence[str],
    errors: str = "HC1",
    effects: Sequence[str] = (),
) -> pd.DataFrame:
    """One row a term, then the number of observations and R-squared. Blank if not identified."""
    fit = fit_ols(frame, outcome, terms, errors, effects)
    shown = [*terms] if effects else [*terms, CONSTANT]
    result = pd.DataFrame(np.nan, [*shown, OBSERVATIONS, R_SQUARED], ["estimate", "se", "p"])
    if fit is not None:
        with np.errstate(invalid="ignore"):  # Few clusters can round a dummy's variance below 0.
            result.loc[shown] = np.column_stack([fit.params, fit.bse, fit.pvalues])[: len(shown)]
        result.loc[[OBSERVATIONS, R_SQUARED], "estimate"] = fit.nobs, fit.rsquared
    return result.rename_axis("term").reset_index()
