"""A sparse undirected graph, and the few searches that per-village jobs need.

These use numpy alone: importing scipy or networkx takes longer than a village's whole job.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.data.village import Village

UNREACHED = -1
PATHS_IN_MEMORY = 2_000_000
SMALL = 1_024


class Graph(NamedTuple):
    """Each link in both directions, sorted. Node i's run from `start[i]` to `start[i + 1]`."""

    start: Ints
    source: Ints
    target: Ints

    @property
    def size(self) -> int:
        return len(self.start) - 1

    @property
    def degree(self) -> Ints:
        return self.start[1:] - self.start[:-1]

    def neighbour_sum(self, values: Floats | Bools) -> Floats:
        return np.bincount(self.source, values[self.target], self.size).astype(float)


def build_graph(size: int, edges: Ints) -> Graph:
    one, other = edges.astype(np.int64).T
    keys = np.concatenate([one << 32 | other, other << 32 | one])
    keys.sort()
    source, target = keys >> 32, keys & 0xFFFFFFFF
    return Graph(np.searchsorted(source, np.arange(size + 1)), source, target)


def village_graph(village: Village) -> Graph:
    return build_graph(village.size, village.edges)


def distance_from(graph: Graph, sources: Bools) -> Ints:
    """Links to the nearest source, or UNREACHED."""
    distance = np.where(sources, 0, UNREACHED)
    frontier, steps = np.flatnonzero(sources), 0
    while len(frontier):
        steps += 1
        found = _all_neighbours(graph, frontier)
        found = found[distance[found] == UNREACHED]
        distance[found] = np.arange(len(found))  # Of a node's repeats, one keeps its mark.
        frontier = found[distance[found] == np.arange(len(found))]
        distance[frontier] = steps
    return distance


def in_giant(graph: Graph) -> Bools:
    """The largest component; of equals, the one with the first node."""
    root = np.arange(graph.size)
    while (root[graph.source] != root[graph.target]).any():
        np.minimum.at(root, root[graph.source], root[graph.target])
        while (root[root] != root).any():
            root = root[root]
    return np.asarray(root == np.bincount(root).argmax())


def giant_component(village: Village) -> Village:
    giant = in_giant(village_graph(village))
    return village if giant.all() else village.subset(giant)


def second_neighbours(graph: Graph) -> Iterator[tuple[Ints, Ints]]:
    """Ordered pairs at distance exactly 2, in blocks, so that hubs do not fill the memory."""
    size = graph.size
    block = np.cumsum(graph.neighbour_sum(graph.degree.astype(float))) // PATHS_IN_MEMORY
    for nodes in np.split(np.arange(size), np.flatnonzero(np.diff(block)) + 1):
        links = slice(graph.start[nodes[0]], graph.start[nodes[-1] + 1])
        first, middle = graph.source[links], graph.target[links]
        paths = np.repeat(first, graph.degree[middle]) * size + _all_neighbours(graph, middle)
        closer = np.concatenate([first * size + middle, nodes * size + nodes])
        # The lowest bit sorts a closer pair ahead of its paths. Narrow integers sort faster.
        narrow = np.min_scalar_type(2 * size**2)
        keys = np.concatenate([[0], 2 * closer, 2 * paths + 1]).astype(narrow)
        keys.sort()
        pairs = keys[1:][(keys[1:] - keys[:-1] > 1) & (keys[1:] & 1 == 1)] >> 1
        yield (pairs // size).astype(np.int64), (pairs % size).astype(np.int64)


def second_degree(graph: Graph) -> Floats:
    """The number of nodes at distance exactly 2. A small graph's are quicker to find as bits."""
    if graph.size > SMALL or not graph.degree.all():
        return second_neighbour_sum(graph, np.ones(graph.size))
    near = np.eye(graph.size, -(-graph.size // 64) * 64, dtype=bool)
    near[graph.source, graph.target] = True
    bits = np.packbits(near, axis=1).view(np.uint64)
    within_two = np.bitwise_or.reduceat(bits[graph.target], graph.start[:-1])
    return np.asarray(np.bitwise_count(within_two & ~bits).sum(axis=1), float)


def second_neighbour_sum(graph: Graph, values: Floats | Bools) -> Floats:
    total = np.zeros(graph.size)
    for first, second in second_neighbours(graph):
        total += np.bincount(first, values[second], graph.size)
    return total


def _all_neighbours(graph: Graph, nodes: Ints) -> Ints:
    counts = graph.start[nodes + 1] - graph.start[nodes]
    shift = graph.start[nodes] - (np.cumsum(counts) - counts)
    return graph.target[np.repeat(shift, counts) + np.arange(counts.sum())]
