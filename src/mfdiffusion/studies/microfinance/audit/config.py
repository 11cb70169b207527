"""The config of the audit."""

from typing import Annotated

from pydantic import Field, model_validator

from mfdiffusion.core.sections import MAYBE_NULL, Draws, Section
from mfdiffusion.inference.moments.config import AnalysisConfig
from mfdiffusion.model.specification import Analysis

DATA_SETS_A_JOB = 100
Repeats = Annotated[int, Field(ge=2, le=10_000)]


class Coverage(Section):
    data_sets: Repeats
    simulation_draws: Draws
    bootstrap_draws: Repeats

    @property
    def batches(self) -> list[tuple[int, int]]:
        """For each job of the coverage study, its first data set and one past its last."""
        firsts = range(0, self.data_sets, DATA_SETS_A_JOB)
        return [(first, min(first + DATA_SETS_A_JOB, self.data_sets)) for first in firsts]


class Specification(AnalysisConfig):
    realign_covariates: bool = False


class Audit(Section):
    seeds_by_draws: dict[Draws, Annotated[int, Field(ge=0, le=10_000)]]
    coverage: Coverage
    draws: Draws
    specifications: dict[str, Annotated[Specification | None, MAYBE_NULL]]

    def chart(self, only_period: str | None) -> dict[str, Analysis]:
        """The specifications. Own villages state their periods, so have `only_period`."""
        return {
            label: entry.specification()
            for label, entry in self.specifications.items()
            if entry is not None and only_period in (None, entry.period)
        }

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
