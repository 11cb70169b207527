"""The config of the target network."""

from dataclasses import replace
from typing import Annotated

from pydantic import Field, field_validator

from mfdiffusion.core.sections import ONE_OR_MANY, Draws, Section
from mfdiffusion.inference.likelihood.config import Likelihood, Sweeps
from mfdiffusion.inference.likelihood.specification import Effort
from mfdiffusion.inference.moments.config import ProbabilityAxis
from mfdiffusion.model.models import INFORMATION
from mfdiffusion.model.specification import Analysis, Grid

MAX_POINTS = 10_000
Share = Annotated[float, Field(ge=0, le=2)]


class RatesGrid(Section):
    q_n: ProbabilityAxis
    q_p: ProbabilityAxis


class NetworkConfig(Section):
    shares: Annotated[tuple[Share, ...], ONE_OR_MANY, Field(min_length=1, max_length=11)]
    grid: RatesGrid
    draws: Draws
    advice_draws: int = Field(ge=2, le=5_000)
    layer_sweeps: Sweeps

    @field_validator("shares")
    @classmethod
    def _with_none_added(cls, shares: tuple[float, ...]) -> tuple[float, ...]:
        """The network as surveyed is the base of every comparison."""
        return tuple(sorted({0.0, *shares}))

    @field_validator("grid")
    @classmethod
    def _within_limit(cls, grid: RatesGrid) -> RatesGrid:
        if (size := len(grid.q_n) * len(grid.q_p)) > MAX_POINTS:
            raise ValueError(f"has {size:,} points, past the limit of {MAX_POINTS:,}")
        return grid

    def layer_effort(self, likelihood: Likelihood) -> Effort:
        return Effort(likelihood.chains, likelihood.size_over(4), self.layer_sweeps)

    def analysis(self, main: Analysis) -> Analysis:
        """The information model on this grid, with all else as in the main analysis."""
        options = replace(main.options, draws=self.draws, model=INFORMATION, teller_weights="equal")
        return replace(main, options=options, grid=Grid(self.grid.model_dump()))
