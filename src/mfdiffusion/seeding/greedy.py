"""Greedy choice: each next household is the one that adds the most takers to those before it."""

import math
from typing import NamedTuple, Protocol

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.model.models import Point
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.model.reach import Spread
from mfdiffusion.model.uncertainty import ParameterDraws
from mfdiffusion.seeding.by_simulation import choose_by_simulation
from mfdiffusion.seeding.kernels.cover import GROUPS
from mfdiffusion.seeding.strategies import Ranking
from mfdiffusion.seeding.tracing import ROWS_IN_MEMORY, Coverage, trace_each

# The largest village, and the most households times replicates, for which everyone is traced.
TRACED_HOUSEHOLDS, TRACED_HOUSEHOLD_DRAWS = 2_500, 500_000
SMALLEST_BATCH = 256


class Gains(Protocol):
    """Fixed simulated histories, in which numbered candidates can be told one after another."""

    def gains(self, candidates: Ints, /) -> Floats:
        """The expected further takers if each candidate alone were told as well."""

    def tell(self, candidate: int, /) -> None:
        """Count the candidate as told from now on."""


class Choice(NamedTuple):
    """`shares` is, for every household, the share of the draws whose own greedy choice has it."""

    ranking: Ranking
    shares: Floats


def choose_greedily(histories: Gains, candidates: int, k: int) -> Ranking:
    """Choose up to k of the candidates, numbered from 0. Of equals, the first is chosen.

    A candidate's gain can only shrink as others are told. So an outdated gain is an upper bound,
    and need not be counted again while a current one beats it.
    """
    gains = histories.gains(np.arange(candidates))
    is_current = np.ones(candidates, bool)
    chosen: list[int] = []
    added: list[float] = []
    for _ in range(min(k, candidates)):
        if chosen:
            histories.tell(chosen[-1])
            is_current[:] = False
            is_current[chosen] = True
        while not is_current[gains.argmax()]:
            # Many at a time, because much of a count's cost does not depend on their number.
            outdated = np.flatnonzero(~is_current)
            highest_first = outdated[(-gains[outdated]).argsort(kind="stable")]
            batch = highest_first[: max(SMALLEST_BATCH, candidates // 4)]
            gains[batch], is_current[batch] = histories.gains(batch), True
        best = int(gains.argmax())
        chosen.append(best)
        added.append(gains[best])
        gains[best] = -np.inf
    return Ranking(np.array(chosen), np.array(added))


def choose_at_point(prepared: PreparedVillage, point: Point, k: int, replicates: int) -> Ranking:
    """The greedy choice among all households, at one point.

    The gains are the same however they are counted. Tracing everyone at once is far quicker in a
    village of ordinary size, but its time and memory grow with the square of the size. In a large
    village, a search from each household visits only those whom it reaches.
    """
    size = prepared.graph.size
    if prepared.model.own:
        return choose_by_simulation([(prepared, point)], np.arange(size), k, replicates)
    histories: Gains
    if size <= TRACED_HOUSEHOLDS and size * replicates <= TRACED_HOUSEHOLD_DRAWS:
        traced = trace_each(prepared, point, np.arange(size), replicates)
        histories = Coverage(traced.rows, replicates)
    else:
        histories = Spread(prepared, point, replicates)
    return choose_greedily(histories, size, k)


def choose_over_draws(
    prepared: PreparedVillage,
    candidates: Ints,
    draws: ParameterDraws,
    k: int,
    replicates: int,
    seed: int,
) -> Choice:
    """The greedy choice among these households, on histories pooled over the parameters' draws.

    Each draw also makes a choice of its own. Very large villages get fewer replicates, so that
    the histories fit in memory.
    """
    size = prepared.graph.size
    if prepared.model.own:
        return _choose_over_draws_by_simulation(prepared, candidates, draws, k, replicates, seed)
    replicates_in_memory = ROWS_IN_MEMORY // (size * math.ceil(len(candidates) / GROUPS))
    replicates = int(np.clip(replicates_in_memory, 1, replicates))
    # The pool keeps only takers' rows, so it has room for more histories than one draw has.
    pooled_replicates = int(np.clip(2 * replicates_in_memory // len(draws), 1, replicates))

    pool, times_chosen = [], np.zeros(size)
    for drawn, point in draws.applied(prepared, seed, "robust choice"):
        traced = trace_each(drawn, point, candidates, replicates)
        own_choice = choose_greedily(Coverage(traced.rows, replicates), len(candidates), k)
        times_chosen[candidates[own_choice.households]] += 1
        pool.append(traced.rows[: traced.ends[pooled_replicates - 1]].copy())
    pooled = Coverage(np.concatenate(pool), len(draws) * pooled_replicates)
    chosen, added = choose_greedily(pooled, len(candidates), k)
    return Choice(Ranking(candidates[chosen], added), times_chosen / len(draws))


def _choose_over_draws_by_simulation(
    prepared: PreparedVillage,
    candidates: Ints,
    draws: ParameterDraws,
    k: int,
    replicates: int,
    seed: int,
) -> Choice:
    """Histories are dear here, so the draws of the parameters share the replicates."""
    cases = list(draws.applied(prepared, seed, "robust choice"))
    replicates_each, times_chosen = (
        math.ceil(replicates / len(cases)),
        np.zeros(prepared.graph.size),
    )
    for case in cases:
        times_chosen[choose_by_simulation([case], candidates, k, replicates_each).households] += 1
    pooled = choose_by_simulation(cases, candidates, k, replicates_each)
    return Choice(pooled, times_chosen / len(cases))
