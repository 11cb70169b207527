"""The non-aggregated, two-moment and weighted estimators. Each is a search over q alone.

A household hears at its first opportunity with chance r(q), and then adopts with chance p. So its
outcome, adoption in that period, has the mean p r(q).
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from scipy import special
from scipy.optimize import minimize_scalar

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.errors import EstimationError, InputError
from mfdiffusion.inference.exact.reception import (
    LEADER,
    MAX_DISTANCE,
    Routes,
    find_routes,
    reception_by_kind,
)
from mfdiffusion.model.prepared import count_periods
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.graph import build_graph
from mfdiffusion.villages.village import Village, require_complete

NON_AGGREGATED, TWO_MOMENT, WEIGHTED = "non_aggregated", "two_moment", "weighted"
ALL_ESTIMATORS = (NON_AGGREGATED, TWO_MOMENT, WEIGHTED)
# Those that the paper computes.
ESTIMATORS = (NON_AGGREGATED, TWO_MOMENT)
# At a corner, the model gives some outcomes no variance at all.
MIN_VARIANCE = 1e-9
NEARLY_ONE = 1 - 1e-12
SEARCH_GRID = np.linspace(0, 1, 21)


@dataclass(frozen=True, eq=False)
class Sample:
    """All villages as one graph.

    `used` marks the households that give a moment. `village` and `outcome` have an entry for each
    of those. `grids` keeps what `reach_by_kind` has worked out.
    """

    routes: Routes
    village: Ints
    used: Bools
    outcome: Floats
    grids: dict[bytes, Floats] = field(default_factory=dict, repr=False)

    def with_periods(self, adoption_period: Array) -> "Sample":
        """The sample with outcomes: whether each adopted in its first possible period."""
        first_chance = adoption_period == self.routes.distance + 1
        return replace(self, outcome=first_chance[self.used].astype(float))

    def reach(self, q: Array) -> Array:
        """The chance of hearing, as `r[used household, value of q]`."""
        return np.asarray(self.reach_by_kind(q)[self.routes.kind[self.used]])

    def reach_by_kind(self, q: Array) -> Array:
        """`r[kind, value of q]`. A grid's is kept, as it serves every estimator and outcome."""
        if len(q) == 1:
            return reception_by_kind(self.routes, q)
        if q.tobytes() not in self.grids:
            self.grids[q.tobytes()] = reception_by_kind(self.routes, q)
        return self.grids[q.tobytes()]

    @cached_property
    def tally(self) -> tuple[Ints, Floats]:
        """The households and the takers of each kind, which are all that a criterion needs."""
        kind, kinds = self.routes.kind[self.used], self.routes.kinds
        households = np.bincount(kind, minlength=kinds)
        takers = np.bincount(kind, self.outcome, kinds).astype(float)
        return households, takers

    @cached_property
    def leader(self) -> Bools:
        return np.asarray(self.routes.distance[self.used] == 0)


@dataclass(frozen=True)
class ExactEstimate:
    """One estimator's result. At a `corner`, no error has its usual meaning.

    `se_p` and `se_q` are clustered by village. The diagonal errors take outcomes as independent.
    """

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
        if clustered:
            margin = special.stdtrit(self.villages - 1, 0.975) * getattr(self, f"se_{name}")
        else:
            margin = special.ndtri(0.975) * getattr(self, f"diagonal_se_{name}")
        return bool(abs(getattr(self, name) - truth) <= margin)


def make_sample(villages: Sequence[Village], max_distance: int = MAX_DISTANCE) -> Sample:
    """A sample without outcomes, less those whose first chance came after the data ends."""
    sizes = [village.size for village in villages]
    starts = np.cumsum([0, *sizes])
    edges = np.concatenate(
        [v.links.pairs + start for v, start in zip(villages, starts, strict=False)]
    )
    leader = np.concatenate([village.leader for village in villages])
    routes = find_routes(build_graph(starts[-1], edges), leader, max_distance)
    periods = np.repeat(
        [count_periods(village, SimulationOptions(draws=1)) for village in villages], sizes
    )
    used = routes.usable & (routes.distance < periods)
    if not (used & ~leader).any():
        raise EstimationError("q is not identified: only leaders decide within the data's periods.")
    return Sample(routes, np.repeat(np.arange(len(sizes)), sizes)[used], used, np.zeros(used.sum()))


def observed_sample(villages: Sequence[Village], max_distance: int = MAX_DISTANCE) -> Sample:
    """The sample with the villages' own periods of adoption, which every taker must have."""
    require_complete(villages)
    for village in villages:
        if village.adoption_period is None:
            raise InputError(
                f"village {village.name}: the exact estimators need each household's "
                "adoption_period. Final take-up is no substitute: it counts later adopters."
            )
        if (undated := village.outcome() & (village.adoption_period == 0)).any():
            raise InputError(
                f"village {village.name}: household {village.households[undated][0]} took up but "
                "has no adoption_period, which the exact estimators need."
            )
    periods = np.concatenate([np.asarray(village.adoption_period) for village in villages])
    return make_sample(villages, max_distance).with_periods(periods)


def criterion_parts(sample: Sample, estimator: str, q: Floats) -> tuple[float, Floats, Floats]:
    """(a, b, c) for each q, such that the criterion is a - 2 b p + c p^2."""
    (households, takers), r = sample.tally, sample.reach_by_kind(q)
    size = len(sample.outcome)
    if estimator == NON_AGGREGATED:
        return float(takers.sum() / size), takers @ r / size, households @ r**2 / size
    leaders = households[LEADER]
    # The two moments are the mean outcomes of the leaders and of the others.
    of_leaders = takers[LEADER] / leaders
    of_others = (takers.sum() - takers[LEADER]) / (size - leaders)
    mean_reach = (households @ r - leaders) / (size - leaders)
    a = float(of_leaders**2 + of_others**2)
    return a, of_leaders + of_others * mean_reach, 1 + mean_reach**2


def profile(sample: Sample, estimator: str, q: Floats) -> tuple[Floats, Floats]:
    """For each q, the least criterion and the p that gives it."""
    if estimator == WEIGHTED:
        return _weighted_profile(sample, q)
    a, b, c = criterion_parts(sample, estimator, q)
    p = (b / c).clip(0, 1)
    return a - 2 * b * p + c * p**2, p


def _weighted_profile(sample: Sample, q: Floats) -> tuple[Floats, Floats]:
    """`profile` for the weighted estimator, whose criterion is minus a log likelihood.

    Weights of one over the model's variance at the estimate itself (section 4.4) give the
    first-order conditions of a sum of Bernoulli log likelihoods.
    """
    (households, takers), r = sample.tally, sample.reach_by_kind(q)
    non_takers, all_takers = households - takers, takers.sum()
    if all_takers == 0:
        return np.zeros(len(q)), np.zeros(len(q))
    # At the best p, the non-takers' odds p r / (1 - p r) sum to the number of takers. Newton's
    # method starts above that p, and falls to it.
    start = all_takers / np.maximum(non_takers @ r, all_takers + non_takers[LEADER])
    p = np.minimum(start, NEARLY_ONE)
    for _step in range(100):
        inverse = 1 / (1 - p * r)
        odds_over_p = r * inverse
        excess = p * (non_takers @ odds_over_p) - all_takers
        slope = np.maximum(non_takers @ (odds_over_p * inverse), 1e-100)
        previous, p = p, np.minimum(p - excess / slope, NEARLY_ONE)
        if (np.abs(p - previous) < 1e-6 * (1 - p)).all():
            break
    loss = -takers @ np.log(np.maximum(p * r, 1e-300)) - non_takers @ np.log1p(-p * r)
    return loss, np.where(p < NEARLY_ONE, p, 1)


def estimate_exact(sample: Sample, estimator: str) -> ExactEstimate:
    """Find the best q on a coarse grid, and then search between its two neighbours."""

    def at(q: float) -> tuple[float, float]:
        criterion, p = profile(sample, estimator, np.array([q]))
        return criterion[0], float(p[0])

    on_grid, _ = profile(sample, estimator, SEARCH_GRID)
    best = int(on_grid.argmin())
    bounds = SEARCH_GRID[np.clip([best - 1, best + 1], 0, len(SEARCH_GRID) - 1)]
    refined = minimize_scalar(lambda q: at(q)[0], bounds=bounds, options={"xatol": 1e-7})
    q = float(refined.x if refined.fun < on_grid[best] else SEARCH_GRID[best])
    _, p = at(q)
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
    """The sandwich errors of p and q: clustered by village, and then with independent outcomes.

    All the estimators solve sum z_i (y_i - p r_i) = 0, with different instruments z.
    """
    step = 1e-20  # r is a polynomial, so a complex step gives its derivative exactly.
    r = sample.reach(np.array([q + step * 1j]))[:, 0]
    mean = p * r.real
    variance = mean * (1 - mean)
    slopes = np.column_stack([r.real, p * r.imag / step])
    if estimator == TWO_MOMENT:
        instruments = np.column_stack([sample.leader, ~sample.leader]).astype(float)
    elif estimator == WEIGHTED:
        instruments = slopes / np.maximum(variance, MIN_VARIANCE)[:, None]
    else:
        instruments = slopes
    jacobian = instruments.T @ slopes
    if np.linalg.matrix_rank(jacobian) < 2:
        return (np.nan,) * 4

    influence = np.linalg.solve(jacobian, instruments.T)
    residuals = sample.outcome - mean
    by_village = np.array([np.bincount(sample.village, row * residuals) for row in influence])
    villages = len(np.unique(sample.village))
    correction = villages / (villages - 1) if villages > 1 else np.nan
    clustered = (by_village**2).sum(axis=1) * correction
    diagonal = influence**2 @ variance
    se_p, se_q, diagonal_p, diagonal_q = np.sqrt([*clustered, *diagonal]).tolist()
    return se_p, se_q, diagonal_p, diagonal_q
