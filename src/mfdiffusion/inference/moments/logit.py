"""The leaders' logit. Leaders are known to be informed, so their choices reveal a and b."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.special import ndtr

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.inference.regression.binary import fit_binary
from mfdiffusion.inference.regression.identification import require_identified
from mfdiffusion.model.prepared import design_matrix, estimation_sample
from mfdiffusion.villages.coding import is_indicator
from mfdiffusion.villages.names import natural_order
from mfdiffusion.villages.village import Village

# Tighter than for other fits, because every simulation rests on these coefficients.
TOLERANCE = 1e-10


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
    """Fit the outcome on the covariates, among the leaders of each village's giant component."""
    return fit_on_giants([estimation_sample(village) for village in villages], outcome)


def held_at_zero(terms: Sequence[str], errors: Floats) -> Iterator[str]:
    """A note that names the terms that were left out of the fit, if any were."""
    if held := [term for term, error in zip(terms, errors, strict=True) if np.isnan(error)]:
        yield f"Too few leaders differ to give these a coefficient, so it is 0: {'; '.join(held)}."


def fit_on_giants(giants: Sequence[Village], outcome: str) -> LeaderLogit:
    """As `fit_leader_logit`, for villages that are already cut down to their giant components."""
    giants = sorted(giants, key=lambda village: natural_order(village.name))
    leaders = [giant.subset(giant.leader) for giant in giants]
    terms = ("intercept", *leaders[0].covariates)
    design = np.concatenate([design_matrix(group) for group in leaders])
    takes = np.concatenate([group.outcome(outcome) for group in leaders])
    name = f"the leaders' logit of {outcome}"
    used = _identified_terms(takes, design, terms, name)
    fit = fit_binary(takes, design[:, used], name, tolerance=TOLERANCE)

    # A term that was left out has the coefficient 0, no error and no influence.
    coefficients, errors = np.zeros(len(terms)), np.full(len(terms), np.nan)
    coefficients[used], errors[used] = fit.coefficients, fit.errors
    influence = np.zeros((len(leaders), len(terms)))
    influence[:, used] = fit.influence(np.cumsum([0, *(group.size for group in leaders[:-1])]))
    z = coefficients / errors
    return LeaderLogit(
        terms=terms,
        coefficients=coefficients,
        se=errors,
        z=z,
        p=2 * ndtr(-np.abs(z)),
        leaders=len(takes),
        influence={group.name: row for group, row in zip(leaders, influence, strict=True)},
    )


def _identified_terms(takes: Bools, design: Floats, terms: Sequence[str], model: str) -> list[int]:
    """The numbers of the columns to fit.

    The user's own columns must be identified. An indicator that we made, of a level or of a missing
    value, is left out if it is not.
    """

    def require(numbers: list[int]) -> list[int]:
        require_identified(takes, design[:, numbers], [terms[n] for n in numbers], model)
        return numbers

    with suppress(EstimationError):
        return require(list(range(len(terms))))
    used = require([number for number, term in enumerate(terms) if not is_indicator(term)])
    for number, term in enumerate(terms):
        if is_indicator(term):
            with suppress(EstimationError):
                used = require([*used, number])
    return used


def write_logit(path: Path, logit: LeaderLogit) -> None:
    influence = {name: row.tolist() for name, row in logit.influence.items()}
    write_parquet(
        path, logit.columns(), leaders=logit.leaders, influence=influence, note=logit.note
    )


def read_logit(path: Path) -> LeaderLogit:
    columns, details = read_parquet(path)
    terms, coefficients, se, z, p = columns.values()
    influence = {name: np.array(row) for name, row in details["influence"].items()}
    return LeaderLogit(tuple(terms), coefficients, se, z, p, details["leaders"], influence)
