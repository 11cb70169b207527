"""The study's keys of the config."""

from typing import Annotated

from pydantic import Field

from mfdiffusion.core.sections import MAYBE_NULL, ONE_OR_MANY, Section, Text

Share = Annotated[float, Field(gt=0, le=1)]
Kilometres = Annotated[float, Field(ge=0, le=100)]


class Columns(Section):
    purchased: Text
    price: Text
    wealth: Text
    village: Text
    controls: Annotated[tuple[Text, ...], ONE_OR_MANY]


class PolicyConfig(Section):
    price_before: float = Field(ge=0)
    price_after: float = Field(ge=0)
    wealth_limit: float


class WelfareConfig(Section):
    file: Annotated[Text | None, MAYBE_NULL]
    columns: Columns
    policy: PolicyConfig
    eligible_shares: Annotated[tuple[Share, ...], ONE_OR_MANY, Field(min_length=1)]
    participation: dict[str, Share]
    similar_villages: Annotated[tuple[Text, Text] | None, MAYBE_NULL]
    bootstrap_draws: int = Field(ge=2, le=10_000)
    coordinates: Annotated[tuple[Text, Text] | None, MAYBE_NULL]
    ranges_km: Annotated[tuple[Kilometres, ...], ONE_OR_MANY, Field(min_length=1, max_length=20)]
    game_samples: int = Field(ge=1, le=1_000)


class WelfareSettings(Section):
    welfare: WelfareConfig
