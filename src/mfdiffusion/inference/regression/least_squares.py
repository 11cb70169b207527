"""Least squares with the errors that Stata reports."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtr
from statsmodels.regression.linear_model import OLS, RegressionResults

from mfdiffusion.core.arrays import Bools, Floats

CONSTANT, OBSERVATIONS, R_SQUARED = "Constant", "Observations", "R-squared"


def fit_ols(
    frame: pd.DataFrame,
    outcome: str,
    terms: Sequence[str],
    errors: str = "HC1",
    effects: Sequence[str] = (),
) -> RegressionResults | None:
    """Least squares on the complete rows, or None where they cannot identify the terms.

    With fixed `effects`, errors are clustered on the first of them, and the degrees of freedom
    count every dummy, as in Stata's areg.
    """
    rows = frame.dropna(subset=[outcome, *terms])
    dummies = [pd.get_dummies(rows[name], prefix=name, drop_first=True) for name in effects]
    design = pd.concat([rows[list(terms)].assign(**{CONSTANT: 1}), *dummies], axis=1).astype(float)
    if len(rows) <= design.shape[1] or not _full_rank(design.to_numpy()):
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
    cells = np.full((len(shown) + 2, 3), np.nan)
    if fit is not None:
        with np.errstate(invalid="ignore"):  # Few clusters can round a dummy's variance below 0.
            cells[:-2] = np.column_stack([fit.params, fit.bse, fit.pvalues])[: len(shown)]
        cells[-2:, 0] = fit.nobs, fit.rsquared
    columns = dict(zip(("estimate", "se", "p"), cells.T, strict=True))
    return pd.DataFrame({"term": [*shown, OBSERVATIONS, R_SQUARED], **columns})


def resampled_coefficients(
    frame: pd.DataFrame, outcome: str, terms: Sequence[str], draws: int, rng: np.random.Generator
) -> Floats:
    """`[draw, term]`: the coefficients in the pairs bootstrap, with the constant last.

    As in Stata, a resample that does not identify every term is dropped.
    """
    rows = frame[[outcome, *terms]].dropna().assign(**{CONSTANT: 1}).to_numpy(float)
    if len(rows) <= len(terms) + 1:
        return np.empty((0, len(terms) + 1))
    samples = rows[rng.integers(len(rows), size=(draws, len(rows)))]
    samples = samples[_full_rank(samples[..., 1:])]
    outcomes, designs = samples[..., :1], samples[..., 1:]
    orthogonal, triangular = np.linalg.qr(designs)
    return np.asarray(np.linalg.solve(triangular, orthogonal.swapaxes(1, 2) @ outcomes)[..., 0])


def with_resampled_errors(fit: pd.DataFrame, resampled: Floats) -> pd.DataFrame:
    """The fit with the bootstrap's errors, and with normal p values as Stata gives them."""
    errors = np.full(len(fit), np.nan)
    if len(resampled) > 1:
        errors[: resampled.shape[1]] = resampled.std(axis=0, ddof=1)
    return fit.assign(se=errors, p=2 * ndtr(-(fit["estimate"] / errors).abs()))


def _full_rank(designs: Floats) -> Bools:
    """Whether a design, or each of a stack of them, has full column rank in any units."""
    scale = np.abs(designs).max(axis=-2, keepdims=True).clip(min=1e-300)
    return np.asarray(np.linalg.matrix_rank(designs / scale) == designs.shape[-1])
