"""The non-aggregated and the two-moment estimator. For a given q, p has a closed form."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import special
from scipy.optimize import minimize_scalar

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.errors import EstimationError, InputError
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import count_periods
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.exact.reception import MAX_DISTANCE, Routes, find_routes, reception
from mfdiffusion.networks.graph import build_graph

NON_AGGREGATED = "non_aggregated"
ESTIMATORS = (NON_AGGREGATED, "two_moment")
SEARCH_GRID = np.linspace(0, 1, 21)


@dataclass(frozen=True, eq=False)
class Sample:
    """All villages as one graph. `used` households give a moment; `outcome` is theirs."""

    routes: Routes
    village: Ints
    used: Bools
    outcome: Floats

    def with_periods(self, adoption_period: Array) -> "Sample":
        """Only adoption in the first possible period counts."""
        first_chance = adoption_period == self.routes.distance + 1
        return replace(self, outcome=first_chance[self.used].astype(float))

    def reach(self, q: Array) -> Array:
        return reception(self.routes, q)[self.used]

    @property
    def leader(self) -> Bools:
        return np.asarray(self.routes.distance[self.used] == 0)


@dataclass(frozen=True)
class ExactEstimate:
    """`se_*` are clustered by village. At a `corner`, no error has its usual meaning."""

    estimator: str
    p: float
    q: float
    se_p: float
    se_q: float
    diagonal_se_p: float
    diagonal_se_q: float
    corner: bool
    villages: int
    households: int
    no_formula: int
    out_of_reach: int

    def covers(self, name: str, truth: float, clustered: bool = True) -> bool:
        """Whether the 95% interval holds the true value."""
        error = getattr(self, f"se_{name}" if clustered else f"diagonal_se_{name}")
        width = special.stdtrit(self.villages - 1, 0.975) if clustered else special.ndtri(0.975)
        return bool(abs(getattr(self, name) - truth) <= width * error)


def make_sample(villages: Sequence[Village], max_distance: int = MAX_DISTANCE) -> Sample:
    """Without outcomes yet. A household whose first chance came after the data ends is unused."""
    sizes = [village.size for village in villages]
    starts = np.cumsum([0, *sizes])
    edges = np.concatenate([v.edges + start for v, start in zip(villages, starts, strict=False)])
    leader = np.concatenate([village.leader for village in villages])
    routes = find_routes(build_graph(starts[-1], edges), leader, max_distance)
    periods = np.repeat([count_periods(village, Process(draws=1)) for village in villages], sizes)
    used = routes.usable & (routes.distance < periods)
    if not (used & ~leader).any():
        raise EstimationError("q is not identified: only leaders decide within the data's periods.")
    return Sample(routes, np.repeat(np.arange(len(sizes)), sizes)[used], used, np.zeros(used.sum()))


def observed_sample(villages: Sequence[Village], max_distance: int = MAX_DISTANCE) -> Sample:
    for village in villages:
        if village.adoption_period is None:
            raise InputError(
                f"village {village.name}: the exact estimators need each household's "
                "adoption_period. Final take-up is no substitute: it counts later adopters."
            )
    periods = np.concatenate([np.asarray(village.adoption_period) for village in villages])
    return make_sample(villages, max_distance).with_periods(periods)


def criterion_parts(sample: Sample, estimator: str, q: Floats) -> tuple[float, Floats, Floats]:
    """(a, b, c) for each q, such that the criterion is a - 2 b p + c p^2."""
    y, r = sample.outcome, sample.reach(q)
    if estimator == NON_AGGREGATED:
        return float((y**2).mean()), y @ r / len(y), (r**2).mean(axis=0)
    first, others, reach = (
        y[sample.leader].mean(),
        y[~sample.leader].mean(),
        r[~sample.leader].mean(0),
    )
    return float(first**2 + others**2), first + others * reach, 1 + reach**2


def estimate_exact(sample: Sample, estimator: str) -> ExactEstimate:
    def profile(q: Floats) -> tuple[Floats, Floats]:
        a, b, c = criterion_parts(sample, estimator, q)
        p = (b / c).clip(0, 1)
        return a - 2 * b * p + c * p**2, p

    values = profile(SEARCH_GRID)[0]
    best = int(values.argmin())
    bounds = SEARCH_GRID[np.clip([best - 1, best + 1], 0, len(SEARCH_GRID) - 1)]
    refined = minimize_scalar(
        lambda q: profile(np.array([q]))[0][0], bounds=bounds, options={"xatol": 1e-7}
    )
    q = float(refined.x if refined.fun < values[best] else SEARCH_GRID[best])
    p = float(profile(np.array([q]))[1][0])
    no_formula = sample.routes.no_formula
    return ExactEstimate(
        estimator,
        p,
        q,
        *_errors(sample, estimator, p, q),
        corner=not (0 < p < 1 and 0 < q < 1),
        villages=len(np.unique(sample.village)),
        households=len(sample.outcome),
        no_formula=no_formula,
        out_of_reach=len(sample.used) - len(sample.outcome) - no_formula,
    )


def _errors(
    sample: Sample, estimator: str, p: float, q: float
) -> tuple[float, float, float, float]:
    """Both estimators solve sum z_i (y_i - p r_i) = 0, with different instruments z."""
    step = 1e-20  # r is a polynomial, so a complex step gives its derivative exactly.
    r = sample.reach(np.array([q + step * 1j]))[:, 0]
    mean, slopes = p * r.real, np.column_stack([r.real, p * r.imag / step])
    groups = np.column_stack([sample.leader, ~sample.leader]).astype(float)
    instruments = slopes if estimator == NON_AGGREGATED else groups
    bread = instruments.T @ slopes
    if np.linalg.matrix_rank(bread) < 2:
        return (np.nan,) * 4
    influence = np.linalg.solve(bread, instruments.T)
    by_village = np.array(
        [np.bincount(sample.village, row * (sample.outcome - mean)) for row in influence]
    )
    villages = len(np.unique(sample.village))
    clustered = (by_village**2).sum(axis=1) * (
        villages / (villages - 1) if villages > 1 else np.nan
    )
    diagonal = influence**2 @ (mean * (1 - mean))
    se_p, se_q, diagonal_p, diagonal_q = np.sqrt([*clustered, *diagonal]).tolist()
    return se_p, se_q, diagonal_p, diagonal_q
