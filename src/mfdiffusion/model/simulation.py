"""Simulated histories of a village in full: who heard when, from whom, and who took up."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.model.history import after_seeds_decide, simulate_tellings
from mfdiffusion.model.models import Point
from mfdiffusion.model.own_histories import NOBODY, run_own_model
from mfdiffusion.model.prepared import PreparedVillage, after_draws
from mfdiffusion.model.tastes import smoothing_of, taste_scale, with_tastes

# Draws times edges that are simulated in one call.
TELLINGS_IN_MEMORY = 20_000_000


class FullHistories(NamedTuple):
    """Arrays of `[draw, household]`.

    `period` is the one in which a household decided, or 0 if it did not hear in time. `told_by` is
    the row of the household that told it, or NOBODY.
    """

    period: Array
    adopted: Bools
    told_by: Ints


def simulate_in_full(prepared: PreparedVillage, point: Point, draws: int) -> FullHistories:
    """The first draws are the same however many follow."""
    prepared.model.require_point(point)
    if prepared.model.own:
        period, adopted, told_by = run_own_model(prepared.model.own, prepared, point, draws)
    else:
        rng = generator(int(prepared.stream), "tellers")
        parts = [_with_tellers(*batch, rng) for batch in _batches(prepared, point, draws)]
        period, adopted, told_by = map(np.concatenate, zip(*parts, strict=True))
    heard = (period > 0) & (period <= prepared.periods)
    return FullHistories(period * heard, adopted, np.where(heard, told_by, NOBODY))


def _batches(
    prepared: PreparedVillage, point: Point, draws: int
) -> Iterator[tuple[PreparedVillage, Point, int]]:
    """Runs of draws that one call can simulate. Some models set each draw up afresh."""
    model, graph = prepared.model, prepared.graph
    if model.has_tastes:
        scale, smoothing = taste_scale(prepared.village), smoothing_of(prepared.village)
        for draw in range(draws):
            yield *with_tastes(after_draws(prepared, draw), point, scale, smoothing), 1
    elif model.uses_taker_distance:
        for draw in range(draws):
            yield after_seeds_decide(after_draws(prepared, draw)), point, 1
    else:
        at_once = max(1, TELLINGS_IN_MEMORY // max(len(graph.target), 1))
        if len(prepared.networks) > 1:  # Then a draw's network follows from its own stream.
            at_once = 1
        for first in range(0, draws, at_once):
            yield after_draws(prepared, first), point, min(at_once, draws - first)


def _with_tellers(
    prepared: PreparedVillage, point: Point, draws: int, rng: "np.random.Generator"
) -> FullHistories:
    """Of several who told a household in the same round, one is named at random."""
    (period, adopted), tellings = simulate_tellings(prepared, point, draws)
    draw, teller, hearer = tellings[rng.random(len(tellings)).argsort()].T
    cells, first = np.unique(draw * prepared.graph.size + hearer, return_index=True)
    told_by = np.full(period.size, NOBODY)
    told_by[cells] = teller[first]
    return FullHistories(period, adopted, told_by.reshape(period.shape))
