"""Centralities that follow from the adjacency matrix's leading eigenvalue."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import eigsh, spsolve

from mfdiffusion.core.arrays import Floats
from mfdiffusion.villages.graph import Graph

BONACICH_SHARE = 0.8


def adjacency(graph: Graph, strength: Floats | None = None) -> sparse.csr_array:
    """Each edge's entry is its `strength`, or 1."""
    entries = (
        np.ones(len(graph.target)) if strength is None else strength,
        graph.target,
        graph.start,
    )
    return sparse.csr_array(entries, shape=(graph.size, graph.size))


def leading_eigenpair(graph: Graph, strength: Floats | None = None) -> tuple[float, Floats]:
    """The largest eigenvalue, and eigenvector centrality with unit Euclidean norm.

    A link's two ways count with the mean of their strengths.
    """
    if not len(graph.target):
        return 0.0, np.full(graph.size, graph.size**-0.5)
    start = 1 + np.arange(graph.size) / graph.size  # ARPACK would otherwise start at random.
    matrix = adjacency(graph, strength)
    symmetric = matrix if strength is None else (matrix + matrix.T) / 2
    values, vectors = eigsh(symmetric, k=1, which="LA", v0=start)
    return float(values[0]), np.abs(vectors[:, 0])


def diffusion_centrality(graph: Graph, periods: int, strength: Floats | None = None) -> Floats:
    """The sum over t = 1..T of (A / lambda_1)^t 1. Walks follow the edges' `strength`."""
    eigenvalue, _ = leading_eigenpair(graph, strength)
    walks, total = np.ones(graph.size), np.zeros(graph.size)
    for _period in range(periods):
        walks = graph.neighbour_sum(walks, strength) / eigenvalue
        total += walks
    return total


def bonacich_centrality(graph: Graph) -> Floats:
    """The vector (I - 0.8 A / lambda_1)^-1 1, where lambda_1 is A's largest eigenvalue."""
    decay = BONACICH_SHARE / leading_eigenpair(graph)[0]
    system = sparse.eye_array(graph.size) - decay * adjacency(graph)
    return np.asarray(spsolve(system.tocsc(), np.ones(graph.size)))


def second_eigenvalue(graph: Graph, signed: bool = False) -> float:
    """The eigenvalue of second largest magnitude, of a connected graph's row-normalised matrix."""
    scale = 1 / np.sqrt(graph.degree)
    values = np.linalg.eigvalsh(scale[:, None] * adjacency(graph).toarray() * scale)
    second = float(max(values[-2], values[0], key=abs))
    return second if signed else abs(second)
