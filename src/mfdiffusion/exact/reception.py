"""The chance that a household hears at its first opportunity, up to three links from a leader."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Ints
from mfdiffusion.networks.graph import Graph, distance_from

MAX_DISTANCE = 3
NO_FORMULA, LEADER = 0, 1


@dataclass(frozen=True, eq=False)
class Routes:
    """The shortest routes from the leaders. Households with the same formula are of one `kind`.

    `steps[d - 1]` lists (kind, kind of a neighbour one link closer) at distance d. `forks` lists
    (kind, kind of a leader's neighbour, paths between them) for the second formula at distance 3.
    `no_formula` counts the households in range for which neither holds.
    """

    distance: Ints
    kind: Ints
    kinds: int
    steps: list[Ints]
    forks: Ints
    no_formula: int

    @property
    def usable(self) -> Bools:
        return np.asarray(self.kind != NO_FORMULA)

    @cached_property
    def starts(self) -> list[Ints]:
        """Where each kind's rows begin, in each of the steps and in the forks."""
        lists = (*self.steps, self.forks)
        return [np.flatnonzero(np.diff(rows[:, 0], prepend=-1)) for rows in lists]


def find_routes(graph: Graph, leader: Bools, max_distance: int = MAX_DISTANCE) -> Routes:
    distance = distance_from(graph, leader)
    closer = distance[graph.target] == distance[graph.source] - 1
    ends = np.searchsorted(graph.source[closer], np.arange(graph.size + 1)).tolist()
    inward = graph.target[closer].tolist()
    parents = [inward[start:stop] for start, stop in pairwise(ends)]
    kind = np.where(distance == 0, LEADER, NO_FORMULA).tolist()
    numbers: dict[Hashable, int] = {"none": NO_FORMULA, "leader": LEADER}
    steps: list[list[tuple[int, ...]]] = [[] for _ in range(MAX_DISTANCE)]
    forks: list[tuple[int, ...]] = []
    for d in range(1, max_distance + 1):
        for household in np.flatnonzero(distance == d).tolist():
            rows, own = steps[d - 1], parents[household]
            formula: list[tuple[int, ...]] = [(kind[parent],) for parent in own]
            paths = Counter(chain.from_iterable(parents[each] for each in own)) if d == 3 else None
            if paths and max(paths.values()) > 1:  # Its neighbours share a source.
                if paths.total() > len(own):  # And one of them has another.
                    continue
                rows, formula = forks, [(kind[source], count) for source, count in paths.items()]
            key = tuple(sorted(formula))
            if key not in numbers:
                numbers[key] = len(numbers)
                rows += [(numbers[key], *part) for part in key]
            kind[household] = numbers[key]
    found = np.array(kind, np.int64)
    return Routes(
        distance,
        found,
        len(numbers),
        [np.array(rows, np.int64).reshape(-1, 2) for rows in steps],
        np.array(forks, np.int64).reshape(-1, 3),
        int(((distance > 0) & (distance <= max_distance) & (found == NO_FORMULA)).sum()),
    )


def reception(routes: Routes, q: Array) -> Array:
    """`r[household, value of q]`, and 0 where there is no formula. q may be complex."""
    return np.asarray(reception_by_kind(routes, q)[routes.kind])


def reception_by_kind(routes: Routes, q: Array) -> Array:
    r = np.zeros((len(q), routes.kinds), np.result_type(q, float))
    r[:, LEADER] = 1
    _, source, paths = routes.forks.T
    for row, value in zip(r, q, strict=True):  # reduceat is far quicker along one dimension.
        for step, starts in zip(routes.steps, routes.starts, strict=False):
            _any_of(row, step, starts, value * row[step[:, 1]])
        through = 1 - (1 - value**2) ** paths
        _any_of(row, routes.forks, routes.starts[-1], row[source] * through)
    return r.T


def _any_of(r: Array, rows: Ints, starts: Ints, chances: Array) -> None:
    """Set each kind's chance to that of any of its independent chances coming up."""
    if len(starts):
        r[rows[:, 0][starts]] = 1 - np.multiply.reduceat(1 - chances, starts)
