"""Probits of support over ordered pairs, on the first one's traits."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from statsmodels.genmod import families
from statsmodels.genmod.generalized_linear_model import GLM

from mfdiffusion.inference.regression.least_squares import CONSTANT, OBSERVATIONS
from mfdiffusion.studies.social_quilts.covariates import PERSON_TERMS, Pairs

PARTNERS = 3
TERMS = [*PERSON_TERMS, CONSTANT]


def partner_counts(villages: Sequence[Pairs]) -> dict[str, pd.DataFrame]:
    """For linked and for unlinked pairs, each person's partners with and without support.

    The columns `yes` and `no` hold those counts. `female` is 1 for a man and 2 for a woman, as in
    the raw files and the paper.
    """
    people = pd.concat((each.traits for each in villages), keys=range(len(villages)))[PERSON_TERMS]
    people = people.assign(female=people["female"] + 1, **{CONSTANT: 1.0})
    village = people.index.get_level_values(0).to_numpy()
    links, both, supported = np.hstack(
        [[m.sum(axis=1) for m in (v.linked, v.linked & v.supported, v.supported)] for v in villages]
    )
    others = np.bincount(village)[village] - 1
    counts = {"linked": (both, links), "unlinked": (supported - both, others - links)}
    return {
        label: people.assign(yes=yes, no=total - yes, village=village)[total > 0].dropna()
        for label, (yes, total) in counts.items()
    }


def fit_probit(rows: pd.DataFrame) -> pd.DataFrame:
    """The probit on all pairs, with errors clustered by village. Blank if not identified."""
    if not _identified(rows):
        return pd.DataFrame({"term": TERMS, "estimate": np.nan, "se": np.nan, "p": np.nan})
    model = GLM(rows[["yes", "no"]], rows[TERMS], _probit())
    if rows["village"].nunique() > 1:
        fit = model.fit(cov_type="cluster", cov_kwds={"groups": rows["village"].to_numpy()})
    else:
        fit = model.fit(cov_type="HC0")
    result = pd.DataFrame({"estimate": fit.params, "se": fit.bse, "p": fit.pvalues})
    result.loc[OBSERVATIONS, "estimate"] = (rows["yes"] + rows["no"]).sum()
    return result.rename_axis("term").reset_index()


def subsample_probit(rows: pd.DataFrame) -> pd.DataFrame:
    """The mean and s.d. of the estimate, over samples of up to three of each person's partners.

    Both are to first order, from the hypergeometric mean and variance, so no draws are needed.
    """
    if not _identified(rows):
        return pd.DataFrame({"term": TERMS, "mean": np.nan, "sd": np.nan})
    total, design = (rows["yes"] + rows["no"]).to_numpy(), rows[TERMS].to_numpy()
    share, drawn = rows["yes"].to_numpy() / total, np.minimum(total, PARTNERS)
    fit = GLM(share, design, _probit(), var_weights=drawn).fit()
    slopes = fit.family.link.inverse_deriv(design @ fit.params) / (fit.mu * (1 - fit.mu))
    influence = (design * slopes[:, None]) @ fit.cov_params()
    variance = drawn * share * (1 - share) * (total - drawn) / np.maximum(total - 1, 1)
    return pd.DataFrame({"term": TERMS, "mean": fit.params, "sd": np.sqrt(variance @ influence**2)})


def _probit() -> families.Binomial:
    """A new family for each model, since a family remembers its model's counts."""
    return families.Binomial(families.links.Probit())


def _identified(rows: pd.DataFrame) -> bool:
    varies = rows[["yes", "no"]].any().all()
    return bool(varies and np.linalg.matrix_rank(rows[TERMS]) == len(TERMS))
