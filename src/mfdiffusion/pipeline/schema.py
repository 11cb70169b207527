"""The keys of the config. Their defaults and meanings are in config/config.yaml."""

from typing import Annotated, Any

from pydantic import Field, create_model, field_validator

from mfdiffusion.core.sections import MAYBE_NULL, ONE_OR_MANY, Text
from mfdiffusion.inference.config import FitConfig
from mfdiffusion.seeding.config import LotteryConfig, SeedingConfig
from mfdiffusion.studies.registry import STUDIES
from mfdiffusion.villages.names import natural_order
from mfdiffusion.villages.village import MAX_PERIODS


class Config(FitConfig):
    """The keys that belong to no study."""

    data_dir: Annotated[Text | None, MAYBE_NULL]
    results_dir: Annotated[Text | None, MAYBE_NULL]
    encoding: Annotated[Text | None, MAYBE_NULL]
    covariates: Annotated[tuple[Text, ...] | None, ONE_OR_MANY, MAYBE_NULL]
    villages: Annotated[tuple[Text, ...] | None, ONE_OR_MANY, MAYBE_NULL]
    months: dict[str, Annotated[int, Field(ge=0, lt=MAX_PERIODS)]]
    chunk_points: int = Field(ge=1)
    seeding: SeedingConfig
    lottery: LotteryConfig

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


# The last base's keys come first in a saved config.
_BASES: Any = (*(study.settings for study in reversed(STUDIES)), Config)
WholeConfig: type[Config] = create_model("WholeConfig", __base__=_BASES)
