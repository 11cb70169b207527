"""The similarity model's sampler: against enumeration, on planted data, and its draws."""

from dataclasses import replace
from functools import cache
from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.linalg import block_diag
from scipy.special import expit
from scipy.stats import chi2, norm, qmc
from support.enumeration import answering, chance_of_hearing, error_of_mean, histories, village
from support.replay_alone import run_replays
from support.tastes import taste_matrix

from mfdiffusion.inference.likelihood.chains import Chain, Sampler, rates_of
from mfdiffusion.inference.likelihood.memory import make_replay, make_work
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant, similarity_variant
from mfdiffusion.inference.likelihood.starts import starting_state
from mfdiffusion.model.specification import SimulationOptions

PLAIN, BY_PERIOD = Variant(similarity=True), Variant(outside="period", similarity=True)
PAIR, PATH = nx.path_graph(2), nx.path_graph(3)
CASES = [
    ([village()], PLAIN),
    ([village(takers=(0, 1), graph=nx.path_graph(4), periods=4)], PLAIN),
    ([village(leaders=())], PLAIN),
    ([village(dates=[0, 2, 0, 3])], PLAIN),
    ([village(leaders=(), dates=[0, 1, 0, 3], unknown=(2,))], PLAIN),
    ([village(takers=(3,), unknown=(1,))], PLAIN),
    ([village(dates=[0, 2, 0, 0])], BY_PERIOD),
    ([village(takers=(0, 1), periods=1)], PLAIN),
    ([answering(village(takers=(3,)), {1: True, 2: False, 3: False})], PLAIN),
    ([answering(village(takers=(0,), unknown=(2,)), {1: True, 2: False})], PLAIN),
    (
        [
            village(takers=(0, 1, 2), graph=PATH),
            village(takers=(), graph=nx.union(PAIR, nx.empty_graph([2])), name="b", periods=2),
        ],
        PLAIN,
    ),
]


def exact_means(villages, model, has_initial, take_up, weigh):
    """Posterior means of the first four rates, the share unheard, and the columns of `weigh`.

    The rates are integrated by quadrature. `take_up[draw, household]` are draws from the prior of
    the chances of take-up, and `weigh[draw]` are functions of the same draws.
    """
    nodes, weights = np.polynomial.legendre.leggauss(8)
    unit, absent = ((nodes + 1) / 2, weights / 2), (np.zeros(1), np.ones(1))
    axes = [unit, unit, unit if has_initial else absent, unit]
    axes.append(unit if model.outside == "period" else absent)
    q_n, q_p, initial, first, second = grid = np.ix_(*(values for values, _ in axes))
    prior = 1.0
    for weight in np.ix_(*(weights for _, weights in axes)):
        prior = prior * weight

    def outside(talk):
        return second if model.outside == "period" and talk == 2 else first

    @cache
    def of_decisions(informed, takes):
        chances = np.where(takes, take_up, 1 - take_up)[:, list(informed)].prod(axis=1)
        return chances.mean(), chances @ weigh / chances.sum()

    total, sums = 0.0, 0.0
    for each in product(*map(histories, villages)):
        hearing, informed, takes = prior, (), ()
        for data, (times, took) in zip(villages, each, strict=True):
            hearing = hearing * chance_of_hearing(data, times, took, q_n, q_p, outside, initial)
            informed += tuple(time <= data.periods for time in times)
            takes += took
        deciding, means = of_decisions(informed, takes)
        rates = [(hearing * values).sum() for values in grid[:4]]
        others = hearing.sum() * np.append(1 - np.mean(informed), means)
        total += deciding * hearing.sum()
        sums += deciding * np.append(rates, others)
    return sums / total


def prior_draws(villages):
    """Quasi-random chances of take-up, with the intercept, similarity and villages' s.d."""
    sizes = [data.size for data in villages]
    uniform = qmc.Sobol(3 + len(sizes) + sum(sizes), rng=0).random_base2(16).clip(1e-12)
    normal = norm.ppf(uniform)
    intercept, similarity = 2.5 * normal[:, 0], 1.7 * np.abs(normal[:, 1])
    village_sd = 0.4 * np.sqrt(2 / chi2.ppf(uniform[:, 2], 2)) * (len(sizes) > 1)
    effects, noise = np.split(normal[:, 3:], [len(sizes)], axis=1)
    tastes = noise @ block_diag(*map(taste_matrix, villages))
    index = similarity[:, None] * tastes + village_sd[:, None] * effects.repeat(sizes, axis=1)
    summaries = np.column_stack([expit(intercept), np.arctan(similarity), np.arctan(village_sd)])
    return expit(intercept[:, None] + index), summaries


def assert_means(draws, exact):
    for series, mean in zip(draws, exact, strict=True):
        assert error_of_mean(series) < 0.007
        # The last term is for the quadrature.
        assert series.mean() == pytest.approx(mean, abs=4 * error_of_mean(series) + 1e-3)


@pytest.mark.slow
@pytest.mark.parametrize(("villages", "model"), CASES)
def test_the_posterior_equals_enumeration(villages, model):
    setup = make_setup(villages, model)
    sampler = Sampler(setup, 0, 0)
    sampler.run(500)
    sampler.run(30_000)
    chain = sampler.chain()
    intercept, similarity, village_sd = chain.kept[:, -3:].T
    draws = [*rates_of(chain.kept[:, :4]).T, chain.unheard[chain.warm_up :], expit(intercept)]
    draws += [np.arctan(similarity), np.arctan(village_sd)]
    exact = exact_means(villages, model, "initial" in setup.rates, *prior_draws(villages))
    assert_means(draws, exact)


@pytest.mark.slow
@pytest.mark.parametrize(("villages", "model"), CASES)
def test_the_replay_alone_equals_enumeration(villages, model):
    setup, take_up = make_setup(villages, model), 0.7
    data, work = setup.data, make_work(setup.data)
    work.chance[:] = take_up
    draws = np.zeros((60_000, len(data.free) + 1))
    run_replays(data, starting_state(setup, 0, 0), work, make_replay(data), np.uint64(1), draws)
    chances = np.full((1, len(data.row)), take_up)
    exact = exact_means(villages, model, "initial" in setup.rates, chances, np.zeros((1, 0)))
    assert_means([*rates_of(draws[100:, :4]).T, draws[100:, -1]], exact)


@pytest.fixture(scope="module")
def setup(small_villages):
    return make_setup(small_villages[:5], similarity_variant(SimulationOptions(1)))


def test_chains_start_on_both_sides(setup):
    undated = setup.data._replace(settled=setup.data.leader)
    starts = []
    for number in range(4):
        sampler = Sampler(replace(setup, data=undated), 0, number)
        with np.errstate(invalid="ignore"):  # No sweeps have no mean scores.
            sampler.run(0)
        starts.append(((sampler.state.time > undated.periods).mean(), sampler.tastes.position[0]))
    (unheard, similarity) = np.transpose(starts)
    assert unheard[::2].min() > 0.15 > 0.03 > unheard[1::2].max()
    assert similarity[1::2].min() > 1 > similarity[::2].max()


def test_only_several_villages_have_effects_and_the_steps_are_accepted(setup):
    for villages, made in ((5, setup), (1, make_setup([village()], PLAIN))):
        sampler = Sampler(made, 0, 0)
        sampler.run(60)
        similarity, village_sd = sampler.chain().draws[30:, -2:].T
        assert (village_sd > 0).all() == (villages > 1)
        assert (np.diff(similarity) != 0).mean() > 0.5
        assert similarity.std() > 0.02


@pytest.mark.parametrize(("batches", "warm_up"), [(1, 0), (6, 3), (20, 7), (40, 9)])
def test_the_warm_up_is_at_most_half_a_chain(batches, warm_up):
    sampler = Sampler(make_setup([village()], PLAIN), 0, 0)
    for _ in range(batches):
        sampler.run(1)
    assert sampler.chain().warm_up == warm_up


def test_the_similarity_has_a_clustered_error_and_no_upper_edge(setup):
    """Independent normal draws, and scores whose squares sum to 9 times their information."""
    rng, terms, spread = np.random.default_rng(0), len(setup.terms), 0.05
    scores = np.zeros((40, 4 + terms + 1))
    scores[:, -1] = (-1) ** np.arange(40) * 3 / spread / np.sqrt(40)
    chains = [
        Chain(rng.normal(1, spread, (5_000, 4 + terms + 2)), 0, scores, rng.random(5_000))
        for _ in range(4)
    ]
    posterior = Posterior(setup, chains)
    rows = pd.DataFrame(posterior.estimates()).set_index("parameter")
    assert list(rows.index) == ["q_n", "q_p", "outside", "unheard", "similarity"]
    assert rows["awaited"].all()
    row = rows.loc["similarity"]
    assert list(row[["se", "ci_low", "ci_high"]]) == pytest.approx([0.15, 0.706, 1.294], rel=0.03)
    assert row["identified"]
    assert not row["on_edge"]
    assert posterior.draws().points["similarity"].std() == pytest.approx(0.15, rel=0.03)
    assert posterior.draws(False).points["similarity"].std() == pytest.approx(0.05, rel=0.03)
    assert posterior.draws().points["village_sd"].std() == pytest.approx(0.05, rel=0.03)
    assert posterior.draws().coefficients.shape[1] == terms
