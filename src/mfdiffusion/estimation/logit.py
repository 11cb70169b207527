"""The leaders' logit. Leaders are known to be informed, so their choices reveal a and b."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr
from statsmodels.discrete.discrete_model import Logit

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.data.names import natural_order
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import design_matrix, estimation_sample
from mfdiffusion.estimation.identification import require_identified
from mfdiffusion.estimation.standard import standardise


@dataclass(frozen=True, eq=False)
class LeaderLogit:
    """`influence` is each village's first-order share of the error in the coefficients."""

    terms: tuple[str, ...]
    coefficients: Floats
    se: Floats
    z: Floats
    p: Floats
    leaders: int
    influence: dict[str, Floats]

    def columns(self) -> dict[str, Sequence[str] | Floats]:
        values = {"estimate": self.coefficients, "se": self.se, "z": self.z, "p": self.p}
        return {"term": self.terms, **values}


def fit_leader_logit(villages: Sequence[Village], outcome: str = "adopted") -> LeaderLogit:
    return fit_on_giants([estimation_sample(village) for village in villages], outcome)


def fit_on_giants(giants: Sequence[Village], outcome: str) -> LeaderLogit:
    giants = sorted(giants, key=lambda village: natural_order(village.name))
    leaders = [giant.subset(giant.leader) for giant in giants]
    terms = ("intercept", *leaders[0].covariates)
    design = np.concatenate([design_matrix(group) for group in leaders])
    takes = np.concatenate([group.outcome(outcome) for group in leaders])
    require_identified(takes, design, terms, f"the leaders' logit of {outcome}")
    standard = standardise(design)
    model = Logit(takes.astype(float), standard.design)
    fit = model.fit(disp=False, maxiter=100, tol=1e-10)
    if not fit.mle_retvals["converged"]:
        raise EstimationError(f"the leaders' logit of {outcome} does not converge.")
    starts = np.cumsum([0, *(group.size for group in leaders[:-1])])
    scores = np.add.reduceat(model.score_obs(fit.params), starts)
    influence = scores @ fit.cov_params() @ standard.back.T
    coefficients, errors = standard.back @ fit.params, standard.errors(fit.cov_params())
    return LeaderLogit(
        terms,
        coefficients,
        errors,
        coefficients / errors,
        2 * ndtr(-np.abs(coefficients / errors)),
        len(takes),
        {group.name: row for group, row in zip(leaders, influence, strict=True)},
    )
