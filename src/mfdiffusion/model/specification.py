"""What an analysis is: its options, a grid of parameters, and the moments to match."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.user_code import digest_of_module
from mfdiffusion.model.models import INFORMATION, MODELS, DiffusionModel, Point
from mfdiffusion.model.own_model import find_model

# A list of points, as one column of values for each parameter.
Points = dict[str, Floats]
MAX_VILLAGE_POINTS = 5_000_000


@dataclass(frozen=True)
class Grid:
    """Sorted values for each parameter of the model. With `single_q`, q_p equals q_n."""

    axes: dict[str, tuple[float, ...]]
    single_q: bool = False

    @classmethod
    def from_details(cls, details: Mapping[str, Any]) -> Self:
        """From a Parquet file's details, whose JSON has lists for tuples."""
        axes = {name: tuple(axis) for name, axis in details["axes"].items()}
        return cls(axes, details["single_q"])

    @property
    def size(self) -> int:
        return math.prod(map(len, self.axes.values()))

    @property
    def parameters(self) -> tuple[str, ...]:
        """The axes' names and, with `single_q`, q_p after q_n."""
        names = list(self.axes)
        if self.single_q:
            names.insert(names.index("q_n") + 1, "q_p")
        return tuple(names)

    def points(self) -> Points:
        """Every combination of the axes' values. The last axis varies fastest."""
        mesh = np.meshgrid(*self.axes.values(), indexing="ij")
        values = {
            name: axis.ravel().astype(float) for name, axis in zip(self.axes, mesh, strict=True)
        }
        if self.single_q:
            values["q_p"] = values["q_n"]
        return {name: values[name] for name in self.parameters}


@dataclass(frozen=True)
class SimulationOptions:
    """How a village is simulated, apart from the parameters' values."""

    draws: int
    outcome: str = "adopted"
    period: str = "trimesters"
    extra_periods: int = 0
    teller_weights: str = "equal"
    model: DiffusionModel = INFORMATION
    # For villages in which some households were not asked: see `villages/completion.py`.
    sociability: float = 1.0
    completions: int = 20

    def as_json_data(self) -> dict[str, Any]:
        """With the model by name. A user's has a digest too, so that an edit reruns its jobs."""
        data = {name: value for name, value in vars(self).items() if name != "model"}
        data["model_name"] = self.model.imported_from or self.model.name
        if self.model.imported_from:
            data["model_code"] = digest_of_module(self.model.imported_from.partition(":")[0])
        return data

    @classmethod
    def from_json_data(cls, data: Mapping[str, Any], model: DiffusionModel | None = None) -> Self:
        """Without a `model`, this finds the one that the data names, and may import it."""
        model = model or MODELS.get(data["model_name"]) or find_model(data["model_name"])
        others = {name: value for name, value in data.items() if not name.startswith("model_")}
        return cls(**others, model=model)


@dataclass(frozen=True)
class MomentSet:
    """The switches are departures from the R replication: see docs/model.md."""

    case: str = "case1"
    second_neighbour_takeup: bool = False
    simulated_leader_sets: bool = False
    overlapping_leader_sets: bool = False
    centred_covariances: bool = False
    matlab_single_leader: bool = False

    @property
    def count(self) -> int:
        """The number of moments."""
        return 5 if self.case == "case1" else 3

    @property
    def columns(self) -> list[str]:
        """The moments' names in the files of a sweep, such as `case1+centred_covariances_4`."""
        switches = [field.name for field in fields(self) if getattr(self, field.name) is True]
        return ["+".join([self.case, *switches]) + f"_{n + 1}" for n in range(self.count)]


@dataclass(frozen=True)
class Analysis:
    """One estimation by simulated moments. The grid's axes must be those of the model."""

    options: SimulationOptions
    grid: Grid
    moments: MomentSet
    weighting: str = "two_step"

    def __post_init__(self) -> None:
        model, grid = self.model, self.grid
        if tuple(grid.axes) != model.axes or grid.single_q != model.single_q:
            raise ConfigError(
                f"a grid of {', '.join(grid.parameters)} does not suit the {self.model.name} "
                f"model, whose axes are {', '.join(model.axes)}."
            )

    @property
    def model(self) -> DiffusionModel:
        return self.options.model


@dataclass(frozen=True)
class Sweep:
    """The simulations on one set of draws, shared by the analyses with the same options.

    Analyses that differ only in how they weigh tellers share them too: each job then also runs
    the model with the `other_weights`.
    """

    options: SimulationOptions
    grids: tuple[Grid, ...]
    moment_sets: tuple[MomentSet, ...]
    other_weights: tuple[str, ...] = ()

    def points(self) -> Points:
        """The union of the grids. The rates vary fastest, so that a chunk holds whole planes."""
        names = self.options.model.names
        rates = [name for name in names if name in INFORMATION.names]
        slowest_first = [name for name in names if name not in rates] + rates
        rows = np.concatenate([_as_rows(grid.points(), slowest_first) for grid in self.grids])
        # Not np.unique, which takes a twentieth of a job to import what it needs.
        rows = rows[np.lexsort(rows.T[::-1])]
        rows = rows[np.append(True, (rows[1:] != rows[:-1]).any(axis=1))]
        return {name: rows[:, slowest_first.index(name)] for name in names}

    def chunk(self, number: int, chunks: int) -> Points:
        """One of `chunks` nearly equal parts of the points, numbered from 0."""
        points = self.points()
        return {name: np.array_split(column, chunks)[number] for name, column in points.items()}


def require_size(name: str, analysis: Analysis, villages: int) -> None:
    """Refuse an analysis whose divergences in this many villages would not fit in memory."""
    if (size := analysis.grid.size * villages) > MAX_VILLAGE_POINTS:
        raise ConfigError(
            f"config analyses.{name}.grid: grid points times villages is {size:,}, past the limit "
            f"of {MAX_VILLAGE_POINTS:,}."
        )


def with_weights_named(column: str, teller_weights: str) -> str:
    """The name in a sweep's files of a moment under one of its `other_weights`."""
    return f"{column}_{teller_weights}_weights"


def locate(wanted: Points, among: Points) -> Ints:
    """The row at which each wanted point stands in the other list."""
    names = list(wanted)
    row_of = {tuple(point): row for row, point in enumerate(_as_rows(among, names).tolist())}
    return np.array([row_of[tuple(point)] for point in _as_rows(wanted, names).tolist()])


def count_points(points: Points) -> int:
    return len(next(iter(points.values())))


def point_at(points: Points, row: int) -> dict[str, float]:
    return {name: float(column[row]) for name, column in points.items()}


def as_points(point: Point) -> Points:
    """A list that holds this one point."""
    return {name: np.array([value]) for name, value in point.items()}


def _as_rows(points: Points, names: list[str]) -> Floats:
    return np.column_stack([points[name] for name in names])
