"""All that a fit leaves behind, by any estimator."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.model.network import LAYER
from mfdiffusion.model.prepared import PreparedVillage, prepare_whole, with_layer_strengths
from mfdiffusion.model.specification import Grid, SimulationOptions
from mfdiffusion.model.uncertainty import ParameterDraws
from mfdiffusion.villages.village import Village


@dataclass(frozen=True, eq=False, kw_only=True)
class Fit(ABC):
    """A fitted model with its data. Each estimator has a subclass, which adds its workings.

    `prediction` sums up the scores of held-out outcomes, and `held_out` has the fit's own, for each
    village or household. `reading` says in words what was read and done, `settings` what was
    asked for, and `synthetic` whether the data is made up.
    """

    method: ClassVar[str]
    # Whether it takes in the households' answers to who heard.
    uses_answers: ClassVar[bool] = False

    villages: Sequence[Village]
    options: SimulationOptions
    seed: int
    estimates: pd.DataFrame
    logit: pd.DataFrame
    logit_note: str
    draws: ParameterDraws
    checks: pd.DataFrame = field(default_factory=pd.DataFrame)
    prediction: pd.DataFrame = field(default_factory=pd.DataFrame)
    held_out: pd.DataFrame = field(default_factory=pd.DataFrame)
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
    def layer_strengths(self) -> dict[str, float]:
        """The estimates whose names begin with `layer:`. Without any, the layers count alike."""
        rows = self.estimates[self.estimates["parameter"].str.startswith(LAYER)]
        return dict(zip(rows["parameter"], rows["estimate"], strict=True))

    @property
    def coefficients(self) -> Floats:
        return np.asarray(self.logit["estimate"].to_numpy())

    @property
    def effective_terms(self) -> list[str]:
        """The covariates whose coefficient is not held at 0."""
        slopes = zip(self.villages[0].covariates, self.coefficients[1:], strict=False)
        return [term for term, slope in slopes if slope != 0]

    @property
    def grid(self) -> Grid | None:
        """The points among which the estimate was chosen, if it was chosen among some."""
        return None

    @abstractmethod
    def prepare_own(self) -> list[PreparedVillage]:
        """The households that were fitted, ready to simulate."""

    def prepare_others(self, villages: Sequence[Village]) -> list[PreparedVillage]:
        """These villages, with all their households, ready to simulate under the fit's logit."""
        prepared_villages = (
            prepare_whole(v, self.coefficients, self.options, self.seed) for v in villages
        )
        strengths = self.layer_strengths
        return [with_layer_strengths(each, strengths)[0] for each in prepared_villages]
