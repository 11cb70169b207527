"""Which of many groups of seeds would reach each taker, on the same simulated histories."""

from collections.abc import Sequence

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.diffusion.kernels.draws import DRAW_VALUES
from mfdiffusion.diffusion.models import Point
from mfdiffusion.diffusion.setting import Setting, logistic
from mfdiffusion.native.lanes import WIDTH
from mfdiffusion.seeding.kernels.cover import (
    GROUPS,
    LAST_BIT,
    ROWS_AT_ONCE,
    Reached,
    Talk,
    cover_greedily,
    trace_groups,
)

# Of 32 bytes, held for one village.
ROWS_IN_MEMORY = 2_000_000


def take_up_of(setting: Setting, groups: Sequence[Ints], point: Point, replicates: int) -> Floats:
    """The share that takes up when each group of households is told first."""
    members = np.concatenate(groups)
    group = np.arange(len(groups)).repeat([len(each) for each in groups])
    takers, step = np.zeros(len(groups), np.int64), max(1, ROWS_IN_MEMORY // setting.graph.size)
    for first in range(0, replicates, step):
        reached = trace(setting, point, members, group, range(replicates)[first : first + step])
        takers += _cover(reached.rows, len(groups), 0)[2][: len(groups)] + reached.unprompted
    return np.asarray(takers / (replicates * setting.graph.size))


def trace_each(setting: Setting, point: Point, candidates: Ints, replicates: int) -> Reached:
    """Each candidate alone. Their rows are for `cover`."""
    parts = [
        trace(setting, point, some, np.arange(len(some)), range(replicates))
        for some in np.split(candidates, range(GROUPS, len(candidates), GROUPS))
    ]
    return parts[0]._replace(rows=np.hstack([part.rows for part in parts]))


def cover(rows: Array, candidates: int, k: int) -> tuple[Ints, Ints]:
    """The numbers of k candidates in greedy order, and the rows that each adds."""
    bits, added, _ = _cover(rows, candidates, k)
    return bits - bits // (GROUPS + 1), added


def trace(setting: Setting, point: Point, members: Ints, group: Ints, replicates: range) -> Reached:
    """`group` has the bit of each of the `members`."""
    setting.model.require_seeding()
    point = setting.model.kernel_values(point, ("q_n", "q_p", "rho", "outside", "initial"))
    size = setting.graph.size
    told = np.zeros((size + 1, WIDTH), np.uint8)
    np.bitwise_or.at(told, (members, group // 8), (1 << group % 8).astype(np.uint8))
    told[size, -1] = LAST_BIT
    rows = np.empty((len(replicates) * size, WIDTH), np.uint8)
    reached = Reached(rows, np.zeros(len(replicates), np.int64), np.zeros(1, np.int64))
    trace_groups(
        _talk(setting, point),
        told,
        logistic(setting.index_at(point["rho"])),
        float(point["initial"]),
        setting.periods,
        setting.stream,
        replicates.start,
        reached,
    )
    return reached._replace(rows=rows[: reached.ends[-1]])


def _talk(setting: Setting, point: Point) -> Talk:
    graph = setting.graph
    hearers = np.arange(graph.size if point["outside"] else 0)
    source = np.append(graph.source, np.full(len(hearers), graph.size)).astype(np.uint32)
    rates = np.array([point[name] for name in ("q_n", "q_p", "outside")])
    return Talk(
        source,
        np.append(graph.target, hearers).astype(np.uint32),
        np.ceil(rates * DRAW_VALUES - 0.5).astype(np.int64),
        np.full(graph.size + 1, 2, np.uint8),
        np.empty(len(source), np.int64),
        np.empty(len(source), np.uint8),
        np.empty(len(source), np.uint32),
        *np.empty((2, graph.size + 1, WIDTH), np.uint8),
    )


def _cover(rows: Array, candidates: int, k: int) -> tuple[Ints, Ints, Ints]:
    """And what each bit would add after those."""
    bits = np.arange(8 * rows.shape[1])
    barred = (bits % (GROUPS + 1) == GROUPS) | (bits - bits // (GROUPS + 1) >= candidates)
    chosen, added, gains = np.zeros(k, np.int64), np.zeros(k, np.int64), np.zeros_like(bits)
    block = np.empty(ROWS_AT_ONCE, np.uint64)
    cover_greedily(rows.view(np.uint64), barred, np.arange(len(rows)), block, gains, chosen, added)
    return chosen, added, gains
