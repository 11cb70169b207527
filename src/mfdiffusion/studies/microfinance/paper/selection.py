"""Model selection by the bootstrapped difference of criteria."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.studies.microfinance.paper.readings import CODED

# The paper's Table 7 has this pair. The others are ours, and are compared as coded only.
PUBLISHED_PAIR = ("wp_information", "distance")
OTHER_PAIRS = (
    ("wp_information", "single_q"),
    ("wp_information", "endorsement_eigenvector"),
    ("wp_information", "nested"),
    ("endorsement_eigenvector", "endorsement_degree"),
    ("endorsement_eigenvector", "endorsement_equal"),
    ("endorsement_degree", "endorsement_equal"),
)


class Comparison(NamedTuple):
    first: str
    second: str
    reading: str


def compare_models(
    at_estimate: Mapping[str, Mapping[str, Floats]], village_weights: Floats
) -> dict[Comparison, Floats]:
    """The bootstrap's differences, from the divergences at each model's and reading's estimate."""
    comparisons = [Comparison(*PUBLISHED_PAIR, name) for name in at_estimate[PUBLISHED_PAIR[0]]]
    comparisons += [Comparison(*pair, CODED) for pair in OTHER_PAIRS]
    return {
        each: criterion_difference(
            at_estimate[each.first][each.reading],
            at_estimate[each.second][each.reading],
            village_weights,
        )
        for each in comparisons
    }


def criterion_difference(first: Floats, second: Floats, village_weights: Floats) -> Floats:
    """The scaled difference in each draw; negative where the first model fits better.

    `first` and `second` are `divergence[village, moment]` at each model's own estimate.
    """
    villages = len(first)
    criteria = [((village_weights @ each / villages) ** 2).sum(axis=1) for each in (first, second)]
    return np.asarray(np.sqrt(villages - 1) * (criteria[0] - criteria[1]))
