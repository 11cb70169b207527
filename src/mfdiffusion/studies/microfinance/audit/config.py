"""The config of the audit and seeding targets."""

from typing import Annotated

from pydantic import Field, model_validator

from mfdiffusion.core.sections import MAYBE_NULL, Draws, Section
from mfdiffusion.inference.moments.config import AnalysisConfig

Repeats = Annotated[int, Field(ge=2, le=10_000)]


class Coverage(Section):
    data_sets: Repeats
    simulation_draws: Draws
    bootstrap_draws: Repeats


class Specification(AnalysisConfig):
    realign_covariates: bool = False


class Audit(Section):
    seeds_by_draws: dict[Draws, Annotated[int, Field(ge=0, le=10_000)]]
    coverage: Coverage
    draws: Draws
    specifications: dict[str, Annotated[Specification | None, MAYBE_NULL]]

    @property
    def realigned(self) -> list[str]:
        return [
            label
            for label, entry in self.specifications.items()
            if entry and entry.realign_covariates
        ]

    @property
    def longest_runs(self) -> list[int]:
        """The numbers of draws at which some seed's longest run ends. Each gets a job."""
        by_draws = self.seeds_by_draws
        return [
            draws
            for draws, seeds in sorted(by_draws.items())
            if seeds > max((by_draws[more] for more in by_draws if more > draws), default=0)
        ]

    @model_validator(mode="after")
    def _has_something_to_show(self) -> "Audit":
        if not any(self.seeds_by_draws.values()) or not any(self.specifications.values()):
            raise ValueError("seeds_by_draws and specifications each need at least one entry")
        for label, entry in self.specifications.items():
            if entry and not entry.specification().model.has_two_rates:
                raise ValueError(f"the specification {label!r} needs a model with q_n and q_p")
        return self


class Seeding(Section):
    k: int = Field(ge=1, le=1_000)
    choice_draws: int = Field(ge=1, le=5_000)
    scoring_draws: Draws
    parameter_draws: int = Field(ge=2, le=1_000)
