"""The config of seeding, and of the lotteries that its target simulates."""

from typing import Annotated

from pydantic import Field

from mfdiffusion.core.sections import ONE_OR_MANY, Draws, Section


class SeedingConfig(Section):
    k: int = Field(ge=1, le=1_000)
    choice_draws: int = Field(ge=1, le=5_000)
    scoring_draws: Draws
    parameter_draws: int = Field(ge=2, le=1_000)


class LotteryConfig(Section):
    told: Annotated[tuple[Annotated[int, Field(ge=1, le=1_000)], ...], ONE_OR_MANY] = Field(
        min_length=1, max_length=12
    )
    data_sets: int = Field(ge=1, le=10_000)
