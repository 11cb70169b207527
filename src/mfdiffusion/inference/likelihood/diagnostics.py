"""Whether chains have converged, after Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021).

Each chain is split into halves, and chains may differ in length. Ranks stand in for the draws, so
that a skewed posterior cannot hide a chain that has gone astray.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from mfdiffusion.core.arrays import Floats

R_HAT_LIMIT = 1.05
TAILS = (0.05, 0.95)


def r_hat(chains: Sequence[Floats]) -> float:
    """Return the ratio of the spread of all draws to the spread within halves of chains.

    It is the worse of two: for the draws, and for their distance from the median.
    """
    halves = _halves(chains)
    median = np.median(np.concatenate(halves))
    folded = [np.abs(half - median) for half in halves]
    return max(_r_hat(_normal_scores(halves)), _r_hat(_normal_scores(folded)))


def effective_size(chains: Sequence[Floats]) -> float:
    """Return the number of independent draws that would say as much of the middle and the tails."""
    return min(bulk_size(chains), tail_size(chains))


def bulk_size(chains: Sequence[Floats]) -> float:
    return _effective_size(_normal_scores(_halves(chains)))


def tail_size(chains: Sequence[Floats]) -> float:
    """Return the lesser effective size of the two tails' quantiles."""
    halves, sizes = _halves(chains), []
    for quantile in np.quantile(np.concatenate(chains), TAILS):
        below = [(half <= quantile).astype(float) for half in halves]
        # A tail that is all one value, as `unheard` can be, has its quantile exactly.
        exact = all(half.all() for half in below)
        sizes.append(sum(map(len, halves)) if exact else _effective_size(below))
    return float(min(sizes))


def stay_apart(chains: Sequence[Floats]) -> bool:
    """Say whether two chains keep to different modes: each lies beyond the other's tail throughout.

    Chains that are merely slow cross each other's ground sooner or later.
    """
    spans = [np.quantile(chain, (0.01, 0.99)) for chain in chains]
    return any(one[1] < other[0] or other[1] < one[0] for one, other in combinations(spans, 2))


def _halves(chains: Sequence[Floats]) -> list[Floats]:
    """A chain of odd length loses its middle draw."""
    return [
        half
        for chain in chains
        for half in (chain[: len(chain) // 2], chain[(len(chain) + 1) // 2 :])
    ]


def _normal_scores(halves: Sequence[Floats]) -> list[Floats]:
    """Replace each draw by the normal quantile of its rank among all. Ties share a mean rank."""
    from scipy.special import ndtri

    _, place, counts = np.unique(np.concatenate(halves), return_inverse=True, return_counts=True)
    ranks = counts.cumsum() - (counts - 1) / 2
    scores = ndtri((ranks - 3 / 8) / (len(place) + 1 / 4))[place]
    return np.split(scores, np.cumsum([len(half) for half in halves])[:-1])


def _variances(halves: Sequence[Floats]) -> tuple[float, float]:
    """Return the variance within the halves, and the estimate of the posterior's from them all."""
    if not any(np.ptp(half) for half in halves):
        return 0.0, 0.0
    draws = sum(map(len, halves))
    squares = float(sum(len(half) * half.var() for half in halves))
    between = float(np.var([half.mean() for half in halves], ddof=1))
    return squares / (draws - len(halves)), squares / draws + between


def _r_hat(halves: Sequence[Floats]) -> float:
    within, total = _variances(halves)
    return float(np.sqrt(total / within)) if within else np.inf


def _effective_size(halves: Sequence[Floats]) -> float:
    """Use Geyer's initial monotone sequence, with the paper's ending and its cap."""
    within, total = _variances(halves)
    if not within:
        return 0.0
    draws = sum(map(len, halves))
    lags = max((min(map(len, halves)) - 1) // 2, 1) * 2
    autocovariance = np.zeros(lags)
    for half in halves:
        spectrum = np.fft.rfft(half - half.mean(), 2 * len(half))
        autocovariance += np.fft.irfft(np.abs(spectrum) ** 2)[:lags] / draws
    autocorrelation = np.append(1, 1 - (within - autocovariance[1:]) / total)
    # Sums of neighbouring lags are positive and falling in truth. Beyond that they are noise.
    pair_sums = autocorrelation.reshape(-1, 2).sum(axis=1)
    end = int(np.append(pair_sums[:-1] <= 0, True).argmax())
    draws_per_independent = 2 * np.minimum.accumulate(pair_sums[:end]).sum() - 1
    draws_per_independent += max(autocorrelation[2 * end], 0)
    return float(draws / max(draws_per_independent, 1 / np.log10(draws)))
