"""How the estimate moves with the seed."""

from collections.abc import Sequence

from mfdiffusion.diffusion.setting import Setting, on_other_draws
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.criterion import compute_surface
from mfdiffusion.estimation.fit import simulate_divergences


def estimates_by_seed(
    settings: Sequence[Setting], analysis: Analysis, draws: int, seeds: range
) -> list[dict[str, float]]:
    """Each step's estimate, as a run with each of these seeds and this many draws would give it."""
    rows = []
    for seed in seeds:
        seeded = [on_other_draws(each, seed) for each in settings]
        (divergence,) = simulate_divergences(seeded, analysis.grid, [analysis.moments], draws)
        surface = compute_surface(divergence, analysis.weighting)
        for step in range(len(surface.criteria)):
            rows.append({"draws": draws, "seed": seed, "step": step + 1, **surface.point(step)})
    return rows
