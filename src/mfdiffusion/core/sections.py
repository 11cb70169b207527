"""What all sections of the config share."""

from typing import Annotated, Any

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    StringConstraints,
    ValidationInfo,
    field_validator,
)


class Section(BaseModel):
    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True
    )

    @field_validator("*", mode="before")
    @classmethod
    def _no_truth_value_for_a_number(cls, value: Any, info: ValidationInfo) -> Any:
        if (
            isinstance(value, bool)
            and cls.model_fields[str(info.field_name)].annotation is not bool
        ):
            raise ValueError(f"cannot be {str(value).lower()}")
        return value


def _null(value: Any) -> Any:
    return None if value in ("null", "None", "~") else value


def _listed(value: Any) -> Any:
    return value if value is None or isinstance(value, list | tuple) else [value]


# Snakemake passes nested `--config` values as text.
MAYBE_NULL = BeforeValidator(_null)
ONE_OR_MANY = BeforeValidator(_listed)
MAX_DRAWS = 100_000
Draws = Annotated[int, Field(ge=1, le=MAX_DRAWS)]
Probability = Annotated[float, Field(ge=0, le=1)]
Text = Annotated[str, Field(min_length=1)]
Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9_-]{0,59}$")]


class Simulations(Section):
    draws: int = Field(ge=2, le=10_000)
