"""The criterion of the method of simulated moments, in one or two steps."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.model.specification import Grid, point_at

MAX_CONDITION = 1e12


@dataclass(frozen=True, eq=False)
class Surface:
    """`criteria[step, point]`, and the weighting matrix of the last step."""

    grid: Grid
    criteria: Floats
    weights: Floats

    @property
    def weighting(self) -> str:
        return "two_step" if len(self.criteria) == 2 else "identity"

    def best(self, step: int = -1) -> int:
        """The row of the point with the lowest criterion; of equals, the first."""
        return int(self.criteria[step].argmin())

    def point(self, step: int = -1) -> dict[str, float]:
        """The estimate of a step, by default the last."""
        return point_at(self.grid.points(), self.best(step))

    def on_edge(self, name: str) -> bool:
        """Whether the estimate is at an end of an axis that has more than one value."""
        axis = self.grid.points()[name]
        return bool(axis.min() < axis.max() and self.point()[name] in (axis.min(), axis.max()))


def criterion(mean_divergence: Floats, weights: Floats) -> Floats:
    """The quadratic form d' W d, for each vector d along the last axis."""
    return np.asarray(np.einsum("...i,...i->...", mean_divergence @ weights, mean_divergence))


def require_villages(villages: int, moments: int) -> None:
    """Refuse two-step weights unless there are more villages than moments."""
    if villages <= moments:
        raise EstimationError(
            f"too few villages for two-step weights: {moments} moments need at least "
            f"{moments + 1} villages, and there are {villages}. Add villages, or use identity "
            "weights: `analysis_defaults: {weighting: identity}` in the config, or --weighting."
        )


def two_step_weights(divergences: Floats) -> Floats:
    """The inverse of the uncentred second moment of the villages' divergences."""
    villages, moments = divergences.shape
    require_villages(villages, moments)
    second_moment = divergences.T @ divergences / villages
    scale = np.sqrt(second_moment.diagonal())
    if not scale.all() or np.linalg.cond(second_moment / np.outer(scale, scale)) > MAX_CONDITION:
        raise EstimationError(
            "two-step weights do not exist: across villages, one moment's divergence is zero or "
            "a combination of the others'. Choose other moments, or identity weighting."
        )
    return np.linalg.inv(second_moment)


def compute_surface(divergence: Divergence, weighting: str) -> Surface:
    """The criterion at every point: with identity weights, and then any second step's."""
    mean = divergence.values.mean(axis=0)
    _require_variation(mean, divergence.grid)
    weights = np.eye(mean.shape[1])
    criteria = [criterion(mean, weights)]
    if weighting == "two_step":
        weights = two_step_weights(divergence.values[:, criteria[0].argmin()])
        criteria.append(criterion(mean, weights))
    return Surface(divergence.grid, np.array(criteria), weights)


def _require_variation(mean: Floats, grid: Grid) -> None:
    """Refuse a parameter along whose axis the mean divergences never change."""
    cube = mean.reshape(*map(len, grid.axes.values()), -1)
    for position, (name, axis) in enumerate(grid.axes.items()):
        if len(axis) > 1 and not np.ptp(cube, axis=position).any():
            raise EstimationError(
                f"{name} is not identified: the simulated moments are the same for all its values. "
                "Only leaders decide in the first period, so villages need at least two periods, "
                "and households that are not leaders."
            )


def best_points(surface: Surface, count: int = 5) -> list[dict[str, float]]:
    """Each step's estimate (rank 1), and the runners-up that show how near a tie it is."""
    points = surface.grid.points()
    rows = []
    for step, criteria in enumerate(surface.criteria, 1):
        for rank, row in enumerate(criteria.argsort(kind="stable")[:count], 1):
            point = point_at(points, row)
            rows.append({"step": step, "rank": rank, **point, "criterion": criteria[row]})
    return rows


def surface_columns(surface: Surface) -> dict[str, Array]:
    """The columns of `surfaces/<analysis>.parquet`."""
    steps, points = surface.criteria.shape
    return {
        **{name: np.tile(axis, steps) for name, axis in surface.grid.points().items()},
        "step": np.arange(1, steps + 1).repeat(points),
        "criterion": surface.criteria.ravel(),
    }


def write_surface(path: Path, surface: Surface) -> None:
    write_parquet(
        path,
        surface_columns(surface),
        axes=surface.grid.axes,
        single_q=surface.grid.single_q,
        weights=surface.weights.tolist(),
    )


def read_surface(path: Path) -> Surface:
    columns, details = read_parquet(path)
    grid = Grid.from_details(details)
    return Surface(grid, columns["criterion"].reshape(-1, grid.size), np.array(details["weights"]))
