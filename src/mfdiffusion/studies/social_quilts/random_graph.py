"""The random graph model. Its terms are dyad-independent, so it is a logit over pairs."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.special import ndtri

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.regression.binary import maximise_likelihood
from mfdiffusion.studies.social_quilts.covariates import Pairs
from mfdiffusion.studies.social_quilts.networks import PAIRS

LEVEL = 0.99


def fit_every_pair(villages: Sequence[Pairs]) -> pd.DataFrame:
    """Fit the model for each base and context, in each village."""
    rows = []
    for village in villages:
        contexts = {name: village.with_context(name) for name in {name for _, name in PAIRS}}
        for base, context in PAIRS:
            fit = fit_random_graph(contexts[context].with_base(base))
            rows.append({"base": base, "context": context} | fit)
    return pd.DataFrame(rows)


def fit_random_graph(village: Pairs) -> dict[str, float]:
    """The logit of a link on a constant, support and, given GPS, distance over its mean.

    If no pair has some combination of link and support, the coefficient would be infinite, and is
    left missing.
    """
    places = np.column_stack([village.traits["x"], village.traits["y"]])
    located = np.isfinite(places).all(axis=1)
    with_distance = bool(located.any() and np.ptp(places[located], axis=0).any())
    linked, supported = village.linked, village.supported
    if with_distance:
        linked, supported = (matrix[np.ix_(located, located)] for matrix in (linked, supported))
    both, links, support = map(np.count_nonzero, (linked & supported, linked, supported))
    neither = linked.size - len(linked) - links - support + both
    # Unordered pairs, as `cells[supported, linked]`.
    cells = np.array([[neither, links - both], [support - both, both]]) / 2
    constant = slope = distance = error = np.nan
    if cells.all() and with_distance:
        first, second = np.triu_indices(len(linked), 1)
        apart: Floats = np.hypot(*(places[located][first] - places[located][second]).T)
        design = np.column_stack(
            [np.ones(len(apart)), supported[first, second], apart / apart.mean()]
        )
        fit = maximise_likelihood(linked[first, second], design, "logit")
        (constant, slope, distance), error = fit.params, fit.bse[1]
    elif cells.all():  # A logit on one dummy gives the log odds of the four cells.
        constant, with_support = np.log(cells[:, 1] / cells[:, 0])
        slope, error = with_support - constant, np.sqrt((1 / cells).sum())
    margin = ndtri((1 + LEVEL) / 2) * error
    return {
        "village": int(village.village),
        "support": slope,
        "se": error,
        "ci_low": slope - margin,
        "ci_high": slope + margin,
        "constant": constant,
        "distance": distance,
        "full_data": with_distance,
    }
