"""The config of the audit and seeding targets."""

from typing import Annotated

from pydantic import Field

from mfdiffusion.config.analyses import AnalysisConfig
from mfdiffusion.config.base import Draws, Section

Repeats = Annotated[int, Field(ge=2, le=10_000)]


class Coverage(Section):
    data_sets: Repeats
    simulation_draws: Draws
    bootstrap_draws: Repeats


class Audit(Section):
    seeds_by_draws: dict[Draws, Annotated[int, Field(ge=0, le=10_000)]]
    coverage: Coverage
    draws: Draws
    specifications: dict[str, AnalysisConfig]


class Seeding(Section):
    k: int = Field(ge=1, le=1_000)
    choice_draws: int = Field(ge=1, le=5_000)
    scoring_draws: Draws
