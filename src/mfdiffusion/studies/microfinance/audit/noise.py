"""How the estimate moves with the seed."""

from collections.abc import Mapping, Sequence

import numpy as np

from mfdiffusion.inference.moments.criterion import compute_surface
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.inference.moments.search import with_tallies
from mfdiffusion.model.grid_moments import simulate_tally
from mfdiffusion.model.prepared import PreparedVillage, after_draws, on_other_draws
from mfdiffusion.model.specification import Analysis


def runs_ending_at(
    draws: int, seeds_by_draws: Mapping[int, int], seed: int
) -> dict[int, list[int]]:
    """The seeds whose longest run has this many draws, each with the draws of all its runs.

    Each number of draws gets so many seeds, counting from `seed`.
    """
    runs = {}
    for number in range(seeds_by_draws[draws]):
        lengths = sorted(length for length, seeds in seeds_by_draws.items() if number < seeds)
        if lengths[-1] == draws:
            runs[seed + number] = lengths
    return runs


def estimates_by_seed(
    prepared_villages: Sequence[PreparedVillage],
    analysis: Analysis,
    runs: Mapping[int, Sequence[int]],
) -> list[dict[str, float]]:
    """Each step's estimate, as a run with each seed and each of its numbers of draws would give it.

    Those numbers must rise. A longer run begins with the draws of a shorter one, and reuses them.
    """
    villages, points = with_tallies(prepared_villages, analysis.moments), analysis.grid.points()
    names = tuple(prepared.village.name for prepared in prepared_villages)
    empirical = np.array([village.empirical for village in villages])
    rows = []
    for seed, lengths in runs.items():
        totals = np.zeros((len(villages), analysis.grid.size, analysis.moments.count))
        for done, draws in zip([0, *lengths], lengths, strict=False):
            for total, village in zip(totals, villages, strict=True):
                prepared = after_draws(on_other_draws(village.prepared, seed), done)
                total += (draws - done) * simulate_tally(
                    prepared, points, village.tally, draws - done
                )
            values = totals / draws - empirical[:, None]
            divergence = Divergence(names, analysis.grid, empirical, values)
            surface = compute_surface(divergence, analysis.weighting)
            for step in range(len(surface.criteria)):
                rows.append({"draws": draws, "seed": seed, "step": step + 1, **surface.point(step)})
    return rows
