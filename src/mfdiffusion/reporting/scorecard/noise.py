"""How far a simulated quantity may move by chance: one rule for each kind."""

import numpy as np

from mfdiffusion.core.arrays import Floats

MULTIPLE = 3


def grid_step(values: Floats, estimate: float) -> float:
    """The wider of the grid's two gaps beside the estimate."""
    axis = np.unique(values)
    position = int(np.searchsorted(axis, estimate))
    gaps = np.diff(axis)[max(position - 1, 0) : position + 1]
    return round(float(gaps.max(initial=0)), 10)


def between_runs(simulation_error: float) -> float:
    """Three standard deviations of the difference between two runs, theirs and ours."""
    return float(MULTIPLE * np.sqrt(2) * simulation_error)


def mean_noise(draws: Floats) -> float:
    return between_runs(draws.std(ddof=1) / np.sqrt(len(draws)))


def standard_error_noise(draws: Floats) -> float:
    """For the standard deviation of these draws, by the delta method."""
    if not np.ptp(draws):
        return 0.0
    return mean_noise((draws - draws.mean()) ** 2) / float(2 * draws.std())


def quantile_noise(draws: Floats, share: float) -> float:
    spread = np.sqrt(share * (1 - share) / len(draws))
    low, high = np.quantile(draws, np.clip([share - spread, share + spread], 0, 1))
    return between_runs((high - low) / 2)
