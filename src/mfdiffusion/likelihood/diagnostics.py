"""Whether chains have converged, after Vehtari, Gelman, Simpson, Carpenter and Buerkner (2021).

Chains may differ in length. Each measure is the worse of two: for the draws, and for their
distance from the median, which mirrored draws explore more slowly.
"""

from collections.abc import Sequence

import numpy as np

from mfdiffusion.core.arrays import Floats

R_HAT_LIMIT = 1.05


def r_hat(chains: Sequence[Floats]) -> float:
    variances = (_variances(halves) for halves in _views(chains))
    return max(float(np.sqrt(total / within)) if within else np.inf for within, total in variances)


def effective_size(chains: Sequence[Floats]) -> float:
    return min(map(_effective_size, _views(chains)))


def _views(chains: Sequence[Floats]) -> list[list[Floats]]:
    halves = [half for chain in chains for half in np.array_split(chain, 2)]
    median = np.median(np.concatenate(halves))
    return [halves, [np.abs(half - median) for half in halves]]


def _variances(halves: Sequence[Floats]) -> tuple[float, float]:
    """Within the halves, and that plus the variance between them."""
    within = float(np.average([half.var() for half in halves], weights=list(map(len, halves))))
    return within, within + float(np.var([half.mean() for half in halves], ddof=1))


def _effective_size(halves: Sequence[Floats]) -> float:
    """By Geyer's initial monotone sequence, and never more than the number of draws."""
    within, total = _variances(halves)
    draws, lags = sum(map(len, halves)), min(map(len, halves)) // 2 * 2
    if not within:
        return 0.0
    covariance = np.zeros(lags)
    for half in halves:
        spectrum = np.fft.rfft(half - half.mean(), 2 * len(half))
        covariance += np.fft.irfft(np.abs(spectrum) ** 2)[:lags] / draws
    pairs = (1 - (within - covariance) / total).reshape(-1, 2).sum(axis=1)
    return float(draws / max(1, 2 * np.minimum.accumulate(pairs).clip(0).sum() - 1))
