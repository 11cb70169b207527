"""The published estimator, as more and more of the unseen links are added."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.moments.divergence import Divergence, empirical_moments
from mfdiffusion.inference.moments.estimator import MomentsEstimator, MomentsFit
from mfdiffusion.inference.moments.logit import LeaderLogit
from mfdiffusion.inference.moments.resolution import resolutions
from mfdiffusion.inference.moments.search import search_grid
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import Point
from mfdiffusion.model.prepared import PreparedVillage, on_other_draws
from mfdiffusion.model.specification import Analysis, point_at
from mfdiffusion.villages.completion import count_unseen
from mfdiffusion.villages.village import Village

# The histories of each village behind the non-takers' part, at each rate that is tried.
HISTORIES = 100


def at_share(analysis: Analysis, share: float) -> Analysis:
    return replace(analysis, options=replace(analysis.options, sociability=share))


def fit_at_share(
    estimator: MomentsEstimator, villages: Sequence[Village], logit: LeaderLogit, simulated: Floats
) -> MomentsFit:
    """`simulated[village, point, moment]` has the mean moments on the estimator's grid."""
    analysis = estimator.analysis
    outcome, names = analysis.options.outcome, tuple(village.name for village in villages)
    empirical = np.array(
        [empirical_moments(village, outcome, analysis.moments) for village in villages]
    )
    divergence = Divergence(names, analysis.grid, empirical, simulated - empirical[:, None])
    search = search_grid(divergence, analysis.weighting, estimator.bootstrap_draws, estimator.seed)
    return estimator.finish(villages, logit, divergence, search)


def mean_degree(villages: Sequence[Village], share: float) -> float:
    """Of all households, once that share of the unseen links is added."""
    links = sum(len(village.links) for village in villages) + share * count_unseen(villages)
    return 2 * links / sum(village.size for village in villages)


def estimate_rows(fit: MomentsFit) -> Iterator[dict[str, Any]]:
    """A row for each rate, and one for the non-takers' part. Intervals carry the logit's error."""
    share = fit.options.sociability
    about = {
        "share_added": share,
        "mean_degree": mean_degree(fit.villages, share),
        "cut_by_grid": any(
            e.is_cut for e in resolutions(fit.estimates, fit.grid, fit.options.model)
        ),
    }
    for row in fit.estimates.itertuples():
        ends = {"ci_low": row.ci_low_with_logit, "ci_high": row.ci_high_with_logit}
        yield about | {"parameter": row.parameter, "estimate": row.estimate, **ends}

    # The part rises with q_n / q_p, so the draws at that ratio's ends give its interval.
    points, prepared_villages = fit.draws.points, fit.prepare_own()
    order = np.arctan2(points["q_n"], points["q_p"]).argsort(kind="stable")
    low, high = (point_at(points, order[round(end * (len(order) - 1))]) for end in (0.025, 0.975))
    parts = [
        non_takers_part(prepared_villages, point, fit.seed) for point in (fit.point, low, high)
    ]
    ends = {"ci_low": min(parts), "ci_high": max(parts)}
    yield about | {"parameter": "non_takers_part", "estimate": parts[0], **ends}


def non_takers_part(prepared_villages: Sequence[PreparedVillage], point: Point, seed: int) -> float:
    """The share of all take-up that would be lost if non-takers told nobody.

    That is the working paper's measure of their part in the spread.
    """

    def takers(rates: Point) -> int:
        fresh = (on_other_draws(each, seed, "non-takers") for each in prepared_villages)
        return sum(int(simulate_histories(each, rates, HISTORIES).takes.sum()) for each in fresh)

    return 1 - takers({**point, "q_n": 0.0}) / takers(point) if point["q_n"] else 0.0
