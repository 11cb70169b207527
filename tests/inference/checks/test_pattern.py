"""The permutation test of whether outcomes follow the network."""

from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np
import pytest
from support.talk import TALK, sparse_villages, with_dates_hidden
from support.villages import from_graph

from mfdiffusion.inference.checks.basic import pattern_check
from mfdiffusion.inference.checks.pattern import SHUFFLES, network_pattern
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.dates import periods_as_taker

OPTIONS = SimulationOptions(1)


def test_it_equals_enumeration_within_degrees():
    """Households 1 to 7 have two links, and 8 and 9 have one. The leader stays a taker."""
    graph = nx.path_graph(9)
    graph.add_edge(0, 9)
    found = network_pattern([from_graph(graph, [0], [0, 1, 2, 3, 9])], OPTIONS, 0)
    shuffles = product(combinations(range(1, 8), 3), (8, 9))
    links = np.array([graph.subgraph([0, *inner, end]).size() for inner, end in shuffles])
    exact = (links >= 4).mean()
    assert (found.links.observed, found.gaps) == (4, None)
    assert found.links.shuffled == pytest.approx(links.mean(), abs=4 * links.std() / SHUFFLES**0.5)
    assert found.p == pytest.approx(exact, abs=0.001 + 4 * (exact / SHUFFLES) ** 0.5)


def test_undated_takers_stay_and_unknown_outcomes_go():
    village = from_graph(nx.path_graph(8), [0], [0, 1, 2, 3, 5], periods=4)
    dates, unknown = np.array([0, 2, 4, 4, 0, 0, 0, 0]), np.arange(8) == 6
    village = replace(village, adoption_period=dates, unknown={"adopted": unknown})
    assert list(periods_as_taker(village, "adopted", 4)) == [4, 3, 1, 1, 0, 1, 0, 0]
    found = network_pattern([village], OPTIONS, 0)
    assert (found.links.observed, found.gaps.observed) == (3, 1 + 2 + 0 + 1 + 1)


@pytest.mark.parametrize("dated", [False, True])
def test_take_up_that_only_rises_with_degree_passes_about_one_test_in_twenty(dated):
    graph, rng = nx.barabasi_albert_graph(120, 2, seed=0), np.random.default_rng(0)
    degree = np.array([graph.degree[node] for node in range(120)])
    passed = 0
    for _data_set in range(60):
        takes = rng.random(120) < degree / (degree + 6)
        dates = takes * np.where(degree > 4, rng.integers(1, 3, 120), rng.integers(2, 4, 120))
        village = from_graph(graph, [], np.flatnonzero(takes))
        village = replace(village, adoption_period=dates if dated else None)
        passed += pattern_check([village], OPTIONS, 0).passed
    assert passed <= 9  # Binomial(60, 0.05) is above that with chance 0.0007.


@pytest.mark.parametrize("hidden", [0, 0.5, 0.95, 1])
def test_planted_talk_passes_however_many_dates_are_known(hidden):
    villages = with_dates_hidden(sparse_villages(TALK, count=6, dated=True), hidden)
    assert pattern_check(villages, OPTIONS, 0)[1:3] == (0.001, True)


def test_dates_show_talk_where_everyone_took_up():
    village = from_graph(nx.cycle_graph(20), [0], range(20), periods=11)
    assert not pattern_check([village], OPTIONS, 0).passed
    dates = 1 + np.minimum(np.arange(20), 20 - np.arange(20))
    assert pattern_check([replace(village, adoption_period=dates)], OPTIONS, 0).passed
