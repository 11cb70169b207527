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
    def __init__(self, setting: Setting) -> None:
        self.graph, self.leader = setting.graph, setting.village.leader
        self.setting = setting
        self.sums = 0
        self.known: dict[tuple[object, ...], int] = {}
        self.linear: list[tuple[int, Floats]] = []
        self.pairs: list[Array] = []
        self.pair_weights: list[Floats] = []
        self.alone: list[tuple[int, Bools, Bools]] = []
        self.redrawn: list[tuple[int, ...]] = []
        self.formulas: list[tuple[int, int, int, int]] = []

    def add_case(self, moments: MomentSet) -> None:
        graph, centred = self.graph, moments.centred_covariances
        averaged, counted = populations(self.leader, moments)
        share = _equal_shares(averaged)
        takers, is_new = self._sum_for("alone", averaged, counted, rows=2)
        if is_new:
            self.alone.append((takers, averaged, counted))
        self._formula(takers, divide_by=takers + 1)
        if moments.case == "case1" and moments.simulated_leader_sets:
            self._redrawn_shares(moments)
        elif moments.case == "case1":
            for members in leader_sets(graph, self.leader, self.setting.observed, moments):
                self._formula(self._linear(_equal_shares(members)))
        weight = (share / graph.degree)[graph.source] * counted[graph.target]
        self._covariance(graph.source, graph.target, weight, share, centred)
        second = count_second_neighbours(self.setting, counted)
        if moments.second_neighbour_takeup:
            first, other = map(np.concatenate, zip(*second_neighbours(graph), strict=True))
            weight = (share / np.maximum(second, 1))[first] * counted[other]
            self._covariance(first, other, weight, share, centred)
        else:
            term = second / graph.degree
            self._formula(self._linear(share * (term - centred * (share * term).sum())))

    def add_alternative(self) -> None:
        distance = distance_from(self.graph, self.leader)
        self._formula(self._linear((distance - distance.mean()) / len(distance)))
        for steps in (1, 2):
            mean = self._linear(_equal_shares(distance == steps))
            self._formula(mean, less_product=(mean, mean))

    def finish(self) -> Tally:
        size, pairs = self.graph.size, np.concatenate([np.zeros((0, 3), np.int64), *self.pairs])
        order = pairs[:, 0].argsort(kind="stable")
        return Tally(
            sums=self.sums,
            linear_sum=np.array([row for row, _ in self.linear], np.int64),
            linear_weight=np.array([weights for _, weights in self.linear]),
            pairs=pairs[order],
            pairs_from=np.searchsorted(pairs[order, 0], np.arange(size + 1)),
            pair_weight=np.concatenate([np.zeros(0), *self.pair_weights])[order],
            alone_sum=np.array([row for row, _, _ in self.alone], np.int64),
            alone_averaged=np.array([a for _, a, _ in self.alone], bool).reshape(-1, size),
            alone_counted=np.array([c for _, _, c in self.alone], bool).reshape(-1, size),
            redrawn=np.array(self.redrawn, np.int64).reshape(-1, 3),
            leader=self.leader.copy(),
            formulas=np.array(self.formulas, np.int64),
        )

    def _covariance(
        self, first: Ints, second: Ints, weight: Floats, share: Floats, centred: bool
    ) -> None:
        # Each pair is listed in order and in both directions, and y_i y_j is the same in both.
        forward = first < second
        merged = (
            weight
            + weight[second.astype(np.min_scalar_type(self.graph.size)).argsort(kind="stable")]
        )[forward]
        row, is_new = self._sum_for("pairs", first, second, merged)
        if is_new:
            pairs = np.column_stack([first[forward], second[forward], np.full(len(merged), row)])
            self.pairs.append(pairs[merged > 0])
            self.pair_weights.append(_exactly_summable(merged[merged > 0]))
        if centred:
            term = np.bincount(second, weight, self.graph.size).astype(float)
            self._formula(row, less_product=(self._linear(share), self._linear(term)))
        else:
            self._formula(row)

    def _linear(self, weights: Floats) -> int:
        row, is_new = self._sum_for("linear", weights)
        if is_new:
            self.linear.append((row, _exactly_summable(weights)))
        return row

    def _redrawn_shares(self, moments: MomentSet) -> None:
        """The kernel fills in these two sums' weights for each draw."""
        switches = np.array([moments.overlapping_leader_sets, moments.matlab_single_leader])
        first, is_new = self._sum_for("redrawn", switches, rows=2)
        if is_new:
            self.redrawn.append((len(self.linear), *switches))
            self.linear += [(row, np.zeros(self.graph.size)) for row in (first, first + 1)]
        self._formula(first)
        self._formula(first + 1)

    def _sum_for(self, kind: str, *definition: Array, rows: int = 1) -> tuple[int, bool]:
        """The sum's number, and whether it is new: sets of moments have many in common."""
        key = (kind, *(part.tobytes() for part in definition))
        if is_new := key not in self.known:
            self.known[key] = self.sums
            self.sums += rows
        return self.known[key], is_new

    def _formula(
        self, row: int, less_product: tuple[int, int] = (ABSENT, ABSENT), divide_by: int = ABSENT
    ) -> None:
        self.formulas.append((row, *less_product, divide_by))


def _equal_shares(members: Bools) -> Floats:
    return np.asarray(members / max(members.sum(), 1))


def _exactly_summable(weights: Floats) -> Floats:
    """Round in the 15th digit so that sums are exact, and so the same for any grid or chunk."""
    _, exponent = np.frexp(np.abs(weights).sum())
    quantum = 2.0 ** (int(exponent) - 52)
    return np.round(weights / quantum) * quantum
