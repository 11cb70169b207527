"""How the estimate moves with the seed."""

from collections.abc import Sequence

import numpy as np

from mfdiffusion.diffusion.setting import Setting
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.criterion import compute_surface
from mfdiffusion.estimation.divergence import Divergence
from mfdiffusion.estimation.fit import prepare


def estimates_by_seed(
    settings: Sequence[Setting], analysis: Analysis, draws: int, seeds: range
) -> list[dict[str, float]]:
    """Each step's estimate, as a run with each of these seeds and this many draws would give it."""
    villages, points = prepare(settings, analysis.moments), analysis.grid.points()
    names = tuple(setting.village.name for setting in settings)
    empirical = np.array([village.empirical for village in villages])
    rows = []
    for seed in seeds:
        values = np.array([village.divergences(points, draws, seed) for village in villages])
        divergence = Divergence(names, analysis.grid, empirical, values)
        surface = compute_surface(divergence, analysis.weighting)
        for step in range(len(surface.criteria)):
            rows.append({"draws": draws, "seed": seed, "step": step + 1, **surface.point(step)})
    return rows
