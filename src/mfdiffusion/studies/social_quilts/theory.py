"""Subgame-perfect networks, transitively critical graphs and social quilts, up to isomorphism."""

from functools import cache
from itertools import combinations, permutations

import networkx as nx
import numpy as np

from mfdiffusion.core.arrays import Array, Ints
from mfdiffusion.core.errors import InputError

# The reach of networkx's atlas of all graphs.
MAX_NODES = 7
# A labelled graph is an integer with one bit for each of these pairs.
_PAIRS = np.array(list(combinations(range(MAX_NODES), 2)))
_BIT = np.zeros((MAX_NODES, MAX_NODES), np.int64)
_BIT[_PAIRS[:, 0], _PAIRS[:, 1]] = _BIT[_PAIRS[:, 1], _PAIRS[:, 0]] = 1 << np.arange(len(_PAIRS))
# Turns a graph's degrees into one number, so that equal ones can be found.
_AS_DIGITS = MAX_NODES ** np.arange(MAX_NODES)


def is_social_quilt(graph: nx.Graph, m: int) -> bool:
    """Whether the graph is a social quilt: a union of cliques of m + 1 nodes, with no longer cycle.

    That holds just when every block, or biconnected component, is one such clique.
    """
    blocks = nx.biconnected_component_edges(graph)
    return all(
        len(links) == m * (m + 1) // 2 and len({node for link in links for node in link}) == m + 1
        for links in blocks
    )


def is_transitively_critical(graph: nx.Graph, m: int) -> bool:
    """Whether the loss of any link may cost each of its ends at least m links.

    What is left must fall to a transitively critical subgraph that no other one beats for everyone.
    The empty graph is critical. Isolated nodes are ignored, and there may be up to seven others.
    """
    linked = nx.convert_node_labels_to_integers(nx.Graph(graph.edges))
    if len(linked) > MAX_NODES:
        raise InputError(f"the graph has {len(linked)} linked nodes; the limit is {MAX_NODES}.")
    return bool(_encode(linked) in _enumerate(m)[1])


def critical_graphs(m: int) -> list[nx.Graph]:
    """A transitively critical graph of each shape, without isolated nodes or the empty graph."""
    return sorted(_enumerate(m)[0], key=lambda graph: (len(graph), graph.number_of_edges()))


def subgame_perfect_graphs(m: int) -> list[nx.Graph]:
    """A graph of each shape in which everyone has at least m links."""
    return [graph for graph, fewest in _atlas() if fewest >= m]


@cache
def _atlas() -> list[tuple[nx.Graph, int]]:
    """Every graph of up to MAX_NODES nodes with its smallest degree, in order of their links."""
    graphs = sorted(nx.graph_atlas_g()[1:], key=nx.Graph.number_of_edges)
    return [(graph, min(degree for _, degree in graph.degree)) for graph in graphs]


@cache
def _enumerate(m: int) -> tuple[list[nx.Graph], Ints]:
    """The critical shapes, and every labelling of them. They are found in order of their links."""
    if m < 2:
        raise InputError(f"m must be at least 2, not {m}.")
    orders = np.array(list(permutations(range(MAX_NODES))))
    shapes, labelled = [], np.zeros(1, np.int64)
    for graph in subgame_perfect_graphs(m):
        if _is_critical(graph, m, labelled):
            first, second = np.array(graph.edges).T
            labelled = np.union1d(labelled, _BIT[orders[:, first], orders[:, second]].sum(axis=1))
            shapes.append(graph)
    return shapes, labelled


def _is_critical(graph: nx.Graph, m: int, smaller: Ints) -> bool:
    """The test of `is_transitively_critical`, given the critical graphs with fewer links."""
    inside = smaller[(smaller & ~_encode(graph)) == 0]
    degrees = _degrees(inside)
    for link in graph.edges:
        without = degrees[(inside & _BIT[link]) == 0]
        options = without[np.unique(without @ _AS_DIGITS, return_index=True)[1]]
        dominated = (options[:, None] <= options).all(axis=2).sum(axis=1) > 1
        if any(options[~dominated, node].min() > graph.degree[node] - m for node in link):
            return False
    return True


def _encode(graph: nx.Graph) -> int:
    """The graph as an integer, with a bit for each link."""
    return int(sum(_BIT[link] for link in graph.edges))


def _degrees(graphs: Ints) -> Array:
    """`[graph, node]`: the degrees in these encoded graphs."""
    return np.bitwise_count(graphs[:, None] & _BIT.sum(axis=1))
