"""The config of seeding."""

from pydantic import Field

from mfdiffusion.core.sections import Draws, Section


class SeedingConfig(Section):
    k: int = Field(ge=1, le=1_000)
    choice_draws: int = Field(ge=1, le=5_000)
    scoring_draws: Draws
    parameter_draws: int = Field(ge=2, le=1_000)
