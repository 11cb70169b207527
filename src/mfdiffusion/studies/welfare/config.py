"""The config of the exact-moment and welfare targets."""

from typing import Annotated

from pydantic import Field, model_validator

from mfdiffusion.core.sections import MAYBE_NULL, ONE_OR_MANY, Section, Text

Share = Annotated[float, Field(gt=0, le=1)]
Kilometres = Annotated[float, Field(ge=0, le=100)]
Interior = Annotated[float, Field(gt=0, lt=1)]


class Exact(Section):
    villages: Annotated[tuple[Text, ...], ONE_OR_MANY, Field(min_length=1)]
    samples: int = Field(ge=2, le=10_000)
    max_distance: int = Field(ge=1, le=3)
    cases: tuple[tuple[Interior, Interior], ...] = Field(min_length=1, max_length=12)

    @model_validator(mode="after")
    def _distinct(self) -> "Exact":
        if len(set(self.cases)) < len(self.cases):
            raise ValueError("a case is listed twice")
        return self


class Columns(Section):
    purchased: Text
    price: Text
    wealth: Text
    village: Text
    controls: Annotated[tuple[Text, ...], ONE_OR_MANY]


class Policy(Section):
    price_before: float = Field(ge=0)
    price_after: float = Field(ge=0)
    wealth_limit: float


class Welfare(Section):
    file: Annotated[Text | None, MAYBE_NULL]
    columns: Columns
    policy: Policy
    eligible_shares: Annotated[tuple[Share, ...], ONE_OR_MANY, Field(min_length=1)]
    participation: dict[str, Share]
    similar_villages: Annotated[tuple[Text, Text] | None, MAYBE_NULL]
    bootstrap_draws: int = Field(ge=2, le=10_000)
    coordinates: Annotated[tuple[Text, Text] | None, MAYBE_NULL]
    ranges_km: Annotated[tuple[Kilometres, ...], ONE_OR_MANY, Field(min_length=1, max_length=20)]
    game_samples: int = Field(ge=1, le=1_000)
