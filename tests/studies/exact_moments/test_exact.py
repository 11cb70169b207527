from collections import Counter
from dataclasses import replace
from itertools import pairwise, product

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import least_squares
from statsmodels.tools.numdiff import approx_hess3
from support.villages import from_graph, planted_villages

import mfdiffusion
from mfdiffusion.inference.exact.estimators import (
    ALL_ESTIMATORS,
    ESTIMATORS,
    estimate_exact,
    observed_sample,
)
from mfdiffusion.inference.exact.reception import find_routes
from mfdiffusion.studies.exact_moments.convexity import check_convexity, hessian
from mfdiffusion.studies.exact_moments.monte_carlo import run_study, simulate_samples
from mfdiffusion.villages.graph import village_graph


@pytest.fixture(scope="module")
def networks():
    return planted_villages({"q_n": 0, "q_p": 0}, 12, 200)


def by_enumeration(graph, leaders, q):
    """The chance of knowing after each exchange, over every outcome of every open link."""
    states, knows = {frozenset(leaders): 1.0}, []
    for _exchange in range(4):
        knows.append({n: sum(p for state, p in states.items() if n in state) for n in graph})
        following = Counter()
        for state, chance in states.items():
            hearers = [b for a in state for b in graph[a] if b not in state]
            for said in product((0, 1), repeat=len(hearers)):
                told = {b for b, yes in zip(hearers, said, strict=True) if yes}
                following[state | told] += chance * q ** sum(said) * (1 - q) ** said.count(0)
        states = following
    return knows


@pytest.mark.slow
def test_reception_equals_exhaustive_enumeration():
    seen = Counter()
    for seed in range(150):
        rng = np.random.default_rng(seed)
        layers = np.split(np.arange(9), [1 + seed % 2, 4, 7])
        graph = nx.empty_graph(9)
        for inner, outer in pairwise(layers):
            graph.add_edges_from(pair for pair in product(inner, outer) if rng.random() < 0.5)
        graph.add_edge(*rng.choice(9, 2, replace=False))
        leaders, q = layers[0].tolist(), rng.uniform(0.05, 0.95)
        knows = by_enumeration(graph, leaders, q)
        distance = nx.multi_source_dijkstra_path_length(graph, leaders)
        for node, chance in mfdiffusion.reception_probabilities(graph, leaders, q).items():
            assert chance == pytest.approx(knows[distance[node]][node], abs=1e-12)
        village = from_graph(graph, leaders)
        routes = find_routes(village_graph(village), village.leader)
        seen.update(first=len(routes.steps[2]), second=len(routes.forks), neither=routes.no_formula)
    assert min(seen["first"], seen["second"], seen["neither"]) >= 10


@pytest.mark.parametrize("truth", [(0.5, 0.5), (0.3, 0.2), (0.2, 0.7)])
@pytest.mark.slow
def test_the_estimators_recover_planted_parameters_with_honest_errors(networks, truth):
    for estimates in run_study(networks, [truth], 60, 3, seed=0)[truth].estimates.values():
        for name, value in zip("pq", truth, strict=True):
            found = np.array([getattr(each, name) for each in estimates])
            assert found.mean() == pytest.approx(value, abs=4 * found.std() / np.sqrt(60))
            errors = np.median([getattr(each, f"se_{name}") for each in estimates])
            assert errors == pytest.approx(found.std(), rel=0.35)


def test_the_profiled_search_equals_a_search_in_two_dimensions(networks):
    _, sample = next(simulate_samples(networks, [(0.4, 0.4)], 1, 3, seed=0))

    def gaps(point):
        return sample.outcome - point[0] * sample.reach(point[1:])[:, 0]

    def two_means(point):
        return [gaps(point)[sample.leader].mean(), gaps(point)[~sample.leader].mean()]

    own = estimate_exact(sample, "weighted")  # Least squares must return to it, on its weights.
    means = sample.outcome - gaps(np.array([own.p, own.q]))

    def weighted(point):
        return gaps(point) / np.sqrt(means * (1 - means))

    for estimator, residuals in zip(ALL_ESTIMATORS, (gaps, two_means, weighted), strict=True):
        found = estimate_exact(sample, estimator)
        plain = least_squares(residuals, [0.5, 0.5], ftol=1e-14, xtol=1e-14).x
        assert (found.p, found.q) == pytest.approx(plain, abs=1e-5)
        assert not found.corner
        assert found.households + found.no_formula + found.out_of_reach == len(sample.used)
        only_leaders = estimate_exact(
            replace(sample, outcome=sample.outcome * sample.leader), estimator
        )
        assert (only_leaders.q, only_leaders.corner) == (0, True)


def test_the_hessian_is_that_of_the_squared_gaps_and_convex_only_in_places(networks):
    _, sample = next(simulate_samples(networks, [(0.4, 0.4)], 1, 3, seed=0))

    def criterion(point):
        return ((sample.outcome - point[0] * sample.reach(point[1:])[:, 0]) ** 2).sum()

    axis = np.array([0.1, 0.4, 0.9])
    found = hessian(sample, axis, axis)
    for row, column in product(range(3), repeat=2):
        plain = approx_hess3(axis[[column, row]], criterion)
        entries = [entry[row, column] for entry in found]
        assert entries == pytest.approx(plain[np.triu_indices(2)], rel=1e-3)
        assert found.is_convex[row, column] == (np.linalg.eigvalsh(plain) > 0).all()
    check = check_convexity(sample, 0.4, 0.4)
    assert check.convex_at_truth and check.one_minimum
    assert 0 < check.convex_share < check.condition_7_share


def test_the_weighted_estimator_is_a_third_row_on_request():
    rng, graph = np.random.default_rng(0), nx.random_regular_graph(3, 60, seed=0)
    village = replace(from_graph(graph, range(9)), adoption_period=rng.integers(0, 4, 60))
    assert tuple(mfdiffusion.estimate_exact([village])["estimator"]) == ESTIMATORS
    assert (
        tuple(mfdiffusion.estimate_exact([village], weighted=True)["estimator"]) == ALL_ESTIMATORS
    )


@pytest.mark.parametrize("estimator", ALL_ESTIMATORS)
def test_nobody_or_everybody_adopting_is_a_corner(networks, estimator):
    _, sample = next(simulate_samples(networks[:2], [(0.4, 0.4)], 1, 3, seed=0))
    for share in (0, 1):
        found = estimate_exact(replace(sample, outcome=0 * sample.outcome + share), estimator)
        assert (found.p, found.q, found.corner) == (share, share, True)


def test_only_the_first_possible_period_counts_and_only_within_the_data():
    village = replace(
        from_graph(nx.path_graph(4), [0], periods=3), adoption_period=np.array([1, 3, 3, 0])
    )
    assert list(observed_sample([village]).outcome) == [1, 0, 1]
    with pytest.raises(mfdiffusion.InputError, match="no substitute"):
        mfdiffusion.estimate_exact([replace(village, adoption_period=None)])
