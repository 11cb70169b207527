"""Draws of a fitted model's parameters, from a posterior or a bootstrap, to simulate from."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.diffusion.setting import Setting, on_other_draws, with_coefficients
from mfdiffusion.diffusion.specification import Points
from mfdiffusion.diffusion.tastes import taste_scale, with_tastes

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
        """Evenly spaced, and repeated if there are too few."""
        rows = (np.arange(count) + 0.5) * len(self) // count
        kept = rows.astype(int)
        return ParameterDraws(
            {name: v[kept] for name, v in self.points.items()}, self.coefficients[kept]
        )

    def applied(
        self, setting: Setting, seed: int, *purpose: str
    ) -> Iterator[tuple[Setting, dict[str, float]]]:
        """The village under each draw, on random numbers and with any tastes of its own."""
        scale = taste_scale(setting.graph) if setting.model.has_tastes else 0.0
        for number, coefficients in enumerate(self.coefficients):
            moved = on_other_draws(with_coefficients(setting, coefficients), seed, *purpose, number)
            point = {name: float(values[number]) for name, values in self.points.items()}
            yield with_tastes(moved, point, scale) if setting.model.has_tastes else (moved, point)


def write_draws(path: Path, draws: ParameterDraws, **details: Any) -> None:
    coefficients = {f"{COEFFICIENT}{n}": values for n, values in enumerate(draws.coefficients.T)}
    write_parquet(path, draws.points | coefficients, **details)


def read_draws(path: Path) -> ParameterDraws:
    columns = read_parquet(path).columns
    coefficients = [columns.pop(name) for name in list(columns) if name.startswith(COEFFICIENT)]
    return ParameterDraws(columns, np.column_stack(coefficients))
