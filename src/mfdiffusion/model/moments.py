"""The moments of one pattern of take-up, straight from their definitions."""

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.specification import MomentSet
from mfdiffusion.villages.graph import Graph, distance_from, second_neighbour_sum


def observed_moments(prepared: PreparedVillage, moments: MomentSet) -> Floats:
    """The moments of the village's own take-up."""
    return compute_moments(prepared, prepared.observed, moments)


def compute_moments(prepared: PreparedVillage, takes: Bools, moments: MomentSet) -> Floats:
    """The moments of this take-up in the village. docs/model.md defines them."""
    graph, leader = prepared.graph, prepared.village.leader
    if moments.case == "alternative":
        distance = distance_from(graph, leader)
        shares = [_mean(takes[distance == steps]) for steps in (1, 2)]
        covariance = _cross_moment(takes, distance.astype(float), centred=True)
        return np.array([covariance, *(share * (1 - share) for share in shares)])

    averaged, counted = populations(leader, moments)
    taking_neighbours = graph.neighbour_sum(takes & counted)
    second = count_second_neighbours(prepared, counted)
    if moments.second_neighbour_takeup:
        second_term = second_neighbour_sum(graph, takes & counted) / np.maximum(second, 1)
    else:
        second_term = second / graph.degree.clip(min=1)
    alone = _mean(takes[averaged & (taking_neighbours == 0)])
    covariances = [
        _cross_moment(takes[averaged], term[averaged], moments.centred_covariances)
        for term in (taking_neighbours / graph.degree.clip(min=1), second_term)
    ]
    if moments.case != "case1":
        return np.array([alone, *covariances])
    decisions = takes if moments.simulated_leader_sets else prepared.observed
    near = [_mean(takes[members]) for members in leader_sets(graph, leader, decisions, moments)]
    return np.array([alone, *near, *covariances])


def populations(leader: Bools, moments: MomentSet) -> tuple[Bools, Bools]:
    """Two masks: who is averaged over, and who counts as a neighbour."""
    everyone = np.ones_like(leader)
    return (
        ~leader if moments.case in ("case3", "case4") else everyone,
        ~leader if moments.case == "case4" else everyone,
    )


def count_second_neighbours(prepared: PreparedVillage, counted: Bools) -> Floats:
    """For each household, how many of the counted ones are at distance exactly 2."""
    return (
        prepared.second_degree if counted.all() else second_neighbour_sum(prepared.graph, counted)
    )


def leader_sets(
    graph: Graph, leader: Bools, takes: Bools, moments: MomentSet
) -> tuple[Bools, Bools]:
    """The households next to a taking leader, and those next to a leader who does not take."""

    def next_to(group: Bools) -> Bools:
        if moments.matlab_single_leader and group.sum() == 1:
            return np.ones_like(group)
        return graph.neighbour_sum(group) > 0

    taking, other = next_to(leader & takes), next_to(leader & ~takes)
    if moments.overlapping_leader_sets:
        return taking, other
    return taking & ~other, other & ~taking


def _mean(values: Floats | Bools) -> float:
    """The mean, which over nobody is 0."""
    return float(values.sum()) / len(values) if len(values) else 0.0


def _cross_moment(takes: Bools, term: Floats, centred: bool) -> float:
    """The mean of take-up times the term or, if centred, their covariance."""
    return _mean(takes * term) - (_mean(takes) * _mean(term) if centred else 0)
