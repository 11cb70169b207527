"""The keys of the config. Their defaults and meanings are in config/config.yaml."""

from typing import Annotated

from pydantic import Field, field_validator

from mfdiffusion.core.sections import MAYBE_NULL, ONE_OR_MANY, Name, Probability, Section, Text
from mfdiffusion.inference.likelihood.config import Likelihood
from mfdiffusion.inference.moments.config import AnalysisConfig
from mfdiffusion.studies.common.karnataka import MAX_PERIODS
from mfdiffusion.studies.microfinance.audit.config import Audit, Seeding
from mfdiffusion.studies.microfinance.paper.config import Readings
from mfdiffusion.studies.welfare.config import Exact, Welfare
from mfdiffusion.villages.names import natural_order


class Bootstrap(Section):
    draws: int = Field(ge=2, le=100_000)


class Synthetic(Section):
    q_n: Probability
    q_p: Probability


class Simulations(Section):
    draws: int = Field(ge=2, le=10_000)


class Config(Section):
    data_dir: Annotated[Text | None, MAYBE_NULL]
    results_dir: Annotated[Text | None, MAYBE_NULL]
    encoding: Annotated[Text | None, MAYBE_NULL]
    covariates: Annotated[tuple[Text, ...] | None, ONE_OR_MANY, MAYBE_NULL]
    seed: int = Field(ge=0)
    villages: Annotated[tuple[Text, ...] | None, ONE_OR_MANY, MAYBE_NULL]
    months: dict[str, Annotated[int, Field(ge=0, lt=MAX_PERIODS)]]
    chunk_points: int = Field(ge=1)
    bootstrap: Bootstrap
    synthetic: Synthetic
    paper: Simulations
    readings: Readings
    quilts: Simulations
    exact: Exact
    welfare: Welfare
    analysis_defaults: AnalysisConfig
    analyses: dict[Name, AnalysisConfig]
    audit: Audit
    likelihood: Likelihood
    seeding: Seeding

    @field_validator("villages")
    @classmethod
    def _distinct_and_sorted(cls, names: tuple[str, ...] | None) -> tuple[str, ...] | None:
        if names is None:
            return None
        if not names:
            raise ValueError("the list is empty; leave it out to use every village")
        if len(set(names)) < len(names):
            raise ValueError(f"village {max(names, key=names.count)} is listed twice")
        return tuple(sorted(names, key=natural_order))
