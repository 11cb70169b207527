"""The networks that can sustain favors, in Jackson, Rodriguez-Barraquer and Tan (2012)."""

import networkx as nx

from mfdiffusion.studies.social_quilts import theory


def is_social_quilt(graph: nx.Graph, m: int) -> bool:
    """Whether a network is a social quilt: cliques of m + 1 nodes, joined as a tree.

    Two cliques may share one node, and no cycle may pass through more than m + 1 nodes.

    Parameters
    ----------
    graph : networkx.Graph
        Of any size. Nodes without links play no part.
    m : int
        The number of links whose loss just outweighs the cost of doing a favor.

    Returns
    -------
    bool

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> two_triangles = nx.Graph([(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (5, 3)])
    >>> mfdiffusion.is_social_quilt(two_triangles, m=2)
    True
    >>> mfdiffusion.is_social_quilt(nx.cycle_graph(4), m=2)
    False
    """
    return theory.is_social_quilt(graph, m)


def is_transitively_critical(graph: nx.Graph, m: int) -> bool:
    """Whether a network is transitively critical, so that its threats to cut links are credible.

    The empty network is. Any other is if whoever cuts a link can be punished by a fall to a
    transitively critical part of the rest, in which they have at least m links fewer. No other such
    part may give everyone as many links and someone more.

    Parameters
    ----------
    graph : networkx.Graph
        With at most 7 linked nodes.
    m : int
        The number of links whose loss just outweighs the cost of doing a favor, from 2.

    Returns
    -------
    bool

    Raises
    ------
    InputError
        If the graph is too large, or m is below 2.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> mfdiffusion.is_transitively_critical(nx.complete_graph(3), m=2)
    True
    >>> mfdiffusion.is_transitively_critical(nx.complete_graph(4), m=2)
    False
    """
    return theory.is_transitively_critical(graph, m)
