"""Mean simulated moments at any list of grid points, by the kernel that suits the model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.diffusion.kernels.draws import make_ranker
from mfdiffusion.diffusion.kernels.endorsement import (
    MAX_VOICES,
    Blocks,
    make_talk,
    simulate_endorsement,
)
from mfdiffusion.diffusion.kernels.listening import listening
from mfdiffusion.diffusion.kernels.plane import MAX_LEVELS, make_plane, simulate_plane
from mfdiffusion.diffusion.kernels.sums import Tally
from mfdiffusion.diffusion.setting import Setting, logistic
from mfdiffusion.diffusion.specification import MomentSet, Points, count_points
from mfdiffusion.diffusion.tally import make_tally
from mfdiffusion.native.lanes import WIDTH


def simulate_moments(
    setting: Setting, points: Points, moment_sets: Sequence[MomentSet], draws: int
) -> Floats:
    """One row a point, and one column a moment."""
    return simulate_tally(setting, points, make_tally(setting, moment_sets), draws)


def simulate_tally(setting: Setting, points: Points, tally: Tally, draws: int) -> Floats:
    count = count_points(points)
    if "q_n" not in points:  # The distance model: nobody talks, and everybody decides.
        setting = replace(setting, first_told=np.ones_like(setting.first_told), periods=1)
        points = {"q_n": np.zeros(count), "q_p": np.zeros(count), **points}
    totals = np.empty((count, len(tally.formulas)))
    rho = points.get("rho", np.zeros(count))
    for value in _ranked(rho)[0]:
        shifted = replace(setting, index=setting.index + value * setting.taker_distance)
        chosen = np.flatnonzero(rho == value)
        if "lambda" in points:
            widths, run = (MAX_VOICES // 2, MAX_VOICES // 2), _endorsement
        else:
            widths, run = (WIDTH, MAX_LEVELS), _plane
        for tile in _tiles(points, chosen, *widths):
            part = {name: values[tile] for name, values in points.items()}
            totals[tile] = run(shifted, part, tally, draws)
    return totals / draws


def _tiles(points: Points, chosen: Ints, most_q_n: int, most_q_p: int) -> Iterator[Ints]:
    """Split the points so that no part has more values of q than a kernel's bytes can hold."""
    row = _ranked(points["q_n"][chosen])[1] // most_q_n
    column = _ranked(points["q_p"][chosen])[1] // most_q_p
    tile = row * (column.max() + 1) + column
    return (chosen[tile == number] for number in np.flatnonzero(np.bincount(tile)))


def _ranked(values: Floats) -> tuple[Floats, Ints]:
    """The distinct values, and each one's place among them."""
    return _ranked_once(values.astype(float).tobytes())


@lru_cache(maxsize=8)
def _ranked_once(values: bytes) -> tuple[Floats, Ints]:
    """Every village of a sweep asks about the same axes."""
    return np.unique(np.frombuffer(values), return_inverse=True)


def _plane(setting: Setting, points: Points, tally: Tally, draws: int) -> Floats:
    q_n, lane = _ranked(points["q_n"])
    q_p, level = _ranked(points["q_p"])
    graph, totals = setting.graph, np.zeros((len(q_p), len(tally.formulas), WIDTH))
    simulate_plane(
        graph,
        *listening(graph, setting.first_told),
        setting.first_told,
        logistic(setting.index),
        make_ranker(tuple(q_n), tuple(q_p)),
        len(q_n),
        setting.periods,
        setting.stream,
        draws,
        tally,
        make_plane(graph, tally, len(q_p)),
        totals,
    )
    return totals[level, :, lane]


def _endorsement(setting: Setting, points: Points, tally: Tally, draws: int) -> Floats:
    # Lanes that share q_n and q_p spread alike, so a block can skip more households.
    order = np.lexsort((points["lambda"], points["q_p"], points["q_n"]))
    blocks = np.pad(order, (0, -len(order) % WIDTH), mode="edge").reshape(-1, WIDTH)
    both = np.stack([points["q_n"][blocks], points["q_p"][blocks]], axis=1)
    values = np.unique(both)
    graph = setting.graph
    totals = np.zeros((len(blocks), len(tally.formulas), WIDTH))
    simulate_endorsement(
        graph,
        *listening(graph, setting.first_told),
        setting.first_told,
        setting.index,
        setting.teller_weight,
        make_ranker(tuple(values)),
        Blocks((np.searchsorted(values, both) + 1).astype(np.uint8), points["lambda"][blocks]),
        setting.periods,
        setting.stream,
        draws,
        tally,
        make_talk(graph, tally, setting.periods),
        totals,
    )
    by_point = totals.transpose(0, 2, 1).reshape(blocks.size, -1)
    return by_point[np.argsort(order)]
