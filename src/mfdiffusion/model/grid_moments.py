"""Mean simulated moments at any list of grid points, by the kernel that the model names."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.kernels.draws import make_ranker
from mfdiffusion.model.kernels.endorsement import (
    MAX_VOICES,
    Blocks,
    make_talk,
    simulate_endorsement,
)
from mfdiffusion.model.kernels.histogram import make_histogram
from mfdiffusion.model.kernels.layouts import listening, telling
from mfdiffusion.model.kernels.plane import MAX_LEVELS, Axes, make_axes, make_plane, simulate_plane
from mfdiffusion.model.kernels.sums import Tally
from mfdiffusion.model.prepared import PreparedVillage, by_network, logistic, with_teller_weights
from mfdiffusion.model.specification import (
    MomentSet,
    Points,
    Sweep,
    count_points,
    point_at,
    with_weights_named,
)
from mfdiffusion.model.tally import make_tally, tally_moments
from mfdiffusion.native.lanes import WIDTH, zero_rows

# Gives `totals[point, moment]`: the tally's moments, summed over a number of draws.
GridKernel = Callable[[PreparedVillage, Points, Tally, int], Floats]


def simulate_moments(
    prepared: PreparedVillage, points: Points, moment_sets: Sequence[MomentSet], draws: int
) -> Floats:
    """`means[point, moment]` over the draws, with the sets' moments one after another."""
    return simulate_tally(prepared, points, make_tally(prepared, moment_sets), draws)


def simulate_tally(prepared: PreparedVillage, points: Points, tally: Tally, draws: int) -> Floats:
    """As `simulate_moments`, for a caller that makes a village's tally once and reuses it."""
    model = prepared.model
    model.require_point(points)
    run = _point_by_point if model.grid_kernel is None else GRID_KERNELS[model.grid_kernel]
    # Sets of moments have many moments in common, and each is worked out once.
    formulas = list(map(tuple, tally.formulas.tolist()))
    distinct = list(dict.fromkeys(formulas))
    means = run(prepared, points, tally._replace(formulas=np.array(distinct)), draws) / draws
    if len(distinct) == len(formulas):
        return means
    return means.take([distinct.index(formula) for formula in formulas], axis=1)


def simulate_sweep(prepared: PreparedVillage, sweep: Sweep, points: Points) -> dict[str, Floats]:
    """The columns of a sweep's file for these of its points: the points, and the mean moments."""
    tally, draws = make_tally(prepared, sweep.moment_sets), sweep.options.draws
    names = [name for moments in sweep.moment_sets for name in moments.columns]
    means = simulate_tally(prepared, points, tally, draws)
    columns = points | dict(zip(names, means.T, strict=True))
    for weights in sweep.other_weights:
        means = simulate_tally(with_teller_weights(prepared, weights), points, tally, draws)
        for name, column in zip(names, means.T, strict=True):
            columns[with_weights_named(name, weights)] = column
    return columns


def _point_by_point(prepared: PreparedVillage, points: Points, tally: Tally, draws: int) -> Floats:
    """For a model that has no kernel for grids."""
    totals = np.empty((count_points(points), len(tally.formulas)))
    for row in range(len(totals)):
        takes = simulate_histories(prepared, point_at(points, row), draws).takes
        totals[row] = tally_moments(tally, prepared.graph, takes).sum(axis=0)
    return totals


def _plane(prepared: PreparedVillage, points: Points, tally: Tally, draws: int) -> Floats:
    """One plane of q_n and q_p for each value of rho."""
    values = prepared.model.kernel_values(points, ("q_n", "q_p", "rho"))
    columns = np.empty((3, count_points(points)))
    columns[0], columns[1], columns[2] = values["q_n"], values["q_p"], values["rho"]
    if not prepared.model.has_talk:
        prepared = replace(prepared, first_told=np.ones_like(prepared.first_told), periods=1)
    graph, totals = prepared.graph, np.empty((columns.shape[1], len(tally.formulas)))
    parts = [
        (part.stream, count, telling(network, prepared.first_told), make_plane(network.graph))
        for part, network, count in by_network(prepared, draws)
    ]
    for cover in _covering_planes(columns.tobytes()):
        by_level = zero_rows((cover.levels, len(tally.formulas)), float)
        histogram = make_histogram(graph, tally, cover.lanes, cover.levels)
        for stream, count, layouts, plane in parts:
            simulate_plane(
                graph,
                *layouts,
                prepared.first_told,
                logistic(prepared.index_at(cover.rho)),
                cover.axes,
                prepared.periods,
                stream,
                count,
                tally,
                plane,
                histogram,
                by_level,
            )
        by_cell = by_level.transpose(0, 2, 1).reshape(cover.levels * WIDTH, -1)
        totals[cover.rows] = by_cell.take(cover.cells, axis=0)
    return totals


class _Cover(NamedTuple):
    """One plane, and where the points that it covers lie on it."""

    rho: float
    axes: Axes
    lanes: int
    levels: int
    # The points' rows, and for each its level times WIDTH, plus its lane.
    rows: Ints
    cells: Ints


@lru_cache(maxsize=8)
def _covering_planes(columns: bytes) -> list[_Cover]:
    """For the columns q_n, q_p and rho. Cached, because every village asks about the same ones."""
    q_n, q_p, rho = np.frombuffer(columns).reshape(3, -1)
    covers = []
    # A set, since np.unique without an inverse would import numpy.ma in every job.
    for value in sorted(set(rho.tolist())):
        for rows in _tiles(q_n, q_p, np.flatnonzero(rho == value), WIDTH, MAX_LEVELS):
            lanes, lane_of_row = np.unique(q_n[rows], return_inverse=True)
            levels, level_of_row = np.unique(q_p[rows], return_inverse=True)
            axes = make_axes(tuple(lanes), tuple(levels))
            cells = level_of_row * WIDTH + lane_of_row
            covers.append(_Cover(value, axes, len(lanes), len(levels), rows, cells))
    return covers


def _endorsement(prepared: PreparedVillage, points: Points, tally: Tally, draws: int) -> Floats:
    points = prepared.model.kernel_values(points, ("q_n", "q_p", "lambda"))
    totals = np.empty((count_points(points), len(tally.formulas)))
    most = MAX_VOICES // 2
    for rows in _tiles(points["q_n"], points["q_p"], np.arange(len(totals)), most, most):
        tile = {name: column[rows] for name, column in points.items()}
        totals[rows] = _endorsement_tile(prepared, tile, tally, draws)
    return totals


def _endorsement_tile(
    prepared: PreparedVillage, points: Points, tally: Tally, draws: int
) -> Floats:
    # Lanes that share q_n and q_p spread alike, so a block of them can skip more households.
    order = np.lexsort((points["lambda"], points["q_p"], points["q_n"]))
    # The points of each block, a lane each. The last point is repeated to fill the last block.
    blocks = np.pad(order, (0, -len(order) % WIDTH), mode="edge").reshape(-1, WIDTH)
    rates = np.stack([points["q_n"][blocks], points["q_p"][blocks]], axis=1)
    distinct_rates = np.unique(rates)
    voices = (np.searchsorted(distinct_rates, rates) + 1).astype(np.uint8)
    graph = prepared.graph
    totals = zero_rows((len(blocks), len(tally.formulas)), float)
    for part, network, count in by_network(prepared, draws):
        simulate_endorsement(
            graph,
            *listening(network, prepared.first_told),
            prepared.first_told,
            prepared.index,
            prepared.teller_weight,
            make_ranker(tuple(distinct_rates)),
            Blocks(voices, points["lambda"][blocks]),
            prepared.periods,
            part.stream,
            count,
            tally,
            make_talk(network.graph, tally, prepared.periods),
            totals,
        )
    in_sorted_order = totals.transpose(0, 2, 1).reshape(blocks.size, -1)
    return in_sorted_order[np.argsort(order)]


# A model's record may name one of these as its `grid_kernel`.
GRID_KERNELS: dict[str, GridKernel] = {"plane": _plane, "endorsement": _endorsement}


def _tiles(q_n: Floats, q_p: Floats, rows: Ints, most_q_n: int, most_q_p: int) -> Iterator[Ints]:
    """Split these rows of the points, so that no part has more values of q than a kernel holds."""
    q_n_band = np.unique(q_n[rows], return_inverse=True)[1] // most_q_n
    q_p_band = np.unique(q_p[rows], return_inverse=True)[1] // most_q_p
    tile = q_n_band * (q_p_band.max() + 1) + q_p_band
    for number in sorted(set(tile.tolist())):
        yield rows[tile == number]
