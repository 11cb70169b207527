"""Draws of a fitted model's parameters, from a posterior or a bootstrap, to simulate from."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.diffusion.setting import Setting, on_other_draws, with_coefficients
from mfdiffusion.diffusion.specification import Points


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
        """The village under each draw, on random numbers of its own."""
        for number, coefficients in enumerate(self.coefficients):
            moved = on_other_draws(with_coefficients(setting, coefficients), seed, *purpose, number)
            yield moved, {name: float(values[number]) for name, values in self.points.items()}
