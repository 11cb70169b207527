"""The config of the likelihood's sampler, and of its target."""

from typing import Annotated

from pydantic import Field

from mfdiffusion.core.sections import Section
from mfdiffusion.inference.likelihood.specification import Effort, Prior

Sweeps = Annotated[int, Field(ge=100, le=1_000_000)]


class Likelihood(Section):
    similarity: bool
    similarity_check: bool
    prior: Prior
    chains: int = Field(ge=2, le=16)
    effective_size: int = Field(ge=1, le=100_000)
    max_sweeps: Sweeps
    variant_sweeps: Sweeps
    fold_sweeps: Sweeps
    planted_data_sets: int = Field(ge=2, le=1_000)

    @property
    def effort(self) -> Effort:
        return Effort(self.chains, self.effective_size, self.max_sweeps)

    @property
    def fold_effort(self) -> Effort:
        """A prediction averages over many households, so one short chain is enough."""
        return Effort(1, self.size_over(20), self.fold_sweeps)

    def size_over(self, divisor: int) -> int:
        """A part of the effective size. It is never 0, since the sampler divides by it."""
        return max(1, self.effective_size // divisor)
