"""Named analyses, and the sweeps that they share."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from mfdiffusion.config.base import Draws, Section
from mfdiffusion.core.errors import ConfigError
from mfdiffusion.diffusion.specification import Analysis, Grid, MomentSet, Process, Sweep

MAX_AXIS_VALUES = 2_001
MAX_GRID_POINTS = 100_000
MAX_VILLAGE_POINTS = 5_000_000
DECIMALS = 10
MODEL_AXES = {
    "information": ("q_n", "q_p"),
    "single_q": ("q_n",),
    "endorsement": ("q_n", "q_p", "lambda"),
    "endorsement_single_q": ("q_n", "lambda"),
    "distance": ("rho",),
    "nested": ("q_n", "q_p", "rho"),
}


class Span(Section):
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
    values: list[float] = []
    axis = axis.tolist() if hasattr(axis, "tolist") else axis
    for item in axis if isinstance(axis, list | tuple) else [axis]:
        if isinstance(item, bool) or not isinstance(item, Mapping | str | int | float):
            raise ValueError(f"{item!r} is neither a number nor start, stop and step")
        values += Span(**item).values() if isinstance(item, Mapping) else [float(item)]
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


class GridConfig(Section):
    q_n: ProbabilityAxis
    q_p: ProbabilityAxis
    endorsement: Axis = Field(alias="lambda")
    rho: Axis


class Switches(Section):
    second_neighbour_takeup: bool
    simulated_leader_sets: bool
    overlapping_leader_sets: bool
    centred_covariances: bool
    matlab_single_leader: bool


class AnalysisConfig(Section):
    model: Literal[
        "information", "single_q", "endorsement", "endorsement_single_q", "distance", "nested"
    ]
    outcome: Literal["adopted", "tile_roof"]
    grid: GridConfig
    moments: Literal["case1", "case2", "case3", "case4", "alternative"]
    weighting: Literal["two_step", "identity"]
    draws: Draws
    period: Literal["trimesters", "quarters", "months"]
    extra_periods: int = Field(ge=-12, le=12)
    teller_weights: Literal["eigenvector", "degree", "equal"]
    switches: Switches

    @model_validator(mode="after")
    def _within_limit(self) -> "AnalysisConfig":
        if (size := self.specification().grid.size) > MAX_GRID_POINTS:
            raise ValueError(f"the grid has {size:,} points, past the limit of {MAX_GRID_POINTS:,}")
        return self

    def specification(self) -> Analysis:
        axes = self.grid.model_dump(by_alias=True)
        grid = Grid({name: axes[name] for name in MODEL_AXES[self.model]}, "single_q" in self.model)
        weights = self.teller_weights if "lambda" in grid.axes else "equal"
        return Analysis(
            Process(self.draws, self.outcome, self.period, self.extra_periods, weights),
            grid,
            MomentSet(self.moments, **self.switches.model_dump()),
            self.weighting,
        )


def require_size(name: str, analysis: Analysis, villages: int) -> None:
    if (size := analysis.grid.size * villages) > MAX_VILLAGE_POINTS:
        raise ConfigError(
            f"config analyses.{name}.grid: grid points times villages is {size:,}, past the limit "
            f"of {MAX_VILLAGE_POINTS:,}."
        )


def share_sweeps(analyses: Mapping[str, Analysis]) -> tuple[dict[str, Sweep], dict[str, str]]:
    """The sweeps, each named after its first analysis, and the sweep of each analysis."""
    groups: dict[Any, list[str]] = {}
    for name, analysis in analyses.items():
        groups.setdefault((analysis.process, analysis.grid.parameters), []).append(name)
    sweeps = {}
    for names in groups.values():
        grids: list[Grid] = []
        for grid in (analyses[name].grid for name in names):
            if not any(_covers(earlier, grid) for earlier in grids):
                grids.append(grid)
        moment_sets = tuple(dict.fromkeys(analyses[name].moments for name in names))
        sweeps[names[0]] = Sweep(analyses[names[0]].process, tuple(grids), moment_sets)
    return sweeps, {name: names[0] for names in groups.values() for name in names}


def _covers(outer: Grid, inner: Grid) -> bool:
    if outer.single_q and not inner.single_q:
        return False
    return all(
        set(inner.axes.get(name, inner.axes.get("q_n", ()))) <= set(values)
        for name, values in outer.axes.items()
    )
