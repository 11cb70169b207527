"""The leaders' logit. Leaders are known to be informed, so their choices reveal a and b."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr
from statsmodels.discrete.discrete_model import Logit

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.data.coding import is_indicator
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

    @property
    def note(self) -> str:
        return (
            f"{self.leaders:,} leaders in the giant components of {len(self.influence)} villages."
        )

    def columns(self) -> dict[str, Sequence[str] | Floats]:
        values = {"estimate": self.coefficients, "se": self.se, "z": self.z, "p": self.p}
        return {"term": self.terms, **values}


def fit_leader_logit(villages: Sequence[Village], outcome: str = "adopted") -> LeaderLogit:
    return fit_on_giants([estimation_sample(village) for village in villages], outcome)


def held_at_zero(terms: Sequence[str], errors: Floats) -> Iterator[str]:
    if held := [term for term, error in zip(terms, errors, strict=True) if np.isnan(error)]:
        yield f"Too few leaders differ to give these a coefficient, so it is 0: {'; '.join(held)}."


def fit_on_giants(giants: Sequence[Village], outcome: str) -> LeaderLogit:
    giants = sorted(giants, key=lambda village: natural_order(village.name))
    leaders = [giant.subset(giant.leader) for giant in giants]
    terms = ("intercept", *leaders[0].covariates)
    design = np.concatenate([design_matrix(group) for group in leaders])
    takes = np.concatenate([group.outcome(outcome) for group in leaders])
    used = _identified_terms(takes, design, terms, f"the leaders' logit of {outcome}")
    standard = standardise(design[:, used])
    model = Logit(takes.astype(float), standard.design)
    fit = model.fit(disp=False, maxiter=100, tol=1e-10)
    if not fit.mle_retvals["converged"]:
        raise EstimationError(f"the leaders' logit of {outcome} does not converge.")
    starts = np.cumsum([0, *(group.size for group in leaders[:-1])])
    scores = np.add.reduceat(model.score_obs(fit.params), starts)
    coefficients, errors = np.zeros(len(terms)), np.full(len(terms), np.nan)
    influence = np.zeros((len(leaders), len(terms)))
    influence[:, used] = scores @ fit.cov_params() @ standard.back.T
    coefficients[used], errors[used] = standard.back @ fit.params, standard.errors(fit.cov_params())
    return LeaderLogit(
        terms,
        coefficients,
        errors,
        coefficients / errors,
        2 * ndtr(-np.abs(coefficients / errors)),
        len(takes),
        {group.name: row for group, row in zip(leaders, influence, strict=True)},
    )


def _identified_terms(takes: Bools, design: Floats, terms: Sequence[str], model: str) -> list[int]:
    """The user's own columns must be identified. An indicator of ours need not be."""

    def require(numbers: list[int]) -> list[int]:
        require_identified(takes, design[:, numbers], [terms[n] for n in numbers], model)
        return numbers

    with suppress(EstimationError):
        return require(list(range(len(terms))))
    used = require([number for number, term in enumerate(terms) if not is_indicator(term)])
    for number in (number for number, term in enumerate(terms) if is_indicator(term)):
        with suppress(EstimationError):
            used = require([*used, number])
    return used
