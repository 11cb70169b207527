"""The chance that a household hears at its first opportunity, up to three links from a leader."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Ints
from mfdiffusion.villages.graph import Graph, distance_from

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
    """Give each household in range the formula for its chance of hearing, if it has one.

    A household's parents are its neighbours one link closer to the leaders. Up to distance 2 they
    hear independently. At distance 3, two of them may share a parent of their own: see `_forks`.
    """
    distance = distance_from(graph, leader)
    parents = _parents(graph, distance)
    kind = np.where(distance == 0, LEADER, NO_FORMULA).tolist()
    kind_of_formula: dict[Hashable, int] = {"none": NO_FORMULA, "leader": LEADER}
    steps: list[list[tuple[int, ...]]] = [[] for _ in range(MAX_DISTANCE)]
    forks: list[tuple[int, ...]] = []
    for links in range(1, max_distance + 1):
        for household in np.flatnonzero(distance == links).tolist():
            own = parents[household]
            terms: list[tuple[int, ...]]
            paths = _forks(own, parents) if links == 3 else None
            if paths is None:
                rows, terms = steps[links - 1], [(kind[parent],) for parent in own]
            elif paths.total() == len(own):  # Each parent has one parent: the second formula.
                rows, terms = forks, [(kind[source], count) for source, count in paths.items()]
            else:
                continue
            formula = tuple(sorted(terms))
            if formula not in kind_of_formula:
                kind_of_formula[formula] = len(kind_of_formula)
                rows += [(kind_of_formula[formula], *term) for term in formula]
            kind[household] = kind_of_formula[formula]
    found = np.array(kind, np.int64)
    in_range = (distance > 0) & (distance <= max_distance)
    return Routes(
        distance=distance,
        kind=found,
        kinds=len(kind_of_formula),
        steps=[np.array(rows, np.int64).reshape(-1, 2) for rows in steps],
        forks=np.array(forks, np.int64).reshape(-1, 3),
        no_formula=int((in_range & (found == NO_FORMULA)).sum()),
    )


def _parents(graph: Graph, distance: Ints) -> list[list[int]]:
    """For each household, its neighbours that are one link closer to the leaders."""
    leads_closer = distance[graph.target] == distance[graph.source] - 1
    ends = np.searchsorted(graph.source[leads_closer], np.arange(graph.size + 1)).tolist()
    closer = graph.target[leads_closer].tolist()
    return [closer[start:stop] for start, stop in pairwise(ends)]


def _forks(own: list[int], parents: list[list[int]]) -> Counter[int] | None:
    """The paths to a household from each parent of its `own` parents, or None if none has two."""
    paths = Counter(chain.from_iterable(parents[parent] for parent in own))
    return paths if max(paths.values()) > 1 else None


def reception(routes: Routes, q: Array) -> Array:
    """The chance of hearing, as `r[household, value of q]`. It is 0 where there is no formula."""
    return np.asarray(reception_by_kind(routes, q)[routes.kind])


def reception_by_kind(routes: Routes, q: Array) -> Array:
    """The chance of hearing, as `r[kind, value of q]`. q may be complex."""
    r = np.zeros((len(q), routes.kinds), np.result_type(q, float))
    r[:, LEADER] = 1
    _, source, paths = routes.forks.T
    *step_starts, fork_starts = routes.starts
    for by_kind, rate in zip(r, q, strict=True):  # reduceat is far quicker along one dimension.
        for step, starts in zip(routes.steps, step_starts, strict=True):
            _set_to_any_of(by_kind, step, starts, rate * by_kind[step[:, 1]])
        by_some_path = 1 - (1 - rate**2) ** paths
        _set_to_any_of(by_kind, routes.forks, fork_starts, by_kind[source] * by_some_path)
    return r.T


def _set_to_any_of(by_kind: Array, rows: Ints, starts: Ints, chances: Array) -> None:
    """Set each kind's chance to that of any of its rows' independent chances coming up."""
    if len(starts) > 0:
        by_kind[rows[:, 0][starts]] = 1 - np.multiply.reduceat(1 - chances, starts)
