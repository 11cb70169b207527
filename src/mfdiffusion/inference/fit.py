"""All that a fit leaves behind, by either method."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.specification import Variant
from mfdiffusion.inference.moments.search import GridSearch
from mfdiffusion.model.prepared import PreparedVillage, prepare_giants, prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.model.uncertainty import ParameterDraws
from mfdiffusion.villages.village import Village

MOMENTS, LIKELIHOOD = METHODS = ("moments", "likelihood")
KEPT_DRAWS = 2_000


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted model with its data.

    Only the moments have a `search`. Only the likelihood has `chains`, with the columns `chain`,
    `sweep`, `kept` and one for each row of the estimates. `reading` says in words what was read
    and done, `settings` what was asked for, and `synthetic` whether the data is made up.
    """

    method: str
    villages: Sequence[Village]
    options: SimulationOptions
    seed: int
    estimates: pd.DataFrame
    logit: pd.DataFrame
    logit_note: str
    draws: ParameterDraws
    search: GridSearch | None = None
    chains: pd.DataFrame | None = None
    checks: pd.DataFrame = field(default_factory=pd.DataFrame)
    prediction: pd.DataFrame = field(default_factory=pd.DataFrame)
    reading: tuple[str, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    synthetic: bool = False
    inputs: InputFiles = field(default_factory=InputFiles)

    @property
    def failed_checks(self) -> pd.DataFrame:
        return self.checks[~self.checks["passed"]]

    @property
    def point(self) -> dict[str, float]:
        """The estimates of the model's parameters, which `unheard` is not."""
        rows = self.estimates[self.estimates["parameter"].isin(self.options.model.names)]
        return dict(zip(rows["parameter"], rows["estimate"], strict=True))

    @property
    def coefficients(self) -> Floats:
        return np.asarray(self.logit["estimate"].to_numpy())

    @property
    def effective_terms(self) -> list[str]:
        """The covariates whose coefficient is not held at 0."""
        slopes = zip(self.villages[0].covariates, self.coefficients[1:], strict=False)
        return [term for term, slope in slopes if slope != 0]

    def prepare_own(self) -> list[PreparedVillage]:
        """The fitted villages, ready to simulate. The moments see only their giant components."""
        if self.method == MOMENTS:
            return prepare_giants(self.villages, self.coefficients, self.options, self.seed)
        return self.prepare_others(self.villages)

    def prepare_others(self, villages: Sequence[Village]) -> list[PreparedVillage]:
        """These villages, with all their households, ready to simulate under the fit's logit."""
        return [prepare_whole(v, self.coefficients, self.options, self.seed) for v in villages]


def from_posterior(
    posterior: Posterior, villages: Sequence[Village], model: Variant, seed: int
) -> Fit:
    """Summarise the likelihood's chains as a fit, which has no checks yet."""
    lengths = [len(chain.draws) for chain in posterior.chains]
    chains = {
        "chain": np.arange(1, len(lengths) + 1).repeat(lengths),
        "sweep": np.concatenate([np.arange(1, length + 1) for length in lengths]),
        "kept": np.concatenate([np.arange(len(c.draws)) >= c.warm_up for c in posterior.chains]),
        **{name: np.concatenate(posterior.series(name, True)) for name in posterior.reported},
    }
    return Fit(
        LIKELIHOOD,
        villages,
        model.fitted_options,
        seed,
        pd.DataFrame(posterior.estimates()),
        pd.DataFrame(posterior.logit()),
        "Posterior means for all who are informed. z and p take the posterior as normal.",
        posterior.draws().thinned(KEPT_DRAWS),
        chains=pd.DataFrame(chains),
    )
