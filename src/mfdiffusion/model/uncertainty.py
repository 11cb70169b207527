"""Draws of a fitted model's parameters, from a posterior or a bootstrap, to simulate from."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.model.prepared import (
    PreparedVillage,
    on_other_draws,
    with_coefficients,
    with_layer_strengths,
)
from mfdiffusion.model.specification import Points, point_at
from mfdiffusion.model.tastes import smoothing_of, taste_scale, with_tastes

# An interval over more than this share of a parameter's range does not identify it.
WIDEST = 0.5
COEFFICIENT = "coefficient_"


@dataclass(frozen=True, eq=False)
class ParameterDraws:
    """`points[name][draw]`, and the logit's `coefficients[draw, term]`."""

    points: Points
    coefficients: Floats

    def __len__(self) -> int:
        return len(self.coefficients)

    def thinned(self, count: int) -> "ParameterDraws":
        """So many of the draws, evenly spaced, and repeated if there are too few."""
        rows = ((np.arange(count) + 0.5) * len(self) // count).astype(int)
        points = {name: values[rows] for name, values in self.points.items()}
        return ParameterDraws(points, self.coefficients[rows])

    def applied(
        self, prepared: PreparedVillage, seed: int, *purpose: str
    ) -> Iterator[tuple[PreparedVillage, dict[str, float]]]:
        """Each draw's village and point. It has its own coefficients, random numbers and tastes."""
        if prepared.model.has_tastes:
            scale, smoothing = taste_scale(prepared.village), smoothing_of(prepared.village)
        for number, coefficients in enumerate(self.coefficients):
            moved = on_other_draws(
                with_coefficients(prepared, coefficients), seed, *purpose, number
            )
            moved, point = with_layer_strengths(moved, point_at(self.points, number))
            if prepared.model.has_tastes:
                moved, point = with_tastes(moved, point, scale, smoothing)
            yield moved, point


def write_draws(path: Path, draws: ParameterDraws, **details: Any) -> None:
    coefficients = {f"{COEFFICIENT}{n}": values for n, values in enumerate(draws.coefficients.T)}
    write_parquet(path, draws.points | coefficients, **details)


def read_draws(path: Path) -> ParameterDraws:
    columns = read_parquet(path).columns
    coefficients = [columns.pop(name) for name in list(columns) if name.startswith(COEFFICIENT)]
    return ParameterDraws(columns, np.column_stack(coefficients))
