"""The samplers against exact posteriors, where links are directed, weighted, layered or unseen."""

from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy.special import expit
from scipy.stats import norm, qmc
from support.enumeration import (
    answering,
    chance_of_hearing,
    error_of_mean,
    histories,
    village,
    ways_of,
)
from support.tastes import taste_matrix
from support.villages import with_weights

from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.likelihood import links
from mfdiffusion.inference.likelihood.chains import Sampler, rates_of, series_of
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.completion import shortfalls
from mfdiffusion.villages.village import MAX_PERIODS

# For the links 01, 02, 12, 13 and 23: the weights forth and back, in each layer.
ONE_WAY = [[[1], [0]], [[0], [1]], [[1], [1]], [[0], [1]], [[1], [0]]]
UNEVEN = [[[weight]] * 2 for weight in (6, 0.5, 1, 0.2, 3)]
LAYERED = [[each] * 2 for each in ([1, 0, 0], [0, 1, 0], [0, 1, 1], [1, 0, 1], [0, 2, 0])]
EVERYTHING = [
    [[3, 0], [0, 0]],
    [[0, 1], [1, 0]],
    [[0, 2], [0, 0]],
    [[2, 1], [0, 1]],
    [[0, 0], [1, 1]],
]
DATES = [0, 2, 0, 3]
# Each has a village, its candidates for unseen links with their chances, and its news from outside.
CASES = {
    "directed": (with_weights(village(), ONE_WAY, True), {}, "common"),
    "weighted": (with_weights(village(takers=(0, 3), unknown=(1,)), UNEVEN), {}, "common"),
    "layered": (with_weights(village(), LAYERED), {}, "common"),
    "layered, dated": (with_weights(village(dates=DATES), LAYERED), {}, "period"),
    "no leaders": (with_weights(village(leaders=()), EVERYTHING, True), {}, "common"),
    "answers": (answering(village(takers=(0,)), {0: False, 1: True, 2: False}), {}, "common"),
    "answers, layered": (
        answering(with_weights(village(takers=(0,), unknown=(1, 3)), LAYERED), {1: False, 3: True}),
        {},
        "common",
    ),
    "unseen": (
        village(takers=(0, 3), dates=[0, 0, 0, 2], graph=nx.path_graph(4)),
        {(0, 2): 0.6, (0, 3): 0.3, (1, 3): 1.0},
        "common",
    ),
    "unseen ways": (
        with_weights(village(), EVERYTHING, True),
        {(0, 3): 0.5, (3, 0): 0.4, (2, 3): 0.7},
        "common",
    ),
}


def exact_means(data, candidates, variant, has_initial, rungs=((1, 1),)):
    """Of q_n, q_p, the first outside rate, any layers' shares, and the share unheard.

    All histories and networks are summed. The parameters are quasi-random draws from their priors.
    `rungs` has each decay of the hazards' prior, with its weight.
    """
    layers = max(len(data.links.layers), 1)
    unit = qmc.Sobol(7 + layers + data.size, rng=0).random_base2(13).clip(1e-12).T
    decays, weights = np.array(rungs).T[:, :, None]
    q_n, q_p, first, second, initial = 1 - (1 - unit[:5, None]) ** (1 / decays)
    intercept, similarity = unit[5:7]
    shares = np.log(unit[7 : 7 + layers]) / np.log(unit[7 : 7 + layers]).sum(axis=0)
    tastes = taste_matrix(data) @ norm.ppf(unit[7 + layers :]) * norm.ppf((1 + similarity) / 2)
    take_up = expit(2.5 * norm.ppf(intercept) + 1.7 * variant.similarity * tastes)

    def outside(talk):
        return second if variant.outside == "period" and talk == 2 else first

    total, sums = 0.0, 0.0
    for present in product([False, True], repeat=len(candidates)):
        ways, prior = ways_of(data, shares), 1.0
        for (pair, chance), is_there in zip(candidates.items(), present, strict=True):
            prior *= chance if is_there else 1 - chance
            if is_there:
                ways |= dict.fromkeys([pair] if data.links.directed else [pair, pair[::-1]], 1)
        for times, takes in histories(data):
            rates = q_n, q_p, outside, initial * has_initial
            hearing = weights * prior * chance_of_hearing(data, times, takes, *rates, ways)
            informed = np.array(times) <= data.periods
            deciding = np.where(np.c_[list(takes)], take_up, 1 - take_up)[informed].prod(axis=0)
            values = [q_n, q_p, first, *shares[: len(data.links.layers)], 1 - informed.mean()]
            total += hearing.mean() * deciding.mean()
            sums += np.array([(hearing * each).mean() for each in values]) * deciding.mean()
    return sums / total


def set_up(data, candidates, variant, monkeypatch):
    def given(sorted_village, _options):
        row = sorted_village.households.argsort()
        return row[np.array(list(candidates), int).reshape(-1, 2)], np.array([*candidates.values()])

    monkeypatch.setattr(links, "candidate_links", given)
    return make_setup([data], variant)


def assert_exact(setup, exact, sweeps):
    sampler = Sampler(setup, 0, 0)
    sampler.run(200)
    sampler.run(sweeps)
    chain = sampler.chain()
    others = [series_of(name, setup, [chain])[0] for name in (*setup.layers, "unheard")]
    for series, mean in zip([*rates_of(chain.kept[:, [0, 1, 3]]).T, *others], exact, strict=True):
        assert error_of_mean(series) < 0.004
        # The last term is for the quadrature.
        assert series.mean() == pytest.approx(mean, abs=4 * error_of_mean(series) + 1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("similarity", [False, True])
@pytest.mark.parametrize("case", CASES)
def test_the_posterior_equals_enumeration(case, similarity, monkeypatch):
    data, candidates, outside = CASES[case]
    variant = Variant(outside=outside, similarity=similarity)
    setup = set_up(data, candidates, variant, monkeypatch)
    exact = exact_means(data, candidates, variant, "initial" in setup.rates)
    assert_exact(setup, exact, 15_000 if similarity else 100_000)
    if setup.data.joint_below and not similarity:
        assert_exact(replace(setup, data=setup.data._replace(joint_below=np.inf)), exact, 50_000)


@pytest.mark.slow
@pytest.mark.parametrize("case", ["answers", "layered", "no leaders", "unseen"])
def test_the_posterior_under_the_open_prior_equals_enumeration(case, monkeypatch):
    data, candidates, _outside = CASES[case]
    variant = Variant(similarity=True, prior="open")
    setup = set_up(data, candidates, variant, monkeypatch)
    rungs = list(zip(setup.data.prior_decays, np.exp(setup.data.prior_log_weights), strict=True))
    exact = exact_means(data, candidates, variant, "initial" in setup.rates, rungs)
    assert_exact(setup, exact, 15_000)


@pytest.mark.slow
def test_a_very_strong_link_is_weighed_in_logs_to_the_same_posterior():
    """Two leaders, apart from the rest, share a link so strong that products could overflow."""
    graph = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (4, 5)])
    data = with_weights(village(leaders=(0, 4, 5), graph=graph), [*UNEVEN, [[1], [1]]])
    data.links.weights[-1] = 1e6
    assert_exact(make_setup([data], Variant()), exact_means(data, {}, Variant(), False), 100_000)


@pytest.mark.parametrize("directed", [False, True])
def test_candidates_are_new_links_of_those_not_asked_and_make_up_the_shortfall(directed):
    """Of 40 households, 20 were asked, and the survey sees only whom those name."""
    rng, asked = np.random.default_rng(0), np.arange(40) % 2 == 0
    named = (rng.random((40, 40)) < 0.1) & asked[:, None] & ~np.eye(40, dtype=bool)
    data = replace(village(graph=nx.from_numpy_array(named | named.T)), surveyed=asked)
    if directed:
        one, other = data.links.pairs.T
        data = with_weights(data, np.c_[named[one, other], named[other, one]][:, :, None], True)
    options = SimulationOptions(1, sociability=0.5, completions=8)
    pairs, chances = links.candidate_links(data, options)
    assert chances.sum() == pytest.approx(sum(s.missing for s in shortfalls(data)) / 2, abs=3)
    assert set(chances * 8) <= set(range(1, 9))
    assert not asked[pairs].all(axis=1).any()
    ways = set(map(tuple, pairs.tolist()))
    if not directed:
        ways |= {way[::-1] for way in ways}
    assert len(ways) == len(pairs) * (1 if directed else 2)
    assert not ways & set(ways_of(data))
    assert not len(links.candidate_links(data, replace(options, sociability=0))[0])


@pytest.mark.parametrize("similarity", [False, True])
def test_chains_with_layers_and_unseen_links_do_not_touch_each_other(similarity, monkeypatch):
    setup = set_up(*CASES["unseen ways"][:2], Variant(similarity=similarity), monkeypatch)
    alone, paused, other = (Sampler(setup, 0, number) for number in (0, 0, 1))
    alone.run(30)
    for sweeps in (7, 1, 22):
        paused.run(sweeps)
        other.run(sweeps)
    assert np.array_equal(alone.chain().draws, paused.chain().draws)


@pytest.mark.parametrize("similarity", [False, True])
@pytest.mark.parametrize("periods", [1, 2, MAX_PERIODS])
def test_extreme_weights_keep_possible_states(periods, similarity, bounds_checks):
    """A dense village with weights over twelve orders of size, and half its households asked."""
    graph, rng = nx.gnm_random_graph(30, 200, seed=0), np.random.default_rng(0)
    data = village([1], range(0, 30, 3), unknown=(4,), graph=graph, periods=periods)
    weights = 10 ** rng.uniform(-6, 6, (200, 2, 3)) * (rng.random((200, 2, 3)) < 0.5)
    data = replace(with_weights(data, weights, True), surveyed=np.arange(30) < 15)
    variant = Variant(SimulationOptions(1, sociability=3, completions=2), similarity=similarity)
    setup = make_setup([data], variant)
    assert len(setup.unseen.chance)
    sampler = Sampler(setup, 0, 0)
    for _ in range(10):
        sampler.run(4)
        assert (sampler.state.time[setup.data.outcome == 1] <= periods).all()
    assert np.isfinite(sampler.chain().draws).all()
    assert np.isfinite(sampler.chain().scores).all()


def test_unweighted_talk_keeps_the_weights_for_the_tastes_alone():
    layered = with_weights(village(), LAYERED)
    setup = make_setup([layered], Variant(similarity=True, unweighted_talk=True))
    both, neither = (make_setup([v], Variant(similarity=True)) for v in (layered, village()))
    assert (setup.data.weighted, setup.layers) == (0, ())
    assert both.layers == ("layer:a", "layer:b", "layer:c")
    assert setup.taste_scales == both.taste_scales != neither.taste_scales
    assert np.array_equal(setup.smoothing.weights, both.smoothing.weights)


def test_villages_whose_weights_have_other_units_are_refused():
    villages = [with_weights(village(), UNEVEN), with_weights(village(name="b"), ONE_WAY)]
    with pytest.raises(EstimationError, match="test and b: their links differ"):
        make_setup(villages, Variant())
