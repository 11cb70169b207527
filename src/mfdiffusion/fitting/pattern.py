"""A permutation test: do outcomes follow the network at all?"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.seeds import generator
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import count_periods
from mfdiffusion.diffusion.specification import Process

SHUFFLES = 999
LINKS_AT_ONCE = 2_000


class Pattern(NamedTuple):
    """The links between takers or, if `dated`, the sum over links of the gap in dates."""

    dated: bool
    observed: float
    shuffled: float
    p: float


def network_pattern(villages: Sequence[Village], process: Process, seed: int) -> Pattern:
    """Non-leaders' outcomes are shuffled within villages. Those unknown are left out."""
    dated = process.outcome == "adopted" and villages[0].adoption_period is not None
    totals = np.zeros(1 + SHUFFLES, np.int64)
    for whole in villages:
        known = whole.known(process.outcome)
        if dated:
            assert whole.adoption_period is not None
            known &= ~whole.outcome() | (whole.adoption_period > 0)
        village = whole.subset(known)
        values = village.outcome(process.outcome).astype(np.uint8)
        if dated and village.adoption_period is not None:
            never = count_periods(village, process) + 1
            values = np.where(values, village.adoption_period, never).astype(np.uint8)
        tried = values[:, None].repeat(len(totals), axis=1)
        rng = generator(seed, "network pattern", village.name)
        tried[~village.leader, 1:] = rng.permuted(tried[~village.leader, 1:], axis=0)
        for start in range(0, len(village.edges), LINKS_AT_ONCE):
            one, other = tried[village.edges[start : start + LINKS_AT_ONCE].T]
            terms = np.maximum(one, other) - np.minimum(one, other) if dated else one & other
            totals += terms.sum(axis=0, dtype=np.uint32)
    as_extreme = totals <= totals[0] if dated else totals >= totals[0]
    return Pattern(dated, float(totals[0]), float(totals[1:].mean()), float(as_extreme.mean()))
