"""The exact-moment estimators."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import asdict

import networkx as nx
import numpy as np
import pandas as pd

from mfdiffusion.api.villages import require_list
from mfdiffusion.core.errors import ConfigError, InputError, say, warn
from mfdiffusion.inference.exact import estimators
from mfdiffusion.inference.exact.reception import MAX_DISTANCE, find_routes, reception
from mfdiffusion.villages.description import describe_villages
from mfdiffusion.villages.graph import build_graph
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village


def estimate_exact(
    villages: Sequence[Village], *, max_distance: int = MAX_DISTANCE, weighted: bool = False
) -> pd.DataFrame:
    """Estimate adoption and transmission by the exact moments of Stephan (2023).

    In this model every informed household adopts with one chance p, and tells each neighbour with
    one chance q a period. Only a household's first opportunity to adopt is used, whose chance has
    a closed form, so nothing is simulated.

    Parameters
    ----------
    villages : list
        As `read_villages` returns them. They need leaders and `adoption_period`.
    max_distance : {1, 2, 3}, default 3
        Households up to this many links from a leader are used.
    weighted : bool, default False
        Add a third estimator, which weights households by the model's own variances.

    Returns
    -------
    pandas.DataFrame
        A row for each `estimator`, with `p` and `q`; their errors `se_p` and `se_q`, clustered by
        village, and `diagonal_se_p` and `diagonal_se_q`, which take households as independent; and
        `corner`, true for an estimate of 0 or 1, where no error has its usual meaning. `villages`
        and `households` count those used, and `no_formula` and `out_of_reach` those left out.

    Raises
    ------
    InputError
        If the villages lack leaders or dates.
    ConfigError
        If `max_distance` is out of range.

    Examples
    --------
    In each of four villages, a leader has eight neighbours. Half of the leaders adopt, and a
    quarter of the neighbours do so in the next period.

    >>> import mfdiffusion, networkx as nx
    >>> graphs = {name: nx.star_graph(8) for name in "ABCD"}
    >>> for name, star in graphs.items():
    ...     dates = {0: 1, 1: 2, 2: 2} if name in "AB" else {1: 2, 2: 2}
    ...     for node, traits in star.nodes.items():
    ...         traits.update(leader=node == 0, adopted=node in dates)
    ...         traits.update(adoption_period=dates.get(node))
    >>> villages = mfdiffusion.villages_from_graphs(graphs, periods=4)
    >>> mfdiffusion.estimate_exact(villages)[["estimator", "p", "q"]].round(2)
            estimator    p    q
    0  non_aggregated  0.5  0.5
    1      two_moment  0.5  0.5
    """
    require_list(villages)
    if max_distance not in range(1, MAX_DISTANCE + 1):
        raise ConfigError(f"max_distance must be 1, 2 or 3, not {max_distance}.")
    if any(village.links.weights is not None or village.has_unseen_links for village in villages):
        warn("these estimators ignore directions, weights, layers, and who was not asked.")
        villages = [village.with_links_alike() for village in villages]
    say(describe_villages(villages, covariates=False))
    sample = estimators.observed_sample(villages, max_distance)
    names = estimators.ALL_ESTIMATORS if weighted else estimators.ESTIMATORS
    return pd.DataFrame(asdict(estimators.estimate_exact(sample, name)) for name in names)


def reception_probabilities(
    graph: nx.Graph, leaders: Iterable[Hashable], q: float
) -> dict[Hashable, float]:
    """Compute each node's chance of hearing at its first opportunity.

    A node at distance d from the nearest leader can hear in the d-th round of talk at the earliest.

    Parameters
    ----------
    graph : networkx.Graph
        Directions and weights are dropped, and a pair with weight 0 is no link.
    leaders : iterable of nodes
        Those who are told first.
    q : float
        The chance that an informed node tells a given neighbour in one round.

    Returns
    -------
    dict
        The chance by node. Nodes beyond distance 3 are left out, and so are those at distance 3
        for which neither of the formulas of Stephan (2023) holds.

    Raises
    ------
    InputError
        If a leader is not in the graph.
    ConfigError
        If q is not a probability.

    Examples
    --------
    >>> import mfdiffusion, networkx as nx
    >>> mfdiffusion.reception_probabilities(nx.path_graph(5), leaders=[0], q=0.5)
    {0: 1.0, 1: 0.5, 2: 0.25, 3: 0.125}
    """
    if not 0 <= q <= 1:
        raise ConfigError(f"q: {q} is not a probability between 0 and 1.")
    if not isinstance(graph, nx.Graph):
        raise InputError("pass a networkx graph.")
    weighted = any(weight not in (None, 1) for *_, weight in graph.edges(data="weight"))
    if graph.is_directed() or weighted:
        warn("directions and weights are dropped, and a pair with weight 0 is no link.")
    row, told = {node: number for number, node in enumerate(graph)}, set(leaders)
    if strangers := told - set(row):
        raise InputError(f"leader {strangers.pop()!r} is not a node of the graph.")
    linked = [(row[a], row[b]) for a, b, weight in graph.edges(data="weight") if weight != 0]
    edges = Links.among(np.array(linked)).pairs
    routes = find_routes(build_graph(len(row), edges), np.array([node in told for node in row]))
    chances = reception(routes, np.array([q]))[:, 0]
    return {node: float(chances[number]) for node, number in row.items() if routes.usable[number]}
