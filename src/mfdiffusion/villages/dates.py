"""Dates of adoption, which may be known for only some takers."""

from collections.abc import Sequence

import numpy as np

from mfdiffusion.core.arrays import Ints
from mfdiffusion.villages.village import Village


def recorded_dates(village: Village, outcome: str) -> Ints:
    """Each household's period of adoption, or 0 for none. Only `adopted` can have dates."""
    if outcome != "adopted" or village.adoption_period is None:
        return np.zeros(village.size, np.int64)
    return village.adoption_period


def has_dates(villages: Sequence[Village], outcome: str) -> bool:
    """Whether any non-leader is dated. Leaders decide in period 1, so their dates add nothing."""
    return any(recorded_dates(village, outcome)[~village.leader].any() for village in villages)


def periods_as_taker(village: Village, outcome: str, periods: int) -> Ints:
    """For how many periods each household has been a taker by the end, which is 0 if it never is.

    So that no taker is dropped, an undated leader counts from period 1, and any other undated taker
    from the median date of the village's non-leaders, or else from the middle period.
    """
    dates = recorded_dates(village, outcome)
    known = dates[(dates > 0) & ~village.leader]
    typical = int(np.median(known)) if len(known) else periods // 2 + 1
    filled = np.select([dates > 0, village.leader], [dates, 1], typical).clip(max=periods)
    return np.where(village.outcome(outcome), periods + 1 - filled, 0)
