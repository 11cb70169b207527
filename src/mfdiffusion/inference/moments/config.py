"""Named analyses, and the sweeps that they share."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import (
    BeforeValidator,
    Field,
    GetPydanticSchema,
    PlainSerializer,
    ValidationInfo,
    create_model,
    field_validator,
    model_validator,
)

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.sections import Draws, Section
from mfdiffusion.model.models import MODELS, DiffusionModel, Parameter, estimable_models
from mfdiffusion.model.own_model import find_model
from mfdiffusion.model.specification import Analysis, Grid, MomentSet, SimulationOptions, Sweep

MAX_AXIS_VALUES = 2_001
MAX_GRID_POINTS = 100_000
DECIMALS = 10


class Span(Section):
    """Evenly spaced values of an axis, with both ends."""

    start: float
    stop: float
    step: float = Field(gt=0)

    def values(self) -> list[float]:
        steps = (self.stop - self.start) / self.step + 1e-9
        if steps < 0:
            raise ValueError(f"stop ({self.stop:g}) is below start ({self.start:g})")
        if steps >= MAX_AXIS_VALUES:
            raise ValueError(f"has more values than the limit of {MAX_AXIS_VALUES:,} an axis")
        return [self.start + number * self.step for number in range(int(steps) + 1)]


def _expand(axis: Any) -> tuple[float, ...]:
    """An axis's sorted distinct values, from a number, a span, or a list of both."""
    values: list[float] = []
    axis = axis.tolist() if hasattr(axis, "tolist") else axis
    for item in axis if isinstance(axis, list | tuple | range) else [axis]:
        if isinstance(item, bool) or not isinstance(item, Mapping | str | int | float):
            raise ValueError(f"{item!r} is neither a number nor start, stop and step")
        values += Span(**item).values() if isinstance(item, Mapping) else [float(item)]
    # Adding 0.0 turns a negative zero into zero.
    distinct = sorted({round(value, DECIMALS) + 0.0 for value in values})
    if not 1 <= len(distinct) <= MAX_AXIS_VALUES:
        raise ValueError(f"needs from 1 value to the limit of {MAX_AXIS_VALUES:,} an axis")
    return tuple(distinct)


def _expand_probabilities(axis: Any) -> tuple[float, ...]:
    values = _expand(axis)
    for value in values:
        if not 0 <= value <= 1:
            raise ValueError(f"{value:g} is not a probability between 0 and 1")
    return values


Axis = Annotated[tuple[float, ...], BeforeValidator(_expand)]
ProbabilityAxis = Annotated[tuple[float, ...], BeforeValidator(_expand_probabilities)]


@cache
def _grid_schema(parameters: tuple[Parameter, ...]) -> type[Section]:
    """A section of the config that may give an axis for each of these parameters.

    Their names are aliases, since a user's may be one that pydantic keeps for itself.
    """
    axes: dict[str, Any] = {
        f"axis_{number}": (
            ProbabilityAxis if parameter.is_probability else Axis,
            Field((), alias=parameter.name),
        )
        for number, parameter in enumerate(parameters)
    }
    return create_model("Grid", __base__=Section, **axes)


def _model(named: Any) -> DiffusionModel:
    try:
        return find_model(named)
    except ConfigError as error:
        raise ValueError(str(error)) from None


ModelField = Annotated[
    DiffusionModel,
    GetPydanticSchema(lambda _kind, schema_of: schema_of(Any)),  # The record is not validated.
    BeforeValidator(_model),
    PlainSerializer(lambda model: model.imported_from or model.name),
]


class Bootstrap(Section):
    draws: int = Field(ge=2, le=100_000)
    refine_grid: bool


class Switches(Section):
    second_neighbour_takeup: bool
    simulated_leader_sets: bool
    overlapping_leader_sets: bool
    centred_covariances: bool
    matlab_single_leader: bool


class AnalysisConfig(Section):
    model: ModelField
    outcome: Literal["adopted", "tile_roof"]
    grid: dict[str, tuple[float, ...]]
    moments: Literal["case1", "case2", "case3", "case4", "alternative"]
    weighting: Literal["two_step", "identity"]
    draws: Draws
    period: Literal["trimesters", "quarters", "months"]
    extra_periods: int = Field(ge=-12, le=12)
    teller_weights: Literal["eigenvector", "degree", "equal"]
    sociability: float = Field(ge=0, le=2)
    completions: int = Field(ge=1, le=200)
    switches: Switches

    @field_validator("grid", mode="before")
    @classmethod
    def _expand_axes(cls, grid: Any, info: ValidationInfo) -> dict[str, tuple[float, ...]]:
        """The grid inherits axes for every model's parameters. A model uses only its own."""
        models = [*estimable_models(), *([info.data["model"]] if "model" in info.data else [])]
        parameters = {each.name: each for model in models for each in model.parameters}
        schema = _grid_schema(tuple(parameters.values()))
        return schema.model_validate(grid).model_dump(exclude_unset=True, by_alias=True)

    @model_validator(mode="after")
    def _usable_grid(self) -> "AnalysisConfig":
        if missing := [name for name in self.model.axes if name not in self.grid]:
            raise ValueError(f"the {self.model.name} model needs values for grid.{missing[0]}")
        if (size := self.specification().grid.size) > MAX_GRID_POINTS:
            raise ValueError(f"the grid has {size:,} points, past the limit of {MAX_GRID_POINTS:,}")
        return self

    def specification(self) -> Analysis:
        """The analysis as the library takes it, without the settings that its model ignores."""
        model = self.model
        grid = Grid({name: self.grid[name] for name in model.axes}, model.single_q)
        weights = self.teller_weights if model.uses_teller_weights else "equal"
        return Analysis(
            SimulationOptions(
                self.draws,
                self.outcome,
                self.period,
                self.extra_periods,
                weights,
                model,
                self.sociability,
                self.completions,
            ),
            grid,
            MomentSet(self.moments, **self.switches.model_dump()),
            self.weighting,
        )


def share_sweeps(analyses: Mapping[str, Analysis]) -> tuple[dict[str, Sweep], dict[str, str]]:
    """The sweeps, each named after its first analysis, and the sweep of each analysis."""
    sharing: dict[SimulationOptions, list[str]] = {}
    for name, analysis in analyses.items():
        # A model with a single q is the diagonal of the model with two.
        simulated = MODELS.get(analysis.model.single_q_of or "", analysis.model)
        # The teller weights do not set analyses apart, since one sweep runs all of theirs.
        shared = replace(analysis.options, model=simulated, teller_weights="equal")
        sharing.setdefault(shared, []).append(name)

    sweeps, sweep_of = {}, {}
    for options, names in sharing.items():
        grids: list[Grid] = []
        for name in names:
            if not any(_covers(earlier, analyses[name].grid) for earlier in grids):
                grids.append(analyses[name].grid)
            sweep_of[name] = names[0]
        moment_sets = tuple(dict.fromkeys(analyses[name].moments for name in names))
        weights, *others = dict.fromkeys(analyses[name].options.teller_weights for name in names)
        first = replace(options, teller_weights=weights)
        sweeps[names[0]] = Sweep(first, tuple(grids), moment_sets, tuple(others))
    return sweeps, sweep_of


def _covers(outer: Grid, inner: Grid) -> bool:
    """Whether every point of the inner grid is one of the outer's."""
    if outer.single_q and not inner.single_q:
        return False
    values = inner.axes | {"q_p": inner.axes["q_n"]} if inner.single_q else inner.axes
    return all(set(values[name]) <= set(axis) for name, axis in outer.axes.items())
