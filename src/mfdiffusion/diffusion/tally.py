"""Moments restated as sums that a kernel can tally for many grid points at once."""

from collections.abc import Iterable

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.diffusion.kernels.sums import ABSENT, Tally
from mfdiffusion.diffusion.moments import count_second_neighbours, leader_sets, populations
from mfdiffusion.diffusion.setting import Setting
from mfdiffusion.diffusion.specification import MomentSet
from mfdiffusion.networks.graph import Graph, distance_from, second_neighbours


def make_tally(setting: Setting, moment_sets: Iterable[MomentSet]) -> Tally:
    """The sums and formulas of these sets' moments in one village, one set after another."""
    builder = _Builder(setting)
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
    first, second, pair_sum = tally.pairs.T
    np.add.at(sums, pair_sum, tally.pair_weight * (takes[first] & takes[second]))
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


class _Builder:
    """Collects the sums that the moments need, and a formula for each moment, in order."""

    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.graph, self.leader = setting.graph, setting.village.leader
        self.sums = 0
        self.number_by_definition: dict[tuple[object, ...], int] = {}
        self.linear: list[tuple[int, Floats]] = []
        self.pairs: list[Array] = []
        self.pair_weights: list[Floats] = []
        self.alone: list[tuple[int, Bools, Bools]] = []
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
            self.alone.append((alone_takers, averaged, counted))
        self._add_formula(alone_takers, divide_by=alone_takers + 1)

        # Take-up next to each kind of leader.
        if moments.case == "case1" and moments.simulated_leader_sets:
            self._add_redrawn_shares(moments)
        elif moments.case == "case1":
            for members in leader_sets(graph, self.leader, self.setting.observed, moments):
                self._add_formula(self._linear_sum(_equal_shares(members)))

        # Take-up times the share of neighbours who take up.
        weight = (share / graph.degree)[graph.source] * counted[graph.target]
        self._add_cross_moment(graph.source, graph.target, weight, share, centred)

        # Take-up times the term of the second neighbours.
        second_count = count_second_neighbours(self.setting, counted)
        if moments.second_neighbour_takeup:
            first, second = map(np.concatenate, zip(*second_neighbours(graph), strict=True))
            weight = (share / np.maximum(second_count, 1))[first] * counted[second]
            self._add_cross_moment(first, second, weight, share, centred)
        else:
            term = second_count / graph.degree
            if centred:
                term = term - (share * term).sum()
            self._add_formula(self._linear_sum(share * term))

    def add_alternative(self) -> None:
        """Add take-up's covariance with the distance to a leader, and its variance at 1 and 2."""
        distance = distance_from(self.graph, self.leader)
        self._add_formula(self._linear_sum((distance - distance.mean()) / len(distance)))
        for steps in (1, 2):
            mean = self._linear_sum(_equal_shares(distance == steps))
            self._add_formula(mean, less_product=(mean, mean))

    def finish(self) -> Tally:
        size = self.graph.size
        pairs = np.concatenate([np.zeros((0, 3), np.int64), *self.pairs])
        order = pairs[:, 0].argsort(kind="stable")
        averaged = np.array([mask for _, mask, _ in self.alone], bool)
        counted = np.array([mask for _, _, mask in self.alone], bool)
        return Tally(
            sums=self.sums,
            linear_sum=np.array([number for number, _ in self.linear], np.int64),
            linear_weight=np.array([weights for _, weights in self.linear]),
            pairs=pairs[order],
            pairs_from=np.searchsorted(pairs[order, 0], np.arange(size + 1)),
            pair_weight=np.concatenate([np.zeros(0), *self.pair_weights])[order],
            alone_sum=np.array([number for number, _, _ in self.alone], np.int64),
            alone_averaged=averaged.reshape(-1, size),
            alone_counted=counted.reshape(-1, size),
            redrawn=np.array(self.redrawn, np.int64).reshape(-1, 3),
            leader=self.leader.copy(),
            formulas=np.array(self.formulas, np.int64),
        )

    def _add_cross_moment(
        self, first: Ints, second: Ints, weight: Floats, share: Floats, centred: bool
    ) -> None:
        """Add the weighted sum of y[first] y[second]. `share` weighs a mean of y, to centre it."""
        # The pairs are sorted and come in both directions, so sorting them by their second ends
        # finds each one's reverse. y_i y_j is the same in both, so one entry carries both weights.
        reverse = second.astype(np.min_scalar_type(self.graph.size)).argsort(kind="stable")
        forward = first < second
        merged = (weight + weight[reverse])[forward]
        number, is_new = self._sum_for("pairs", first, second, merged)
        if is_new:
            pairs = np.column_stack([first[forward], second[forward], np.full(len(merged), number)])
            self.pairs.append(pairs[merged > 0])
            self.pair_weights.append(_exactly_summable(merged[merged > 0]))
        if centred:
            term = np.bincount(second, weight, self.graph.size).astype(float)
            means = self._linear_sum(share), self._linear_sum(term)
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

    def _linear_sum(self, weights: Floats) -> int:
        """The number of the sum of take-up with these weights."""
        number, is_new = self._sum_for("linear", weights)
        if is_new:
            self.linear.append((number, _exactly_summable(weights)))
        return number

    def _sum_for(self, kind: str, *definition: Array, count: int = 1) -> tuple[int, bool]:
        """The number of the first of `count` sums, and whether they are new.

        Sets of moments have many sums in common, and each is tallied once.
        """
        key = (kind, *(part.tobytes() for part in definition))
        is_new = key not in self.number_by_definition
        if is_new:
            self.number_by_definition[key] = self.sums
            self.sums += count
        return self.number_by_definition[key], is_new


def _equal_shares(members: Bools) -> Floats:
    """The weights that make a sum into a mean over the members."""
    return np.asarray(members / max(members.sum(), 1))


def _exactly_summable(weights: Floats) -> Floats:
    """Round in the 15th digit so that sums are exact, and so the same for any grid or chunk."""
    _, exponent = np.frexp(np.abs(weights).sum())
    quantum = 2.0 ** (int(exponent) - 52)
    return np.round(weights / quantum) * quantum
