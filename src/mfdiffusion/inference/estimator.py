"""What every estimator can do: fit, check, predict, save and load."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Generic, Self, TypeVar

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Execution
from mfdiffusion.inference.checks.basic import Check
from mfdiffusion.inference.fit import Fit
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.village import Village

if TYPE_CHECKING:
    from mfdiffusion.inference.config import FitConfig

ItsFit = TypeVar("ItsFit", bound=Fit)


class Estimator(ABC, Generic[ItsFit]):
    """A method with its settings. `estimators.py` lists the subclasses."""

    method: ClassVar[str]
    # The section of the config that is its own.
    config_section: ClassVar[str]
    # Whether it uses only each village's giant component.
    giants_only: ClassVar[bool]

    @classmethod
    @abstractmethod
    def from_config(cls, config: "FitConfig") -> Self: ...

    @classmethod
    @abstractmethod
    def config_keys(cls, validate: bool) -> list[str]:
        """The keys, or whole sections, that it reads. With `validate` it also predicts."""

    @property
    @abstractmethod
    def options(self) -> SimulationOptions:
        """Its model, its outcome and its periods."""

    @abstractmethod
    def with_outcome(self, outcome: str) -> Self:
        """The same estimator, for another outcome."""

    @abstractmethod
    def review(self, villages: Sequence[Village], others: Sequence[Village]) -> list[str]:
        """Refuse at once the villages that it cannot fit. Return cautions about the rest."""

    @abstractmethod
    def fit(
        self,
        villages: Sequence[Village],
        execution: Execution,
        label: str,
        others: Sequence[Village] = (),
    ) -> ItsFit:
        """A fit without checks. `label` names its progress bar.

        The `others` are in the data but not to be fitted. An estimator may still learn from their
        leaders.
        """

    @abstractmethod
    def covariate_notes(self, fit: ItsFit) -> Iterator[str]:
        """Name the covariates whose coefficients the data could not show."""

    @abstractmethod
    def check(self, fit: ItsFit, execution: Execution | None) -> Iterator[Check]:
        """Its own checks. Those that need another fit are left out if there is no `execution`."""

    @property
    @abstractmethod
    def predictor_name(self) -> str:
        """Its row in the table of held-out scores."""

    @abstractmethod
    def predict(self, villages: Sequence[Village]) -> Callable[[Village], Floats]:
        """Fit these villages quickly. The result gives the chances of take-up in any other."""

    def predict_hearing(self, villages: Sequence[Village]) -> Callable[[Village], Floats]:
        """The same for the chances of having heard. Only a fit that `uses_answers` is asked."""
        raise NotImplementedError

    @staticmethod
    @abstractmethod
    def save(fit: ItsFit, folder: Path) -> None:
        """Write the fit's own workings. `storage.py` writes what all fits share."""

    @staticmethod
    @abstractmethod
    def load(folder: Path, shared: Mapping[str, Any]) -> ItsFit:
        """The fit, from its workings in the folder and the fields that all fits share."""
