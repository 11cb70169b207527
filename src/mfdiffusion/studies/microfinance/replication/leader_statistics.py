"""The R replication's statistics of the distance to leaders, in their R and Matlab variants."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.villages.graph import village_graph
from mfdiffusion.villages.spectral import adjacency
from mfdiffusion.villages.village import Village

# Both programs put a leader at distance 2 from itself.
OWN_DISTANCE = 2
LEADERS_IN_MEMORY = 64


def leader_statistics(giant: Village) -> tuple[dict[str, float], dict[str, float]]:
    """Mean distances to leaders in a connected village: as R has them, and as Matlab does."""
    graph, takes = village_graph(giant), giant.outcome()
    matrix = adjacency(graph)

    def distances(group: Bools) -> tuple[Floats, Floats]:
        """Each household's distance to the nearest of the group, and its sum to all of them."""
        nearest, total = np.full(giant.size, np.inf), np.zeros(giant.size)
        members = np.flatnonzero(group)
        for start in range(0, len(members), LEADERS_IN_MEMORY):
            block = members[start : start + LEADERS_IN_MEMORY]
            distance = dijkstra(matrix, indices=block, unweighted=True)
            distance[np.arange(len(block)), block] = OWN_DISTANCE
            nearest, total = np.minimum(nearest, distance.min(axis=0)), total + distance.sum(axis=0)
        return nearest, total

    def as_reported(nearest: Floats, group: Bools, matlab: bool) -> Floats:
        if matlab and group.sum() == 1:  # Matlab's min of a single row is one number.
            return np.full(giant.size, nearest.min())
        return nearest if group.any() else np.zeros(giant.size)

    taking, other = giant.leader & takes, giant.leader & ~takes
    near_taking, taking_total = distances(taking)
    near_other, other_total = distances(other)

    def means(matlab: bool) -> dict[str, float]:
        to_taking = as_reported(near_taking, taking, matlab)
        to_other = as_reported(near_other, other, matlab)
        by_household = {
            "Distance to the nearest leader": np.minimum(near_taking, near_other),
            "Mean distance to leaders": (taking_total + other_total) / giant.leader.sum(),
            "Distance to the nearest taking leader": to_taking,
            "Distance to the nearest non-taking leader": to_other,
            "Next to taking leaders only": (to_taking == 1) & (to_other != 1),
            "Next to non-taking leaders only": (to_other == 1) & (to_taking != 1),
            "Degree": graph.degree,
        }
        return {name: float(values.mean()) for name, values in by_household.items()}

    return means(matlab=False), means(matlab=True)
