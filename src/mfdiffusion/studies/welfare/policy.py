"""Demand, welfare and deadweight loss under a means-tested change of price."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.studies.welfare.bednets import Experiment
from mfdiffusion.studies.welfare.demand import PRICE, WEALTH, Demand
from mfdiffusion.studies.welfare.equilibrium import Response
from mfdiffusion.studies.welfare.variation import Change

# Shares of the interaction a that work through buying, as a1. The data does not tell which holds.
SPLITS = (0.0, 0.5, 1.0)


@dataclass(frozen=True)
class Policy:
    """The price moves from `price_before` to `price_after` for wealth up to `wealth_limit`."""

    price_before: float
    price_after: float
    wealth_limit: float


@dataclass(frozen=True, eq=False)
class Market:
    """One village. Of several equilibria, it starts from the lowest, and moves to the nearest."""

    before: Response
    after: Response
    equilibria_before: list[float]
    equilibria_after: list[float]

    @property
    def path(self) -> tuple[float, float]:
        """The take-up at which the village starts, and that at which it ends."""
        start = self.equilibria_before[0]
        return start, self.after.reached_from(start, self.equilibria_after)

    @property
    def paths(self) -> list[tuple[float, float]]:
        """Every pair of an equilibrium before the policy and one after."""
        return list(product(self.equilibria_before, self.equilibria_after))


@dataclass(frozen=True, eq=False)
class Outcome:
    """A policy applied to a fitted demand function. `markets` has an entry for each village.

    `old_index` is each household's index at the old price, without the effect of take-up.
    """

    data: Experiment
    demand: Demand
    policy: Policy
    eligible: Bools
    price_change: Floats
    old_index: Floats
    markets: list[Market]

    @property
    def groups(self) -> dict[str, Bools]:
        everyone = np.ones_like(self.eligible)
        return {"eligible": self.eligible, "others": ~self.eligible, "all": everyone}

    @property
    def observed_index(self) -> Floats:
        """Each household's index, at the price and the village take-up that it met."""
        data, demand = self.data, self.demand
        take_up = (demand.participation * data.village_means(data.purchased))[data.village]
        return demand.rest + demand.coefficients[PRICE] * data.price + demand.interaction * take_up

    def purchases(self) -> dict[str, Floats]:
        """Each household's chance of buying: before, at the new price alone, and after."""
        return {name: self.demand.link.cdf(index) for name, index in self.indices().items()}

    def indices(self) -> dict[str, Floats]:
        """Each household's index: before, at the new price alone, and after."""
        start, end = self._scaled([market.path for market in self.markets])
        new_index = self.old_index + self.demand.coefficients[PRICE] * self.price_change
        cases = {
            "before": (self.old_index, start),
            "price_only": (new_index, start),
            "after": (new_index, end),
        }
        a = self.demand.interaction
        return {name: index + a * take_up for name, (index, take_up) in cases.items()}

    def change(self, split: float, paths: list[tuple[float, float]] | None = None) -> Change:
        """What the policy does to each household, if this share of a works through buying."""
        demand, a = self.demand, self.demand.interaction
        b1 = -demand.coefficients[PRICE]
        b0 = b1 - demand.coefficients[WEALTH]
        if min(b1, b0) <= 0:
            raise EstimationError(
                "welfare is undefined: the estimates give money no positive value."
            )
        if a < 0:
            raise EstimationError(f"the bounds assume an interaction of 0 or more, not {a:.2f}.")
        start, end = self._scaled(paths or [market.path for market in self.markets])
        index = self.old_index + a * start
        return Change(index, self.price_change, end - start, b1, b0, a, split * a, demand.link)

    def welfare(self) -> dict[str, dict[str, float]]:
        """Mean gains, spending and deadweight loss, by group.

        `any_lower` and `any_upper` bound the gain over every pair of equilibria too.
        """
        gains = np.array([self.change(split).mean_gain() for split in SPLITS])
        spending = -self.price_change * self.purchases()["after"]
        others = self._gains_on_other_paths()
        rows = {}
        for group, members in self.groups.items():
            by_split = [_mean(gain, members) for gain in gains]
            lower, upper, cost = min(by_split), max(by_split), _mean(spending, members)
            # Each village may be at its own worst, or best, split and pair of equilibria.
            by_village = np.array(
                [np.bincount(self.data.village, gain * members) for gain in (*gains, *others)]
            )
            count = members.sum() if members.any() else np.nan
            any_lower = by_village.min(axis=0).sum() / count
            any_upper = by_village.max(axis=0).sum() / count
            rows[group] = {
                "gain_lower": lower,
                "gain_symmetric": by_split[1],
                "gain_upper": upper,
                "spending": cost,
                "deadweight_lower": cost - upper,
                "deadweight_symmetric": cost - by_split[1],
                "deadweight_upper": cost - lower,
                "any_lower": any_lower,
                "any_upper": any_upper,
            }
        return rows

    def _gains_on_other_paths(self) -> list[Floats]:
        """Each household's gain at the extreme splits, along every path of its village."""
        most = max(len(market.paths) for market in self.markets)
        if most == 1:
            return []
        gains = []
        for number in range(most):
            paths = [market.paths[number % len(market.paths)] for market in self.markets]
            gains += [self.change(split, paths).mean_gain() for split in (SPLITS[0], SPLITS[-1])]
        return gains

    def _scaled(self, paths: list[tuple[float, float]]) -> Floats:
        """Two rows: each household's village take-up before and after, times participation."""
        return np.asarray((np.array(paths).T * self.demand.participation)[:, self.data.village])


def apply_policy(data: Experiment, demand: Demand, policy: Policy) -> Outcome:
    """Find each village's equilibria before and after the policy."""
    eligible, slope = data.wealth <= policy.wealth_limit, demand.coefficients[PRICE]
    price_change = np.where(eligible, policy.price_after - policy.price_before, 0.0)
    old_index = demand.rest + slope * policy.price_before
    markets = []
    for number, share in enumerate(demand.participation):
        before, after = (
            Response(index[data.village == number], demand.interaction * share, demand.link)
            for index in (old_index, old_index + slope * price_change)
        )
        markets.append(Market(before, after, before.equilibria(), after.equilibria()))
    return Outcome(data, demand, policy, eligible, price_change, old_index, markets)


def limit_for_share(data: Experiment, share: float) -> float:
    """The wealth limit that makes this share of households eligible."""
    return float(np.quantile(data.wealth, share, method="inverted_cdf")) if share else -np.inf


def _mean(values: Array, members: Bools) -> float:
    return float(values[members].mean()) if members.any() else np.nan
