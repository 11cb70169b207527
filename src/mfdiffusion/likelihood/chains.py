"""Running chains until they have said enough."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.core.seeds import generator, stream_key
from mfdiffusion.likelihood.diagnostics import R_HAT_LIMIT, effective_size, r_hat
from mfdiffusion.likelihood.kernels.joint import FIRST_COEFFICIENT
from mfdiffusion.likelihood.kernels.records import OUTSIDE, Data, Kept, State
from mfdiffusion.likelihood.kernels.sweep import run_sweeps
from mfdiffusion.likelihood.memory import make_collapsed, make_work
from mfdiffusion.likelihood.model import Problem
from mfdiffusion.likelihood.specification import Effort

# Chains run in batches of so many sweeps, and are first judged after so many batches.
BATCH, FIRST_LOOK = 25, 5
# The warm-up is so many batches, and then this share of all.
WARM_UP_BATCHES, WARM_UP_SHARE = 2, 0.1
# A chain that runs alone aims this far beyond its share, since the others may fall short.
MARGIN = 1.25
# Of q_n, q_p and the other rates: corners far apart, and far from most posteriors.
STARTS = ((0.01, 0.02, 0.3), (0.6, 0.05, 0.005), (0.02, 0.8, 0.01), (0.5, 0.6, 0.2))


@dataclass(frozen=True, eq=False)
class Chain:
    """One chain's output. The first `warm_up` sweeps are left out of every estimate.

    `draws[sweep]` holds the hazards, and then the coefficients of the standardised design.
    `scores[village]` holds the mean complete-data scores, by the rates' logits and then by those
    coefficients.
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
        self._data = problem.data
        self._stream = np.uint64(stream_key(seed, "likelihood", number))
        self.state = _starting_state(problem.data, seed, number)
        self._work = make_work(problem.data)
        self._collapsed = make_collapsed(problem.data)
        # One entry for each batch.
        self._draws: list[Floats] = []
        self._scores: list[Floats] = []

    def run(self, sweeps: int = BATCH) -> None:
        """Add one batch of sweeps to the chain."""
        data, villages = self._data, len(self._work.failures)
        kept = Kept(
            draws=np.empty((sweeps, len(data.free) + data.design.shape[1])),
            rate_scores=np.zeros((villages, OUTSIDE + 1)),
            residuals=np.zeros(len(data.row)),
        )
        done = sum(map(len, self._draws))
        run_sweeps(data, self.state, self._work, self._collapsed, self._stream, done, kept)
        coefficient_scores = [
            np.bincount(data.village, kept.residuals * term[data.row], villages)
            for term in data.design.T
        ]
        self._draws.append(kept.draws)
        self._scores.append(np.column_stack([kept.rate_scores, *coefficient_scores]) / sweeps)

    def chain(self) -> Chain:
        """Return the chain so far. Its last batch is never warm-up."""
        batches = len(self._draws)
        skipped = min(WARM_UP_BATCHES + round(WARM_UP_SHARE * batches), batches - 1)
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
    """Run chains until they agree and have the effective size, or have done the most sweeps.

    `numbers` picks some of the effort's chains, for a job of their own, and they aim for their
    share of the size. `report` is called with the share of the work that is done.
    """
    numbers = range(effort.chains) if numbers is None else numbers
    samplers = [Sampler(problem, seed, number) for number in numbers]
    wanted_size = effort.effective_size * min(1, MARGIN * len(numbers) / effort.chains)
    most_batches = math.ceil(effort.max_sweeps / BATCH)
    batches, next_look = 0, FIRST_LOOK
    while True:
        list(each_chain(Sampler.run, samplers))
        batches += 1
        if batches < min(next_look, most_batches):
            continue
        chains = [sampler.chain() for sampler in samplers]
        series = [
            [rates_of(chain.kept[:, place]) for chain in chains] for place in problem.rates.values()
        ]
        least_size = min(map(effective_size, series))
        report(min(1.0, max(least_size / wanted_size, batches / most_batches)))
        # A fold's one short chain has too noisy an R-hat to wait for. Drift lowers its size anyway.
        agree = effort.chains == 1 or max(map(r_hat, series)) < R_HAT_LIMIT
        if batches >= most_batches or (least_size >= wanted_size and agree):
            return chains
        next_look = batches + 1 + batches // 10  # Judging long chains takes time.


def _starting_state(data: Data, seed: int, number: int) -> State:
    """Start the chain of this number at its corner of the rates, with random coefficients."""
    q_n, q_p, other = STARTS[number % len(STARTS)]
    rates = np.array([q_n, q_p, *[other] * (len(data.free) - 2)])
    rng, terms = generator(seed, "likelihood start", number), data.design.shape[1]
    return State(
        time=data.starting_time.copy(),
        takes=(data.outcome == 1).astype(np.uint8),
        hazards=np.where(data.free, -np.log1p(-rates), 0.0),
        coefficients=np.append(rng.normal(), rng.normal(0, 0.1, terms - 1)),
        momentum=np.zeros(FIRST_COEFFICIENT + terms),
        joint_sweeps=np.zeros(1, np.int64),
    )
