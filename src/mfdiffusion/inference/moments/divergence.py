"""Simulated less empirical moments, by village and grid point."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.parquet import read_parquet, write_parquet_parts
from mfdiffusion.model.moments import observed_moments
from mfdiffusion.model.prepared import prepare_giant
from mfdiffusion.model.specification import (
    Analysis,
    Grid,
    MomentSet,
    Points,
    SimulationOptions,
    locate,
    with_weights_named,
)
from mfdiffusion.villages.names import name_column
from mfdiffusion.villages.village import Village


@dataclass(frozen=True, eq=False)
class Divergence:
    """`empirical[village, moment]` and `values[village, point, moment]`."""

    villages: tuple[str, ...]
    grid: Grid
    empirical: Floats
    values: Floats

    def keep(self, villages: Array) -> "Divergence":
        """The divergences of the villages that a mask, or a list of rows, picks."""
        names = tuple(np.array(self.villages, dtype=object)[villages])
        return Divergence(names, self.grid, self.empirical[villages], self.values[villages])


def empirical_moments(village: Village, outcome: str, moments: MomentSet) -> Floats:
    """The observed moments of a village's giant component. They do not depend on the logit."""
    unfitted = np.zeros(1 + len(village.covariates))
    return observed_moments(
        prepare_giant(village, unfitted, SimulationOptions(0, outcome), 0), moments
    )


def merge_simulations(
    villages: Sequence[Village], files: Sequence[Path], analysis: Analysis
) -> Divergence:
    """An analysis's divergences, from the files of a sweep that covers it.

    `files` lists the chunks of the first village, then those of the second, and so on.
    """
    moments, grid = analysis.moments, analysis.grid
    chunks = len(files) // len(villages)
    empirical = np.array(
        [empirical_moments(v, analysis.options.outcome, moments) for v in villages]
    )
    values = np.empty((len(villages), grid.size, moments.count))
    names, weights = moments.columns, analysis.options.teller_weights
    if weights in read_parquet(files[0], only=[]).details.get("other_weights", ()):
        names = [with_weights_named(name, weights) for name in names]
    rows = None
    for number in range(len(villages)):
        own_files = files[number * chunks : (number + 1) * chunks]
        parts = [read_parquet(file).columns for file in own_files]
        whole: Points = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        if rows is None:  # Every village has the same points, in the same order.
            rows = locate(grid.points(), whole)
        simulated = np.column_stack([whole[name][rows] for name in names])
        values[number] = simulated - empirical[number]
    return Divergence(tuple(village.name for village in villages), grid, empirical, values)


def write_divergence(path: Path, divergence: Divergence) -> None:
    """Write `divergence/<analysis>.parquet`, with a row for each village, point and moment."""
    _, points, moments = divergence.values.shape
    parameters = {name: axis.repeat(moments) for name, axis in divergence.grid.points().items()}
    names = name_column(divergence.villages)

    def parts() -> Iterator[dict[str, Array]]:
        for number, values in enumerate(divergence.values):
            yield {
                "village": names[[number]].repeat(values.size),
                **parameters,
                "moment": np.tile(np.arange(1, moments + 1), points),
                "empirical": np.tile(divergence.empirical[number], points),
                "divergence": values.ravel(),
            }

    details = {
        "villages": divergence.villages,
        "axes": divergence.grid.axes,
        "single_q": divergence.grid.single_q,
        "empirical": divergence.empirical.tolist(),
    }
    write_parquet_parts(path, parts(), details)


def read_divergence(path: Path) -> Divergence:
    columns, details = read_parquet(path, only=["divergence"])
    grid = Grid.from_details(details)
    empirical = np.array(details["empirical"])
    values = columns["divergence"].reshape(len(empirical), grid.size, -1)
    return Divergence(tuple(details["villages"]), grid, empirical, values)
