"""The compensating variation S: the income that, after the policy, restores the old utility."""

from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.studies.welfare.demand import Link


@dataclass(frozen=True, eq=False)
class Change:
    """One entry a household: its index before the policy, and the changes in its price and in pi.

    b1 and b0 are the marginal utilities of money with and without the good. Of the interaction
    a, the part a1 works through buying; the data does not identify it.
    """

    index: Floats
    price: Floats
    take_up: Floats
    b1: float
    b0: float
    a: float
    a1: float
    link: Link

    @property
    def if_buying(self) -> Floats:
        """S for a household that buys both before and after."""
        return self.price - self.a1 * self.take_up / self.b1

    @property
    def if_not_buying(self) -> Floats:
        """S for a household that buys neither before nor after."""
        return (self.a - self.a1) * self.take_up / self.b0

    def _between(self, s: Floats) -> Floats:
        """P(S <= s) between those two values, for `s[..., household]`."""
        buying, not_buying = self.if_buying, self.if_not_buying
        # Buying has gained most: s suffices if buying now beats not buying before.
        # Otherwise it suffices if not buying now beats buying before.
        buying_gains = buying <= not_buying
        shift = np.where(buying_gains, self.b1 * (s - buying), self.b0 * (not_buying - s))
        chance = self.link.cdf(self.index + shift)
        return np.where(buying_gains, chance, 1 - chance)

    def _ends(self) -> tuple[Floats, Floats]:
        ends = (self.if_buying, self.if_not_buying)
        return np.minimum(*ends), np.maximum(*ends)

    def cdf(self, s: float) -> Floats:
        """For each household, P(S <= s)."""
        low, high = self._ends()
        return np.where(s < low, 0, np.where(s >= high, 1, self._between(np.full_like(low, s))))

    def mean_gain(self) -> Floats:
        """For each household, -E[S]: the integral of P(S <= s), less the highest S."""
        low, high = self._ends()
        width, buying_gains = high - low, self.if_buying <= self.if_not_buying
        slope = np.where(buying_gains, self.b1, -self.b0)
        integral = self.link.integral
        area = (integral(self.index + slope * width) - integral(self.index)) / slope
        return np.asarray(np.where(buying_gains, area, width - area) - high)
