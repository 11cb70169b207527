"""Whether chains have converged, after Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021).

Each chain is split into halves, and chains may differ in length. Each measure is the worse of
two: for the draws, and for their distance from the median, which mirrored draws explore more
slowly.
"""

from collections.abc import Sequence

import numpy as np

from mfdiffusion.core.arrays import Floats

R_HAT_LIMIT = 1.05


def r_hat(chains: Sequence[Floats]) -> float:
    """Return the ratio of the spread of all draws to the spread within halves of chains."""
    return max(map(_r_hat, _ranked_and_folded_halves(chains)))


def effective_size(chains: Sequence[Floats]) -> float:
    """Return the number of independent draws that would say as much as the chains do."""
    return min(map(_effective_size, _ranked_and_folded_halves(chains)))


def _ranked_and_folded_halves(chains: Sequence[Floats]) -> tuple[list[Floats], list[Floats]]:
    """Return the chains' halves, and the same as distances from the median of all."""
    halves = [half for chain in chains for half in np.array_split(chain, 2)]
    median = np.median(np.concatenate(halves))
    return halves, [np.abs(half - median) for half in halves]


def _variances(halves: Sequence[Floats]) -> tuple[float, float]:
    """Return the variance within the halves, and that plus the variance between them."""
    within = float(np.average([half.var() for half in halves], weights=list(map(len, halves))))
    return within, within + float(np.var([half.mean() for half in halves], ddof=1))


def _r_hat(halves: Sequence[Floats]) -> float:
    within, total = _variances(halves)
    return float(np.sqrt(total / within)) if within else np.inf


def _effective_size(halves: Sequence[Floats]) -> float:
    """Use Geyer's initial monotone sequence. The size is never more than the number of draws."""
    within, total = _variances(halves)
    if not within:
        return 0.0
    draws = sum(map(len, halves))
    lags = min(map(len, halves)) // 2 * 2
    autocovariance = np.zeros(lags)
    for half in halves:
        spectrum = np.fft.rfft(half - half.mean(), 2 * len(half))
        autocovariance += np.fft.irfft(np.abs(spectrum) ** 2)[:lags] / draws
    autocorrelation = 1 - (within - autocovariance) / total
    # Sums of neighbouring lags are positive and falling in truth. Beyond that they are noise.
    pair_sums = autocorrelation.reshape(-1, 2).sum(axis=1)
    draws_per_independent = 2 * np.minimum.accumulate(pair_sums).clip(0).sum() - 1
    return float(draws / max(1, draws_per_independent))
