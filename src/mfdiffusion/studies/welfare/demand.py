"""A fitted demand function: q = F(rest + c1 price + a pi)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Floats

PRICE, WEALTH, TAKE_UP = "price", "wealth", "village take-up"


def normal_density(x: Floats) -> Floats:
    return np.asarray(np.exp(-0.5 * x * x) / np.sqrt(2 * np.pi))


@dataclass(frozen=True, eq=False)
class Link:
    """A distribution function F, with its antiderivative and the bound on its slope.

    `support` is the range of the index in which F is known.
    """

    cdf: Callable[[Floats], Floats]
    integral: Callable[[Floats], Floats]
    steepest: float
    support: tuple[float, float] = (float("-inf"), float("inf"))


@dataclass(frozen=True, eq=False)
class Demand:
    """A fitted specification. `rest` is each household's index without price and take-up.

    `participation` is the share of each village that is in the experiment. It scales the village's
    take-up, pi.
    """

    coefficients: dict[str, float]
    errors: dict[str, float]
    rest: Floats
    participation: Floats
    link: Link
    remark: str = ""

    @property
    def interaction(self) -> float:
        """The coefficient a of village take-up, which is 0 in a model without it."""
        return self.coefficients.get(TAKE_UP, 0.0)

    @property
    def is_contraction(self) -> bool:
        """Whether demand responds so weakly to take-up that each village has one equilibrium."""
        return bool(abs(self.interaction) * self.participation.max() * self.link.steepest < 1)
