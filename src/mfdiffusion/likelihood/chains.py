"""Running chains until they have said enough."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.core.seeds import generator, stream_key
from mfdiffusion.likelihood.diagnostics import R_HAT_LIMIT, effective_size, r_hat
from mfdiffusion.likelihood.kernels.rates import hearing_table
from mfdiffusion.likelihood.kernels.records import (
    INITIAL,
    OUTSIDE,
    Data,
    Kept,
    Reduced,
    State,
    Work,
)
from mfdiffusion.likelihood.kernels.sweep import run_sweeps
from mfdiffusion.likelihood.model import Problem
from mfdiffusion.likelihood.specification import Effort

ROUND = 25
# The warm-up is so many rounds, and then this share of all.
WARM_UP_ROUNDS, WARM_UP_SHARE = 2, 0.1
# A chain that runs alone aims this far beyond its share, since the others may fall short.
MARGIN = 1.25
# Of q_n, q_p and the other rates: corners far apart, and far from most posteriors.
STARTS = ((0.01, 0.02, 0.3), (0.6, 0.05, 0.005), (0.02, 0.8, 0.01), (0.5, 0.6, 0.2))
NO_HAZARD = 1e-9


@dataclass(frozen=True, eq=False)
class Chain:
    """`draws[sweep]` holds the hazards, the standard coefficients and the two spreads.

    `scores[village]` are the mean complete-data scores of the rates' logits and the coefficients.
    """

    draws: Floats
    warm_up: int
    scores: Floats

    @property
    def kept(self) -> Floats:
        return self.draws[self.warm_up :]


def rates_of(hazards: Floats) -> Floats:
    return np.asarray(-np.expm1(-hazards))


class Sampler:
    """One chain, which can be run on. Its draws depend on the seed and its number alone."""

    def __init__(self, problem: Problem, seed: int, number: int) -> None:
        self._data, self._stream = problem.data, np.uint64(stream_key(seed, "likelihood", number))
        self.state = _start(problem.data, generator(seed, "likelihood start", number), number)
        self._work, self._left = _make_work(problem.data), _make_reduced(problem.data)
        self._draws: list[Floats] = []
        self._scores: list[Floats] = []

    def run(self, sweeps: int = ROUND) -> None:
        data, villages = self._data, len(self._work.survived)
        draws = np.empty((sweeps, len(data.free) + data.design.shape[1] + 2))
        kept = Kept(draws, np.zeros((villages, OUTSIDE + 1)), np.zeros(len(data.row)))
        done = sum(map(len, self._draws))
        run_sweeps(data, self.state, self._work, self._left, self._stream, done, kept)
        by_term = [
            np.bincount(data.village, kept.residuals * x[data.row], villages) for x in data.design.T
        ]
        self._draws.append(draws)
        self._scores.append(np.column_stack([kept.rate_scores, *by_term]) / sweeps)

    def chain(self) -> Chain:
        rounds = len(self._draws)
        skipped = min(WARM_UP_ROUNDS + round(WARM_UP_SHARE * rounds), rounds - 1)
        warm_up = sum(map(len, self._draws[:skipped]))
        return Chain(np.concatenate(self._draws), warm_up, np.mean(self._scores[skipped:], axis=0))


def sample(
    problem: Problem,
    effort: Effort,
    seed: int,
    numbers: Sequence[int] | None = None,
    each_chain: Mapper = map,
    report: Callable[[float], object] = lambda _share: None,
) -> list[Chain]:
    """`numbers` picks some of the chains, for a job of their own. `report` hears of progress."""
    numbers = range(effort.chains) if numbers is None else numbers
    samplers = [Sampler(problem, seed, number) for number in numbers]
    wanted = effort.effective_size * min(1, MARGIN * len(numbers) / effort.chains)
    rounds, most, next_look = 0, -(-effort.max_sweeps // ROUND), 5
    while True:
        list(each_chain(Sampler.run, samplers))
        if (rounds := rounds + 1) < min(next_look, most):
            continue
        chains = [sampler.chain() for sampler in samplers]
        series = [[rates_of(c.kept[:, at]) for c in chains] for at in problem.rates.values()]
        least = min(map(effective_size, series))
        report(min(1.0, max(least / wanted, rounds / most)))
        # A fold's one short chain has too noisy an R-hat to wait for. Drift lowers its size anyway.
        agree = effort.chains == 1 or max(map(r_hat, series)) < R_HAT_LIMIT
        if rounds >= most or (least >= wanted and agree):
            return chains
        next_look = rounds + 1 + rounds // 10


def _start(data: Data, rng: "np.random.Generator", number: int) -> State:
    q_n, q_p, other = STARTS[number % len(STARTS)]
    hazards = -np.log1p(-np.array([q_n, q_p, *[other] * (len(data.free) - 2)]))
    hazards[~data.free] = NO_HAZARD
    hazards[INITIAL] *= data.free[INITIAL]
    coefficients = np.append(rng.normal(), rng.normal(0, 0.1, data.design.shape[1] - 1))
    intercepts, spread = (
        np.zeros(max(len(data.village_rows) - 1, 0)),
        np.array([4.0, data.shape / other]),
    )
    return State(
        data.first_time.copy(),
        (data.outcome == 1).astype(np.uint8),
        hazards,
        coefficients,
        intercepts,
        spread,
        np.zeros(2 + len(coefficients)),
        np.zeros(1, np.int64),
    )


def _make_work(data: Data) -> Work:
    size, (rows, terms), periods = len(data.row), data.design.shape, int(data.periods.max())
    return Work(
        miss=np.empty(size),
        tellers=np.zeros((size, 2), np.uint32),
        chance=np.empty(rows),
        informed=np.empty(rows),
        takers=np.empty(rows),
        offset=np.zeros(rows),
        ones=np.ones((rows, 1)),
        cells=np.empty((size, 5)),
        cell_of_hash=np.empty(2 << size.bit_length(), np.int32),
        terms=np.empty((size, 3)),
        survived=np.empty(
            (
                int(data.village.max()) + 1,
                OUTSIDE + (len(data.free) - OUTSIDE if data.by_period else 1),
            )
        ),
        by_time=np.zeros((periods + 2, 4)),
        counts=np.zeros((periods + 2, 2), np.uint32),
        heard=hearing_table(periods),
        weights=np.empty(2 * periods + 1),
        powers=np.empty((2, max(2, int(np.diff(data.start).max()) + 1))),
        spared=np.empty(len(data.free)),
        newton=np.empty((terms + 3, terms)),
    )


def _make_reduced(data: Data) -> Reduced:
    size, (rows, terms) = len(data.row), data.design.shape
    return Reduced(
        silent=np.empty(size, bool),
        deadline=np.empty(size, np.uint8),
        rounds=np.empty(size, np.uint32),
        tellers=np.empty(size, np.uint32),
        spared=np.empty(size),
        powers=np.empty(2 + int((np.diff(data.start) * data.periods).max())),
        surprise=np.empty(1),
        residual=np.empty(rows),
        root=np.empty((terms + 2, terms + 2)),
        force=np.empty(terms + 2),
        move=np.empty(terms + 2),
        start=np.empty(terms + 2),
        saved=np.empty(len(data.free) + terms),
    )
