"""The random graph model. Its terms are dyad-independent, so it is a logit over pairs."""

import numpy as np
from statsmodels.genmod import families
from statsmodels.genmod.generalized_linear_model import GLM

from mfdiffusion.quilts.covariates import Pairs

LEVEL = 0.99


def fit_random_graph(village: Pairs) -> dict[str, float]:
    """A favor link on a constant, support and, given GPS, distance over its mean.

    The coefficient is infinite, and left missing, if links or support never go one way.
    """
    first, second = np.triu_indices(len(village.linked), 1)
    x, y = village.traits["x"].to_numpy(), village.traits["y"].to_numpy()
    distance = np.hypot(x[first] - x[second], y[first] - y[second])
    located = np.isfinite(distance)
    with_distance = bool(distance[located].any())
    kept = located if with_distance else np.ones_like(located)
    linked, supported = (m[first[kept], second[kept]] for m in (village.linked, village.supported))
    cells = np.bincount(2 * supported + linked, minlength=4).reshape(2, 2)
    result = dict.fromkeys(["support", "se", "ci_low", "ci_high", "constant", "distance"], np.nan)
    if cells.all():
        if with_distance:
            relative = distance[kept] / distance[kept].mean()
            design = np.column_stack([np.ones(kept.sum()), supported, relative])
            model = GLM(linked.astype(float), design, families.Binomial())
        else:  # The pairs collapse to the four cells.
            design = np.column_stack([np.ones(4), [0, 0, 1, 1]])
            model = GLM([0, 1, 0, 1], design, families.Binomial(), freq_weights=cells.ravel())
        fit = model.fit()
        low, high = fit.conf_int(1 - LEVEL)[1]
        result |= {"support": fit.params[1], "se": fit.bse[1], "ci_low": low, "ci_high": high}
        result |= {
            "constant": fit.params[0],
            "distance": fit.params[2] if with_distance else np.nan,
        }
    return {"village": int(village.village), **result, "full_data": with_distance}
