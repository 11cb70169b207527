"""Model selection by the bootstrapped difference of criteria."""

from collections.abc import Mapping

import numpy as np

from mfdiffusion.core.arrays import Floats

COMPARISONS = (
    ("wp_information", "distance"),
    ("wp_information", "single_q"),
    ("wp_information", "endorsement_eigenvector"),
    ("wp_information", "nested"),
    ("endorsement_eigenvector", "endorsement_degree"),
    ("endorsement_eigenvector", "endorsement_equal"),
    ("endorsement_degree", "endorsement_equal"),
)


def compare_models(
    at_estimate: Mapping[str, Floats], village_weights: Floats
) -> dict[tuple[str, str], Floats]:
    return {
        (a, b): criterion_difference(at_estimate[a], at_estimate[b], village_weights)
        for a, b in COMPARISONS
    }


def criterion_difference(first: Floats, second: Floats, village_weights: Floats) -> Floats:
    """The scaled difference in each draw; negative where the first model fits better.

    `first` and `second` are `divergence[village, moment]` at each model's own estimate.
    """
    villages = len(first)
    criteria = [((village_weights @ each / villages) ** 2).sum(axis=1) for each in (first, second)]
    return np.asarray(np.sqrt(villages - 1) * (criteria[0] - criteria[1]))
