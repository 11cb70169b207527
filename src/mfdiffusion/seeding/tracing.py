"""Which of many groups of seeds would reach each taker, on the same simulated histories."""

from collections.abc import Sequence

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.model.kernels.draws import cuts_of, offsets
from mfdiffusion.model.models import Point
from mfdiffusion.model.network import Network
from mfdiffusion.model.prepared import PreparedVillage, by_network, logistic
from mfdiffusion.native.lanes import WIDTH
from mfdiffusion.seeding.by_simulation import takers_if_told
from mfdiffusion.seeding.kernels.cover import (
    GROUPS,
    OUTSIDE_BIT,
    ROWS_AT_ONCE,
    Reached,
    Talk,
    add_bit_counts,
    trace_groups,
)

# Rows of 32 bytes that may be held at once for one village.
ROWS_IN_MEMORY = 2_000_000


class Coverage:
    """Traced histories, as the gains of telling the candidates of `trace_each` one by one.

    A row is a taker in one of the histories. Telling a candidate covers the rows that have its
    bit, and a candidate's gain is the number of its rows that are not yet covered.
    """

    def __init__(self, rows: Array, replicates: int) -> None:
        self._rows, self._replicates = rows, replicates
        self._is_uncovered = np.ones(len(rows), bool)
        self._counts = _count_bits(rows, np.arange(len(rows)))

    def gains(self, candidates: Ints) -> Floats:
        """The expected further takers if each candidate alone were told as well."""
        # After every GROUPS candidates, one bit stands for news from outside.
        return np.asarray(self._counts[candidates + candidates // GROUPS] / self._replicates)

    def tell(self, candidate: int) -> None:
        """Count the candidate as told from now on."""
        byte, bit = divmod(candidate + candidate // GROUPS, 8)
        has_bit = (self._rows[:, byte] & (1 << bit)) > 0
        newly_covered = np.flatnonzero(has_bit & self._is_uncovered)
        self._counts -= _count_bits(self._rows, newly_covered)
        self._is_uncovered[newly_covered] = False


def take_up_of(
    prepared: PreparedVillage, groups: Sequence[Ints], point: Point, replicates: int
) -> Floats:
    """The share that takes up when each group of households is told first."""
    size = prepared.graph.size
    if prepared.model.own:
        return (
            np.array([takers_if_told(prepared, group, point, replicates) for group in groups])
            / size
        )
    members = np.concatenate(groups)
    group_of_member = np.arange(len(groups)).repeat([len(group) for group in groups])
    takers = np.zeros(len(groups), np.int64)
    at_once = max(1, ROWS_IN_MEMORY // size)
    for part, network, count in by_network(prepared, replicates):
        for first in range(0, count, at_once):
            some_replicates = range(first, min(first + at_once, count))
            reached = _trace(part, network, point, members, group_of_member, some_replicates)
            by_bit = _count_bits(reached.rows, np.arange(len(reached.rows)))
            takers += by_bit[: len(groups)] + reached.unprompted
    return np.asarray(takers / (replicates * size))


def trace_each(
    prepared: PreparedVillage, point: Point, candidates: Ints, replicates: int
) -> Reached:
    """Trace each candidate as a group of its own, in as many passes as they need."""
    parts = []
    for part, network, count in by_network(prepared, replicates):
        passes = [
            _trace(part, network, point, some, np.arange(len(some)), range(count))
            for some in np.split(candidates, range(GROUPS, len(candidates), GROUPS))
        ]
        # Which takers have a row does not depend on the seeds, so the passes' rows line up.
        parts.append(passes[0]._replace(rows=np.hstack([each.rows for each in passes])))
    return parts[0] if len(parts) == 1 else _end_to_end(parts)


def _end_to_end(parts: Sequence[Reached]) -> Reached:
    firsts = np.cumsum([0, *(len(part.rows) for part in parts[:-1])])
    return Reached(
        rows=np.concatenate([part.rows for part in parts]),
        ends=np.concatenate([first + part.ends for first, part in zip(firsts, parts, strict=True)]),
        unprompted=np.sum([part.unprompted for part in parts], axis=0),
    )


def _trace(
    prepared: PreparedVillage,
    network: Network,
    point: Point,
    members: Ints,
    group_of_member: Ints,
    replicates: range,
) -> Reached:
    """One pass of talk for up to GROUPS groups of households. A group's number is its bit."""
    prepared.model.require_seeding()
    values = prepared.model.kernel_values(point, ("q_n", "q_p", "rho", "outside", "initial"))
    size = prepared.graph.size
    first_bits = np.zeros((size + 1, WIDTH), np.uint8)
    byte, bit = np.divmod(group_of_member, 8)
    np.bitwise_or.at(first_bits, (members, byte), (1 << bit).astype(np.uint8))
    first_bits[size, -1] = OUTSIDE_BIT
    reached = Reached(
        rows=np.empty((len(replicates) * size, WIDTH), np.uint8),
        ends=np.zeros(len(replicates), np.int64),
        unprompted=np.zeros(1, np.int64),
    )
    trace_groups(
        _make_talk(network, values["q_n"], values["q_p"], values["outside"]),
        first_bits,
        logistic(prepared.index_at(values["rho"])),
        float(values["initial"]),
        prepared.periods,
        prepared.stream,
        replicates.start,
        reached,
    )
    return reached._replace(rows=reached.rows[: reached.ends[-1]])


def _make_talk(network: Network, q_n: float, q_p: float, outside: float) -> Talk:
    graph = network.graph
    source, target, chances = graph.source, graph.target, network.chances(q_n, q_p)
    if outside > 0:
        source = np.append(source, np.full(graph.size, graph.size))
        target = np.append(target, np.arange(graph.size))
        chances = np.hstack([chances, np.full((2, graph.size), outside)])
    nodes, offset = graph.size + 1, offsets(np.arange(len(source)))
    return Talk(
        source=source.astype(np.uint32),
        target=target.astype(np.uint32),
        cuts=cuts_of(chances),
        kind=np.zeros(nodes, np.uint8),
        offset=offset,
        edge_cuts=np.zeros_like(offset),
        telling=np.empty(len(offset) // WIDTH, np.uint64),
        bits=np.empty((nodes, WIDTH), np.uint8),
        earlier_bits=np.empty((nodes, WIDTH), np.uint8),
    )


def _count_bits(rows: Array, listed: Ints) -> Ints:
    """For each bit of a row, how many of the listed rows have it."""
    counts = np.zeros(8 * rows.shape[1], np.int64)
    add_bit_counts(rows.view(np.uint64), listed, np.empty(ROWS_AT_ONCE, np.uint64), counts)
    return counts
