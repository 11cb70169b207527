"""The config of the likelihood's sampler, and of its target."""

import math
from typing import Annotated

from pydantic import Field

from mfdiffusion.core.sections import Section
from mfdiffusion.inference.likelihood.specification import Effort
from mfdiffusion.studies.microfinance.likelihood.variants import ALL, MAIN

Sweeps = Annotated[int, Field(ge=100, le=1_000_000)]


class Likelihood(Section):
    similarity: bool
    similarity_check: bool
    chains: int = Field(ge=2, le=16)
    effective_size: int = Field(ge=1, le=100_000)
    max_sweeps: Sweeps
    variant_sweeps: Sweeps
    fold_sweeps: Sweeps
    planted_data_sets: int = Field(ge=2, le=1_000)

    @property
    def effort(self) -> Effort:
        return Effort(self.chains, self.effective_size, self.max_sweeps)

    def effort_of(self, model: str) -> Effort:
        lighter = Effort(self.chains, self._size_over(2), self.variant_sweeps)
        return self.effort if model == MAIN else lighter

    def similar_effort_of(self, model: str) -> Effort:
        """The target's similarity fits. The placebo need only say whether it finds a barrier."""
        if model == MAIN:
            return Effort(self.chains, self.effective_size, 2 * self.variant_sweeps)
        return Effort(self.chains, self._size_over(4), math.ceil(self.variant_sweeps / 2))

    def jobs_of(self, model: str) -> list[str]:
        """A variant's chains are short, so they share a job, and stop only when they agree."""
        return list(map(str, range(self.chains))) if model == MAIN else [ALL]

    @property
    def fold_effort(self) -> Effort:
        """A prediction averages over many households, so one short chain is enough."""
        return Effort(1, self._size_over(20), self.fold_sweeps)

    def _size_over(self, divisor: int) -> int:
        """A part of the effective size. It is never 0, since the sampler divides by it."""
        return max(1, self.effective_size // divisor)
