"""A permutation test: do outcomes follow the network at all?"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.seeds import generator
from mfdiffusion.model.prepared import count_periods
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.dates import has_dates, periods_as_taker
from mfdiffusion.villages.village import Village

SHUFFLES = 999
LINKS_AT_ONCE = 2_000


class Statistic(NamedTuple):
    """Its value in the data, and its mean over the shuffles."""

    observed: float
    shuffled: float


class Pattern(NamedTuple):
    """`links` counts the links between two takers. `gaps` sums, over all links, the gap between the
    two ends' dates, with never as the period after the last. It is None without dates."""

    links: Statistic
    gaps: Statistic | None
    p: float


def network_pattern(villages: Sequence[Village], options: SimulationOptions, seed: int) -> Pattern:
    """Test whether linked households are more alike than their numbers of links would make them.

    Outcomes are shuffled, with their dates, among the non-leaders of a village who have the same
    degree. Households with an unknown outcome are left out. With dates, each shuffle is judged by
    the more extreme of the two statistics, so that one p allows for having tried both.
    """
    dated = has_dates(villages, options.outcome)
    # The first entry is of the data, and each other of one shuffle.
    links, gaps = np.zeros((2, 1 + SHUFFLES), np.int64)
    for village in villages:
        tried = _with_shuffles(village, options, seed)
        edges = village.links.pairs[village.known(options.outcome)[village.links.pairs].all(axis=1)]
        for start in range(0, len(edges), LINKS_AT_ONCE):
            one, other = tried[edges[start : start + LINKS_AT_ONCE].T]
            shorter = np.minimum(one, other)
            links += (shorter > 0).sum(axis=0, dtype=np.uint32)
            if dated:
                gaps += (np.maximum(one, other) - shorter).sum(axis=0, dtype=np.uint32)
    likeness = _standardised(links)
    if dated:
        likeness = np.maximum(likeness, -_standardised(gaps))
    p = float((likeness >= likeness[0]).mean())
    return Pattern(_statistic(links), _statistic(gaps) if dated else None, p)


def _with_shuffles(village: Village, options: SimulationOptions, seed: int) -> Array:
    """Each household's periods as a taker: a column for the data, and then one for each shuffle."""
    observed = periods_as_taker(village, options.outcome, count_periods(village, options))
    tried = observed.astype(np.uint8)[:, None].repeat(1 + SHUFFLES, axis=1)
    movable = ~village.leader & village.known(options.outcome)
    degrees = village.degree
    rng = generator(seed, "network pattern", village.name)
    for degree in np.unique(degrees[movable]):
        rows = np.flatnonzero(movable & (degrees == degree))
        tried[rows, 1:] = rng.permuted(tried[rows, 1:], axis=0)
    return tried


def _standardised(totals: Array) -> Floats:
    return np.asarray((totals - totals.mean()) / (totals.std() or 1))


def _statistic(totals: Array) -> Statistic:
    return Statistic(float(totals[0]), float(totals[1:].mean()))
