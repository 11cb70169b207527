"""Running chains until they have said enough."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.parallel import Mapper
from mfdiffusion.core.seeds import stream_key
from mfdiffusion.inference.likelihood.diagnostics import R_HAT_LIMIT, effective_size, r_hat
from mfdiffusion.inference.likelihood.kernels.records import OUTSIDE, Kept
from mfdiffusion.inference.likelihood.kernels.similar_sweep import run_similar_sweeps
from mfdiffusion.inference.likelihood.kernels.sweep import run_sweeps
from mfdiffusion.inference.likelihood.memory import (
    make_collapsed,
    make_replay,
    make_work,
    with_own_graph,
)
from mfdiffusion.inference.likelihood.setup import SamplerSetup
from mfdiffusion.inference.likelihood.specification import Effort
from mfdiffusion.inference.likelihood.starts import starting_state, starting_tastes

# Chains run in batches of so many sweeps, and are first judged after so many batches.
BATCH, FIRST_LOOK = 25, 5
# The warm-up is so many batches, and then this share of all.
WARM_UP_BATCHES, WARM_UP_SHARE = 2, 0.1
# The similarity model's chains have further to come. Their warm-up is at most half of them.
SIMILAR_WARM_UP_BATCHES = 5
# A chain that runs alone aims this far beyond its share, since the others may fall short.
MARGIN = 1.25
# Nearly everyone has heard if the mean share unheard is below this.
FEW_UNHEARD = 0.03
UNHEARD, SIMILARITY, VILLAGE_SD, INTERCEPT = "unheard", "similarity", "village_sd", "intercept"


@dataclass(frozen=True, eq=False)
class Chain:
    """One chain's output. The first `warm_up` sweeps are left out of every estimate.

    `draws[sweep]` holds the hazards, the coefficients of the standardised design, any layers'
    shares of their summed strengths and, in the similarity model, the similarity and the villages'
    s.d. `scores[village]` holds the mean complete-data scores: by the rates' logits, by those
    coefficients and shares, and by any similarity.
    `unheard[sweep]` is the share of households that never heard.
    """

    draws: Floats
    warm_up: int
    scores: Floats
    unheard: Floats

    @property
    def kept(self) -> Floats:
        return self.draws[self.warm_up :]


def rates_of(hazards: Floats) -> Floats:
    return np.asarray(-np.expm1(-hazards))


def series_of(
    name: str, setup: SamplerSetup, chains: Sequence[Chain], warm_up: bool = False
) -> list[Floats]:
    """Return each chain's draws of one quantity, with or without its warm-up.

    `name` is a rate's, a layer's, or one of UNHEARD, SIMILARITY, VILLAGE_SD and INTERCEPT. A
    layer's draws are of its share of the summed strengths.
    """
    columns = {INTERCEPT: len(setup.data.free)}
    first_layer = len(setup.data.free) + setup.data.design.shape[1]
    columns |= {layer: column for column, layer in enumerate(setup.layers, first_layer)}
    if setup.has_tastes:
        columns |= {SIMILARITY: -2, VILLAGE_SD: -1}
    series = []
    for chain in chains:
        first = 0 if warm_up else chain.warm_up
        if name == UNHEARD:
            series.append(chain.unheard[first:])
        elif name in setup.rates:
            series.append(rates_of(chain.draws[first:, setup.rates[name]]))
        else:
            series.append(chain.draws[first:, columns[name]])
    return series


def diagnose(name: str, series: Sequence[Floats]) -> tuple[float, float]:
    """Return the effective size and R-hat. Answers can fix `unheard`, which is then not stuck."""
    if name == UNHEARD and not np.ptp(np.concatenate(series)):
        return float(sum(map(len, series))), 1.0
    return effective_size(series), r_hat(series)


def rates_are_hidden(setup: SamplerSetup, chains: Sequence[Chain]) -> bool:
    """Say whether the data cannot show the rates: nearly everyone heard, and no date says when."""
    shares = [series.mean() for series in series_of(UNHEARD, setup, chains)]
    return not setup.has_dates and bool(max(shares) < FEW_UNHEARD)


def awaited(setup: SamplerSetup, chains: Sequence[Chain], complete: bool = True) -> list[str]:
    """Name the quantities whose chains must agree, and have their effective size.

    Chains that are not `complete` wait for the rates in any case. Without those from the other
    starts, they cannot tell that everyone has heard from having begun where everyone does.
    """
    names = [] if complete and rates_are_hidden(setup, chains) else [*setup.rates, *setup.layers]
    if setup.has_tastes:
        return [*names, UNHEARD, SIMILARITY]
    return names or [INTERCEPT]


class Sampler:
    """One chain, which can be run on. Its draws depend on the seed and its number alone."""

    def __init__(self, setup: SamplerSetup, seed: int, number: int) -> None:
        self._data = with_own_graph(setup.data) if len(setup.unseen.chance) else setup.data
        self._unseen, self._layers = setup.unseen, len(setup.layers)
        self._stream = np.uint64(stream_key(seed, "likelihood", number))
        self.state = starting_state(setup, seed, number)
        self._work = make_work(setup.data)
        self.tastes = None
        if setup.has_tastes:
            self.tastes = starting_tastes(setup, self.state, seed, number)
            self._replay = make_replay(setup.data)
        else:
            self._collapsed = make_collapsed(setup.data)
        # One entry for each batch.
        self._draws: list[Floats] = []
        self._scores: list[Floats] = []
        self._unheard: list[Floats] = []

    def run(self, sweeps: int = BATCH) -> None:
        """Add one batch of sweeps to the chain."""
        data, state, work, tastes = self._data, self.state, self._work, self.tastes
        unseen, villages = self._unseen, len(work.failures)
        parameters = len(state.hazards) + len(state.coefficients) + self._layers
        parameters += 0 if tastes is None else 2
        kept = Kept(
            draws=np.empty((sweeps, parameters)),
            unheard=np.empty(sweeps),
            rate_scores=np.zeros((villages, OUTSIDE + 1)),
            layer_scores=np.zeros((villages, self._layers)),
            similarity_scores=np.zeros(villages),
            residuals=np.zeros(len(data.row)),
        )
        done = sum(map(len, self._draws))
        if tastes is None:
            run_sweeps(data, state, work, unseen, self._collapsed, self._stream, done, kept)
        else:
            run_similar_sweeps(
                data, state, work, unseen, tastes, self._replay, self._stream, done, kept
            )

        scores: list[Array] = [kept.rate_scores]
        for term in data.design.T:
            scores.append(np.bincount(data.village, kept.residuals * term[data.row], villages))
        scores.append(kept.layer_scores)
        if tastes is not None:
            scores.append(kept.similarity_scores)
        self._draws.append(kept.draws)
        self._scores.append(np.column_stack(scores) / sweeps)
        self._unheard.append(kept.unheard)

    def chain(self) -> Chain:
        """Return the chain so far. Its last batch is never warm-up."""
        batches = len(self._draws)
        share = round(WARM_UP_SHARE * batches)
        if self.tastes is None:
            skipped = min(WARM_UP_BATCHES + share, batches - 1)
        else:
            skipped = min(SIMILAR_WARM_UP_BATCHES + share, batches // 2)
        warm_up = sum(map(len, self._draws[:skipped]))
        scores = np.mean(self._scores[skipped:], axis=0)
        return Chain(np.concatenate(self._draws), warm_up, scores, np.concatenate(self._unheard))


def sample(
    setup: SamplerSetup,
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
    samplers = [Sampler(setup, seed, number) for number in numbers]
    wanted_size = effort.effective_size * min(1, MARGIN * len(numbers) / effort.chains)
    most_batches = math.ceil(effort.max_sweeps / BATCH)
    batches, next_look = 0, FIRST_LOOK
    while True:
        list(each_chain(Sampler.run, samplers))
        batches += 1
        if batches < min(next_look, most_batches):
            continue
        chains = [sampler.chain() for sampler in samplers]
        names = awaited(setup, chains, complete=len(chains) == effort.chains > 1)
        found = [diagnose(name, series_of(name, setup, chains)) for name in names]
        least_size, worst = min(size for size, _ in found), max(ratio for _, ratio in found)
        report(min(1.0, max(least_size / wanted_size, batches / most_batches)))
        # A fold's one short chain has too noisy an R-hat to wait for. Drift lowers its size anyway.
        agree = effort.chains == 1 or worst < R_HAT_LIMIT
        if batches >= most_batches or (least_size >= wanted_size and agree):
            return chains
        next_look = batches + 1 + batches // 10  # Judging long chains takes time.
