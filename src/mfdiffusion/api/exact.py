"""The exact-moment estimators."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import asdict

import networkx as nx
import numpy as np
import pandas as pd

from mfdiffusion.api.villages import require_list
from mfdiffusion.core.errors import ConfigError, InputError, say, warn
from mfdiffusion.data.village import Village, canonical_edges
from mfdiffusion.exact import estimators
from mfdiffusion.exact.reception import MAX_DISTANCE, find_routes, reception
from mfdiffusion.fitting.reading import describe_villages
from mfdiffusion.networks.graph import build_graph


def estimate_exact(
    villages: Sequence[Village], *, max_distance: int = MAX_DISTANCE, weighted: bool = False
) -> pd.DataFrame:
    """One row for each of the paper's two estimators. The villages need `adoption_period`.

    `weighted` adds a third, with weights from the model's own variances.
    """
    require_list(villages)
    if max_distance not in range(1, MAX_DISTANCE + 1):
        raise ConfigError(f"max_distance must be 1, 2 or 3, not {max_distance}.")
    say(describe_villages(villages, covariates=False))
    sample = estimators.observed_sample(villages, max_distance)
    names = estimators.ALL_ESTIMATORS if weighted else estimators.ESTIMATORS
    return pd.DataFrame(asdict(estimators.estimate_exact(sample, name)) for name in names)


def reception_probabilities(
    graph: nx.Graph, leaders: Iterable[Hashable], q: float
) -> dict[Hashable, float]:
    """The chance that each node hears at its first opportunity.

    Nodes beyond distance 3, and those at 3 for which neither formula holds, are left out.
    """
    if not 0 <= q <= 1:
        raise ConfigError(f"q: {q} is not a probability between 0 and 1.")
    if not isinstance(graph, nx.Graph):
        raise InputError("pass a networkx graph.")
    if graph.is_directed() or any(
        weight not in (None, 1) for *_, weight in graph.edges(data="weight")
    ):
        warn("directions and weights are dropped, and a pair with weight 0 is no link.")
    row, told = {node: number for number, node in enumerate(graph)}, set(leaders)
    for leader in told - set(row):
        raise InputError(f"leader {leader!r} is not a node of the graph.")
    linked = [(row[a], row[b]) for a, b, weight in graph.edges(data="weight") if weight != 0]
    edges = canonical_edges(np.array(linked))
    routes = find_routes(build_graph(len(row), edges), np.array([node in told for node in row]))
    chances = reception(routes, np.array([q]))[:, 0]
    return {node: float(chances[number]) for node, number in row.items() if routes.usable[number]}
