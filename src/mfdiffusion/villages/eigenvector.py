"""Eigenvector centrality for per-village jobs, which take less time than importing scipy does."""

import math

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.villages.graph import Graph

MOST_STEPS = 2_000
SETTLED = 1e-15


def eigenvector_centrality(graph: Graph) -> Floats:
    """The leading eigenvector of a connected graph, with unit Euclidean norm.

    It is found by power iteration on I + A, which unlike A cannot oscillate. The few graphs on
    which that does not settle are left to scipy.
    """
    vector = np.ones(graph.size)
    for _ in range(MOST_STEPS):
        previous = vector
        vector = previous + graph.neighbour_sum(previous)
        vector /= math.sqrt((vector * vector).sum())
        if np.abs(vector - previous).max() < SETTLED:
            return vector

    from mfdiffusion.villages.spectral import leading_eigenpair

    return leading_eigenpair(graph)[1]
