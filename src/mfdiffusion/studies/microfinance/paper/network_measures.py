"""Network measures of a village and of its households, from the raw matrix."""

import numpy as np
import pandas as pd
from scipy.sparse.csgraph import shortest_path

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.model.prepared import count_periods
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.microfinance.replication.leader_statistics import OWN_DISTANCE
from mfdiffusion.villages import paths, spectral
from mfdiffusion.villages.graph import Graph, distance_from, in_giant, village_graph
from mfdiffusion.villages.village import Village

DECAY, DECAY_REACH = 0.18, 3


def household_measures(village: Village) -> pd.DataFrame:
    """On the whole village. Pairs that no path joins count for nothing."""
    graph = village_graph(village)
    triangles = paths.triangles(graph)
    return pd.DataFrame(
        {
            "village": int(village.name),
            "row": np.arange(1, village.size + 1),
            "in_giant": in_giant(village),
            "distance": distance_from(graph, village.leader),
            "degree": graph.degree,
            "triangles": triangles,
            "clustering": 2 * triangles / np.maximum(graph.degree * (graph.degree - 1), 1),
            "betweenness": paths.betweenness(graph),
            "eigenvector": spectral.leading_eigenpair(graph)[1],
        }
    )


def village_measures(
    village: Village, households: pd.DataFrame, surveyed: Bools
) -> dict[str, float]:
    """The working paper's measures. "Corrected" ones allow for half the links going unseen."""
    graph, leader = village_graph(village), village.leader
    degree, giant = graph.degree, households["in_giant"].to_numpy()
    transitivity = 2 * households["triangles"].sum() / (degree * (degree - 1)).sum()
    second = spectral.second_eigenvalue(village_graph(village.subset(giant)), signed=True)
    measures = {
        "households": village.size,
        "clustering": transitivity / _seen_share_of_transitivity(surveyed.mean()),
        "path_length": corrected_path_length(graph, surveyed),
        "giant_share": giant.mean(),
        "first_eigenvalue": spectral.leading_eigenpair(graph)[0],
        "second_eigenvalue": abs(second),
        "signed_second_eigenvalue": second,
        "spectral_gap": 1 - abs(second),
        "leader_share": leader.mean(),
        "leader_degree_outward": _mean(graph.neighbour_sum(~leader), leader),
    }
    groups = {"": np.ones_like(leader), "leader_": leader}
    if village.months is not None:
        takes = village.outcome()
        groups["taking_leader_"] = leader & takes
        measures |= {"take_up": _mean(takes, ~leader), "leader_take_up": _mean(takes, leader)}
    for prefix, members in groups.items():
        measures[prefix + "degree"] = _mean(degree.astype(float), members & surveyed)
        for name in ("eigenvector", "betweenness"):
            measures[prefix + name] = _mean(households[name].to_numpy(), members)
    return measures


def corrected_path_length(graph: Graph, surveyed: Bools) -> float:
    """That of a random graph with as many first and second neighbours, had all been surveyed."""
    share, degree = surveyed.mean(), _mean(graph.degree.astype(float), surveyed)
    matrix = spectral.adjacency(graph)
    # Every household with a link also walks back to itself.
    reached = (matrix @ matrix).count_nonzero() - (graph.degree > 0).sum()
    second = reached / graph.size / _seen_share_of_two_paths(share)
    return float(1 + np.log(graph.size / degree) / np.log(second / degree))


def leader_centralities(village: Village, households: pd.DataFrame) -> dict[str, float]:
    """The Science version's measures: leaders' means on the giant component."""
    inside = households["in_giant"].to_numpy()
    giant = village.subset(inside)
    graph = village_graph(giant)
    distance = _distances(giant, giant.leader)
    distance[distance == 0] = np.inf
    # networkx divides by the whole village's pairs of others; the authors by n (n - 1) / 4.
    rescale = 2 * (village.size - 1) * (village.size - 2) / (giant.size * (giant.size - 1))
    by_household = {
        "eigenvector": spectral.leading_eigenpair(graph)[1],
        "betweenness": rescale * households["betweenness"].to_numpy()[inside],
        "bonacich": spectral.bonacich_centrality(graph),
        "diffusion": spectral.diffusion_centrality(
            graph, count_periods(giant, SimulationOptions(draws=1))
        ),
    }
    return {
        **{f"{name}_centrality": _mean(v, giant.leader) for name, v in by_household.items()},
        "decay_centrality": (DECAY**distance).sum(axis=1, where=distance <= DECAY_REACH).mean(),
        "closeness_centrality": ((1 / distance).sum(axis=1).mean() + 1 / OWN_DISTANCE) / giant.size,
    }


def _seen_share_of_transitivity(share: float) -> float:
    """A link is seen if either end is surveyed: a triangle's chance over a two-path's."""
    triangle = share**2 * (3 - 2 * share)
    return triangle / _seen_share_of_two_paths(share)


def _seen_share_of_two_paths(share: float) -> float:
    """The middle household is surveyed, or else both ends are."""
    return share + (1 - share) * share**2


def _distances(village: Village, sources: Bools) -> Floats:
    matrix = spectral.adjacency(village_graph(village))
    return np.asarray(shortest_path(matrix, unweighted=True, indices=np.flatnonzero(sources)))


def _mean(values: Floats | Bools, members: Bools) -> float:
    return float(values[members].mean()) if members.any() else np.nan
