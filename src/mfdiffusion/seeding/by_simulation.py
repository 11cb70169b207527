"""Choosing and scoring seeds by simulating each choice afresh. It is slow, and suits any model."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import Point
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.seeding.strategies import Ranking


def takers_if_told(
    prepared: PreparedVillage, told: Ints | Sequence[int], point: Point, replicates: int
) -> float:
    """The expected takers. Every choice of households meets the same random numbers."""
    first_told = np.zeros(prepared.graph.size, bool)
    first_told[list(told)] = True
    takes = simulate_histories(replace(prepared, first_told=first_told), point, replicates).takes
    return float(takes.sum() / replicates)


def choose_by_simulation(
    cases: Sequence[tuple[PreparedVillage, Point]], candidates: Ints, k: int, replicates: int
) -> Ranking:
    """The greedy choice among these households, on the histories of all the cases together.

    Every gain is counted anew at each step. In a user's model, a household may gain from others'
    being told, so an earlier gain is no upper bound.
    """

    def takers(told: Sequence[int]) -> float:
        return float(np.mean([takers_if_told(each, told, at, replicates) for each, at in cases]))

    chosen: list[int] = []
    totals, left = [takers(chosen)], candidates.tolist()
    for _ in range(min(k, len(candidates))):
        tried: Floats = np.array([takers([*chosen, candidate]) for candidate in left])
        chosen.append(left.pop(tried.argmax()))
        totals.append(tried.max())
    return Ranking(np.array(chosen), np.diff(totals))
