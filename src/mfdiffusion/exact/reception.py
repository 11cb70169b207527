"""The chance that a household hears at its first opportunity, up to three links from a leader."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Ints
from mfdiffusion.networks.graph import Graph, distance_from

MAX_DISTANCE = 3


@dataclass(frozen=True, eq=False)
class Routes:
    """The shortest routes from the leaders.

    `steps[d - 1]` lists (household, neighbour one link closer) at distance d. `forks` lists
    (household, neighbour of a leader, paths between them) for the second formula at distance 3.
    `usable` households have a formula; `no_formula` counts those in range for which neither holds.
    """

    distance: Ints
    usable: Bools
    steps: list[Ints]
    forks: Ints
    no_formula: int


def find_routes(graph: Graph, leader: Bools, max_distance: int = MAX_DISTANCE) -> Routes:
    distance = distance_from(graph, leader)
    in_range = (distance >= 0) & (distance <= max_distance)
    closer = distance[graph.target] == distance[graph.source] - 1
    links = np.column_stack([graph.source, graph.target])[closer]
    parents = np.split(links[:, 1], np.searchsorted(links[:, 0], np.arange(1, graph.size)))
    usable, stepwise, forks = in_range.copy(), in_range.copy(), []
    for household in np.flatnonzero(in_range & (distance == 3)):
        sources = [parents[middle] for middle in parents[household]]
        paths = Counter(np.concatenate(sources).tolist())
        if max(paths.values()) > 1:  # Its neighbours share a source, so they hear together.
            stepwise[household] = False
            usable[household] = all(len(each) == 1 for each in sources)
            forks += [(household, *path) for path in paths.items() if usable[household]]
    links = links[stepwise[links[:, 0]]]
    steps = [links[distance[links[:, 0]] == d] for d in range(1, MAX_DISTANCE + 1)]
    forked = np.array(forks, np.int64).reshape(-1, 3)
    return Routes(distance, usable, steps, forked, int((in_range & ~usable).sum()))


def reception(routes: Routes, q: Array) -> Array:
    """`r[household, value of q]`, and 0 where there is no formula. q may be complex."""
    r = np.zeros((len(routes.distance), len(q)), np.result_type(q, float))
    r[routes.distance == 0] = 1
    for household, closer in (step.T for step in routes.steps):
        _any_of(r, household, q * r[closer])
    household, source, paths = routes.forks.T
    _any_of(r, household, r[source] * (1 - (1 - q**2) ** paths[:, None]))
    return r


def _any_of(r: Array, households: Ints, chances: Array) -> None:
    """Set each household's chance to that of any of its independent chances coming up."""
    starts = np.flatnonzero(np.diff(households, prepend=-1))
    if len(starts):
        r[households[starts]] = 1 - np.multiply.reduceat(1 - chances, starts)
