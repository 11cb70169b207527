"""Moments restated as sums that a kernel can tally for many grid points at once."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.model.kernels.sums import ABSENT, WEIGHT_BITS, Tally, pairs_of
from mfdiffusion.model.moments import count_second_neighbours, leader_sets, populations
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.specification import MomentSet
from mfdiffusion.villages.graph import Graph, distance_from, second_neighbour_graph

NO_GRAPH = Graph(*np.zeros((3, 0), np.int64))


def make_tally(prepared: PreparedVillage, moment_sets: Iterable[MomentSet]) -> Tally:
    """The sums and formulas of these sets' moments in one village, one set after another."""
    builder = _Builder(prepared)
    for moments in moment_sets:
        if moments.case == "alternative":
            builder.add_alternative()
        else:
            builder.add_case(moments)
    return builder.finish()


def tally_moments(tally: Tally, graph: Graph, takes: Bools) -> Floats:
    """`moments[draw, moment]` from `takes[draw, household]`: what the grid kernels compute."""
    return np.array([_moments_of_draw(tally, graph, row) for row in takes])


def _moments_of_draw(tally: Tally, graph: Graph, takes: Bools) -> list[float]:
    weights = tally.linear_weight.copy()
    for row, overlapping, single_leader in tally.redrawn:
        switches = MomentSet(
            overlapping_leader_sets=bool(overlapping), matlab_single_leader=bool(single_leader)
        )
        sets = leader_sets(graph, tally.leader, takes, switches)
        weights[row : row + 2] = [_equal_shares(members) for members in sets]

    sums = np.zeros(tally.sums)
    sums[tally.linear_sum] = (weights * takes).sum(axis=1)
    for number, row in enumerate(tally.pair_sum):
        partners = pairs_of(tally, graph, number).neighbour_sum(takes & tally.pair_counted[number])
        sums[row] = (tally.pair_weight[number] * takes * partners).sum()
    for number, row in enumerate(tally.alone_sum):
        taking_neighbours = graph.neighbour_sum(takes & tally.alone_counted[number])
        alone = tally.alone_averaged[number] & (taking_neighbours == 0)
        sums[row], sums[row + 1] = (alone & takes).sum(), alone.sum()

    moments = []
    for term, factor, other_factor, divisor in tally.formulas:
        value = sums[term]
        if factor != ABSENT:
            value -= sums[factor] * sums[other_factor]
        if divisor != ABSENT:
            value = value / sums[divisor] if sums[divisor] else 0.0
        moments.append(value)
    return moments


class _Pairs(NamedTuple):
    number: int
    steps: int
    weight: Floats
    counted: Bools


class _Alone(NamedTuple):
    number: int
    averaged: Bools
    counted: Bools


class _Builder:
    """Collects the sums that the moments need, and a formula for each moment, in order."""

    def __init__(self, prepared: PreparedVillage) -> None:
        self.prepared = prepared
        self.graph, self.leader = prepared.graph, prepared.village.leader
        self.each_draw: list[bool] = []
        self.number_by_definition: dict[tuple[object, ...], int] = {}
        self.linear: list[tuple[int, Floats]] = []
        self.pairs: list[_Pairs] = []
        self.two_steps = NO_GRAPH
        self.alone: list[_Alone] = []
        self.redrawn: list[tuple[int, ...]] = []
        self.formulas: list[tuple[int, int, int, int]] = []

    def add_case(self, moments: MomentSet) -> None:
        """Add the moments of one of the cases 1 to 4, in the order of `compute_moments`."""
        graph, centred = self.graph, moments.centred_covariances
        averaged, counted = populations(self.leader, moments)
        share = _equal_shares(averaged)

        # Take-up among those with no taking neighbour.
        alone_takers, is_new = self._sum_for("alone", averaged, counted, count=2)
        if is_new:
            self.alone.append(_Alone(alone_takers, averaged, counted))
        self._add_formula(alone_takers, divide_by=alone_takers + 1)

        # Take-up next to each kind of leader.
        if moments.case == "case1" and moments.simulated_leader_sets:
            self._add_redrawn_shares(moments)
        elif moments.case == "case1":
            for members in leader_sets(graph, self.leader, self.prepared.observed, moments):
                self._add_formula(self._linear_sum(_equal_shares(members)))

        # Take-up times the share of neighbours who take up.
        self._add_cross_moment(1, share / graph.degree.clip(min=1), counted, share, centred)

        # Take-up times the term of the second neighbours.
        second_count = count_second_neighbours(self.prepared, counted)
        if moments.second_neighbour_takeup:
            if self.two_steps is NO_GRAPH:
                self.two_steps = second_neighbour_graph(graph)
            self._add_cross_moment(2, share / np.maximum(second_count, 1), counted, share, centred)
        else:
            term = second_count / graph.degree.clip(min=1)
            if centred:
                term = term - (share * term).sum()
            self._add_formula(self._linear_sum(share * term))

    def add_alternative(self) -> None:
        """Add take-up's covariance with the distance to a leader, and its variance at 1 and 2."""
        distance = distance_from(self.graph, self.leader)
        self._add_formula(self._linear_sum((distance - distance.mean()) / len(distance)))
        for steps in (1, 2):
            mean = self._linear_sum(_equal_shares(distance == steps), "factor")
            self._add_formula(mean, less_product=(mean, mean))

    def finish(self) -> Tally:
        size = self.graph.size
        return Tally(
            sums=len(self.each_draw),
            each_draw=np.array(self.each_draw),
            linear_sum=np.array([number for number, _ in self.linear], np.int64),
            linear_weight=np.array([weights for _, weights in self.linear]).reshape(-1, size),
            pair_sum=np.array([pairs.number for pairs in self.pairs], np.int64),
            pair_steps=np.array([pairs.steps for pairs in self.pairs], np.int64),
            pair_weight=np.array([pairs.weight for pairs in self.pairs]).reshape(-1, size),
            pair_counted=np.array([pairs.counted for pairs in self.pairs], bool).reshape(-1, size),
            two_steps=self.two_steps,
            alone_sum=np.array([alone.number for alone in self.alone], np.int64),
            alone_averaged=np.array([each.averaged for each in self.alone], bool).reshape(-1, size),
            alone_counted=np.array([each.counted for each in self.alone], bool).reshape(-1, size),
            redrawn=np.array(self.redrawn, np.int64).reshape(-1, 3),
            leader=self.leader.copy(),
            formulas=np.array(self.formulas, np.int64),
        )

    def _add_cross_moment(
        self, steps: int, weight: Floats, counted: Bools, share: Floats, centred: bool
    ) -> None:
        """Add the sum of w_i y_i y_j, over the counted j who are so many steps from i.

        `share` weighs a mean of y, to centre it.
        """
        pairs = self.graph if steps == 1 else self.two_steps
        number, is_new = self._sum_for(f"pairs at {steps}", weight, counted)
        if is_new:
            rounded = _exactly_summable(weight, (weight * pairs.degree).sum())
            self.pairs.append(_Pairs(number, steps, rounded, counted))
        if centred:
            term = pairs.neighbour_sum(weight) * counted
            means = self._linear_sum(share, "factor"), self._linear_sum(term, "factor")
            self._add_formula(number, less_product=means)
        else:
            self._add_formula(number)

    def _add_redrawn_shares(self, moments: MomentSet) -> None:
        """Add take-up in the two leaders' sets, whose weights the kernel fills in for each draw."""
        switches = np.array([moments.overlapping_leader_sets, moments.matlab_single_leader])
        first, is_new = self._sum_for("redrawn", switches, count=2)
        if is_new:
            self.redrawn.append((len(self.linear), *switches))
            self.linear += [(number, np.zeros(self.graph.size)) for number in (first, first + 1)]
        self._add_formula(first)
        self._add_formula(first + 1)

    def _add_formula(
        self, number: int, less_product: tuple[int, int] = (ABSENT, ABSENT), divide_by: int = ABSENT
    ) -> None:
        self.formulas.append((number, *less_product, divide_by))

    def _linear_sum(self, weights: Floats, kind: str = "linear") -> int:
        """The number of the sum of take-up with these weights.

        The kind "factor" is for those that enter a product: see `Tally.each_draw`.
        """
        number, is_new = self._sum_for(kind, weights)
        if is_new:
            self.linear.append((number, _exactly_summable(weights, np.abs(weights).sum())))
        return number

    def _sum_for(self, kind: str, *definition: Array, count: int = 1) -> tuple[int, bool]:
        """The number of the first of `count` sums, and whether they are new.

        Sets of moments have many sums in common, and each is tallied once.
        """
        key = (kind, *(part.tobytes() for part in definition))
        is_new = key not in self.number_by_definition
        if is_new:
            self.number_by_definition[key] = len(self.each_draw)
            self.each_draw += [kind in ("alone", "factor")] * count
        return self.number_by_definition[key], is_new


def _equal_shares(members: Bools) -> Floats:
    """The weights that make a sum into a mean over the members."""
    return np.asarray(members / max(int(np.count_nonzero(members)), 1))


def _exactly_summable(weights: Floats, largest_sum: float) -> Floats:
    """Round in the 15th digit: see WEIGHT_BITS."""
    _, exponent = math.frexp(largest_sum)
    quantum = 2.0 ** (exponent - WEIGHT_BITS)
    return np.asarray(np.rint(weights / quantum) * quantum)
