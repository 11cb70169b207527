"""The study's keys of the config."""

from typing import Annotated

from pydantic import Field, model_validator

from mfdiffusion.core.sections import ONE_OR_MANY, Section, Text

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


class ExactSettings(Section):
    exact: Exact
