"""Checks that a binary choice model has finite, unique coefficients."""

from collections.abc import Sequence

import numpy as np
from scipy.optimize import linprog, nnls

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.regression.standard import standardise

# Centring a column far from 0 leaves rounding well above the machine's precision.
COLLINEAR = 1e-8


def require_identified(outcome: Bools, design: Floats, terms: Sequence[str], model: str) -> None:
    """Refuse a design that is collinear, or that separates the ones from the zeros.

    Its first column is the constant. `model` names the model in the message.
    """
    if outcome.all() or not outcome.any():
        raise EstimationError(
            f"{model} separates: the outcome is {int(outcome.any())} in all {len(outcome)} rows."
        )
    scaled = standardise(design).design
    for count, term in enumerate(terms, 1):
        if np.linalg.matrix_rank(scaled[:, :count], rtol=COLLINEAR) < count:
            raise EstimationError(
                f"{model} is not identified: {term} is constant, or a combination of the "
                f"columns before it, in the {len(outcome)} rows."
            )
    # The likelihood has no maximum if some direction raises the index of ones and lowers that
    # of zeros without exception. Of such directions, find one with few terms.
    signed = np.where(outcome[:, None], scaled, -scaled)
    if _rows_can_cancel(signed):
        return
    both_signs = np.hstack([signed, -signed])
    search = linprog(
        np.ones(both_signs.shape[1]),
        A_ub=-np.vstack([both_signs, both_signs.sum(axis=0)]),
        b_ub=np.append(np.zeros(len(signed)), -1),
    )
    if search.status == 0:
        sizes = search.x.reshape(2, -1).sum(axis=0)
        sizes[0] = 0  # The constant alone separates nothing.
        named = [t for t, size in zip(terms, sizes, strict=True) if size > 1e-6 * sizes.max()]
        raise EstimationError(
            f"{model} separates: the outcome is predicted without error, in some or all rows, by "
            f"{', '.join(named)}, so its coefficients are infinite. Add data or drop the covariate."
        )


def _rows_can_cancel(rows: Floats) -> bool:
    """Whether weights of at least 1 make the rows sum to 0. Then no direction raises them all.

    This is many times quicker than the search for such a direction.
    """
    try:
        _, distance = nnls(rows.T, -rows.sum(axis=0))
    except RuntimeError:  # It has not converged.
        return False
    return bool(distance < COLLINEAR)
