"""Measures that count paths, for all households of a village at once. They use dense matrices."""

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.villages.graph import Graph
from mfdiffusion.villages.spectral import adjacency


def triangles(graph: Graph) -> Ints:
    """For each node, the number of triangles that it is in."""
    matrix = adjacency(graph)
    return np.asarray(((matrix @ matrix) * matrix).sum(axis=1) // 2, np.int64)


def betweenness(graph: Graph) -> Floats:
    """Betweenness centrality, normalised as in networkx.

    This is Brandes's method for all sources at once, with a source in each column.
    """
    matrix, size = adjacency(graph), graph.size
    # The number of shortest paths to each node, and the nodes at distance 0, 1, 2, ...
    paths, rings = np.eye(size), [np.eye(size, dtype=bool)]
    while rings[-1].any():
        arriving = (matrix @ (paths * rings[-1])) * (paths == 0)
        paths += arriving
        rings.append(arriving > 0)
    # From the outside in: each node's share of the shortest paths to the nodes beyond it.
    through = np.zeros((size, size))
    for outer in range(len(rings) - 2, 1, -1):
        shares = rings[outer] * (1 + through) / np.maximum(paths, 1)
        through += rings[outer - 1] * paths * (matrix @ shares)
    return np.asarray(through.sum(axis=1) / max((size - 1) * (size - 2), 1))
