"""What an analysis is: a process, a grid of parameters, and the moments to match."""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, fields
from typing import Any, Self

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.core.errors import ConfigError

# The parameters of a list of grid points, by name: q_n, q_p, lambda, rho.
Points = dict[str, Floats]
PARAMETERS = ("q_n", "q_p", "lambda", "rho")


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
        named = {*self.axes, *(["q_p"] if self.single_q else [])}
        return tuple(name for name in PARAMETERS if name in named)

    def points(self) -> Points:
        mesh = np.meshgrid(*self.axes.values(), indexing="ij")
        values = {
            name: axis.ravel().astype(float) for name, axis in zip(self.axes, mesh, strict=True)
        }
        if self.single_q:
            values["q_p"] = values["q_n"]
        return {name: values[name] for name in self.parameters}


@dataclass(frozen=True)
class Process:
    """How a village is simulated, apart from the parameters."""

    draws: int
    outcome: str = "adopted"
    period: str = "trimesters"
    extra_periods: int = 0
    teller_weights: str = "equal"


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
        return 5 if self.case == "case1" else 3

    @property
    def columns(self) -> list[str]:
        switches = [field.name for field in fields(self) if getattr(self, field.name) is True]
        return ["+".join([self.case, *switches]) + f"_{n + 1}" for n in range(self.count)]


@dataclass(frozen=True)
class Analysis:
    process: Process
    grid: Grid
    moments: MomentSet
    weighting: str = "two_step"


@dataclass(frozen=True)
class Sweep:
    """One pass of simulation, shared by the analyses of one process."""

    process: Process
    grids: tuple[Grid, ...]
    moment_sets: tuple[MomentSet, ...]

    def points(self) -> Points:
        """The union of the grids. q_p varies fastest, so that a chunk holds whole planes."""
        slowest_first = sorted(self.grids[0].parameters, key=lambda name: name.startswith("q_"))
        stacked = [_as_rows(grid.points(), slowest_first) for grid in self.grids]
        rows = np.unique(np.concatenate(stacked), axis=0)
        return {name: rows[:, slowest_first.index(name)] for name in self.grids[0].parameters}

    def chunk(self, number: int, chunks: int) -> Points:
        return {name: np.array_split(all_, chunks)[number] for name, all_ in self.points().items()}


def require_reach(parameters: Collection[str]) -> None:
    if "lambda" in parameters or "q_n" not in parameters:
        raise ConfigError(
            "seeding and communication centrality need the information, single_q or nested model. "
            "Choose one of them for the analysis main."
        )


def locate(wanted: Points, among: Points) -> Ints:
    """Where each wanted point stands in the other list."""
    names = list(wanted)
    position = {row: n for n, row in enumerate(map(tuple, _as_rows(among, names).tolist()))}
    return np.array([position[tuple(row)] for row in _as_rows(wanted, names).tolist()])


def count_points(points: Points) -> int:
    return len(next(iter(points.values())))


def _as_rows(points: Points, names: list[str]) -> Floats:
    return np.column_stack([points[name] for name in names])
