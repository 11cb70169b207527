"""A sparse undirected graph, and the few searches that per-village jobs need.

These use numpy alone: importing scipy or networkx takes longer than a village's whole job.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.villages.links import BACK, FORTH, Links
from mfdiffusion.villages.village import Village

UNREACHED = -1
PATHS_IN_MEMORY = 2_000_000


class Graph(NamedTuple):
    """Each link as two edges, one in each direction, sorted by source and then by target.

    The edges that leave node i are those from `start[i]` to `start[i + 1]`.
    """

    start: Ints
    source: Ints
    target: Ints

    @property
    def size(self) -> int:
        return len(self.start) - 1

    @property
    def degree(self) -> Ints:
        return self.start[1:] - self.start[:-1]

    def neighbour_sum(self, values: Floats | Bools, weights: Floats | None = None) -> Floats:
        """For each node, the sum of its neighbours' values, each times any weight of its edge."""
        terms = values[self.target] if weights is None else values[self.target] * weights
        return np.bincount(self.source, terms, self.size).astype(float)


def build_graph(size: int, edges: Ints) -> Graph:
    """The graph on `size` nodes that has a link for each row of `edges`."""
    one, other = edges.astype(np.int64).T
    # With both ends in one number, one sort orders the edges.
    keys = np.concatenate([(one << 32) | other, (other << 32) | one])
    keys.sort()
    source, target = keys >> 32, keys & 0xFFFFFFFF
    return Graph(np.searchsorted(source, np.arange(size + 1)), source, target)


def village_graph(village: Village) -> Graph:
    return build_graph(village.size, village.links.pairs)


def edge_weights(links: Links) -> Floats:
    """`[edge, layer]`, for links that have weights. The edges are those of `build_graph`.

    An edge's weight is that of the way from its source to its target.
    """
    assert links.weights is not None
    one, other = links.pairs.astype(np.int64).T
    order = np.concatenate([(one << 32) | other, (other << 32) | one]).argsort()
    return np.concatenate([links.weights[:, FORTH], links.weights[:, BACK]])[order]


def distance_from(graph: Graph, sources: Bools) -> Ints:
    """For each node, the links to the nearest source, or UNREACHED."""
    distance = np.where(sources, 0, UNREACHED)
    frontier, steps = np.flatnonzero(sources), 0
    while len(frontier):
        steps += 1
        found = _all_neighbours(graph, frontier)
        found = found[distance[found] == UNREACHED]
        # To drop repeats without sorting, each writes its own position, and one of them stays.
        distance[found] = np.arange(len(found))
        frontier = found[distance[found] == np.arange(len(found))]
        distance[frontier] = steps
    return distance


def in_giant(village: Village) -> Bools:
    """Which households are in the largest component. Of equals, that with the lowest row counts."""
    # Each household points at a lower one in its component, until all point at its lowest, the
    # root. `one` and `other` are the roots of the ends of the links that still join two roots.
    root = np.arange(village.size)
    one, other = np.ascontiguousarray(village.links.pairs.T)
    while len(one):
        np.minimum.at(root, np.maximum(one, other), np.minimum(one, other))
        while (root[root] != root).any():
            root = root[root]
        one, other = root[one], root[other]
        apart = one != other
        one, other = one[apart], other[apart]
    return np.asarray(root == np.bincount(root).argmax())


def giant_component(village: Village) -> Village:
    """The village, cut down to the households of its largest component."""
    giant = in_giant(village)
    return village if giant.all() else village.subset(giant)


def connected_part(village: Village) -> Village:
    """The giant component or, if some links are unseen, everyone: those may join the rest to it."""
    return village if village.has_unseen_links else giant_component(village)


def second_neighbours(graph: Graph) -> Iterator[tuple[Ints, Ints]]:
    """Ordered pairs at distance exactly 2, in blocks, so that hubs do not fill the memory."""
    size = graph.size
    block = np.cumsum(graph.neighbour_sum(graph.degree.astype(float)) + size) // PATHS_IN_MEMORY
    for nodes in np.split(np.arange(size), np.flatnonzero(np.diff(block)) + 1):
        links = slice(graph.start[nodes[0]], graph.start[nodes[-1] + 1])
        # The block's pairs are the cells of a matrix, with a row for each of its nodes.
        row_start, middle = (graph.source[links] - nodes[0]) * size, graph.target[links]
        is_second = np.zeros(len(nodes) * size, bool)
        is_second[row_start.repeat(graph.degree[middle]) + _all_neighbours(graph, middle)] = True
        is_second[row_start + middle] = is_second[(nodes - nodes[0]) * size + nodes] = False
        cells = np.flatnonzero(is_second)
        rows = cells // size
        yield nodes[0] + rows, cells - rows * size


def second_neighbour_graph(graph: Graph) -> Graph:
    """The graph that links the nodes which are at distance exactly 2 in this one."""
    source, target = map(np.concatenate, zip(*second_neighbours(graph), strict=True))
    return Graph(source.searchsorted(np.arange(graph.size + 1)), source, target)


def second_neighbour_sum(graph: Graph, values: Floats | Bools) -> Floats:
    """For each node, the sum of the values of the nodes at distance exactly 2."""
    total = np.zeros(graph.size)
    for first, second in second_neighbours(graph):
        total += np.bincount(first, values[second], graph.size)
    return total


def _all_neighbours(graph: Graph, nodes: Ints) -> Ints:
    """The neighbours of the first node, then those of the second, and so on."""
    counts = graph.start[nodes + 1] - graph.start[nodes]
    shift = graph.start[nodes] - (np.cumsum(counts) - counts)
    return graph.target[np.repeat(shift, counts) + np.arange(counts.sum())]
