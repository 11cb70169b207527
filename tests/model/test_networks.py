"""Direction, weights, layers and unseen links, in the plain simulator and in every other kernel."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from support.villages import DECLARED, from_graph, random_prepared

from mfdiffusion.model.grid_moments import simulate_moments
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import WITH_OUTSIDE
from mfdiffusion.model.moments import compute_moments
from mfdiffusion.model.prepared import prepare_whole, with_layer_strengths, with_model
from mfdiffusion.model.reach import Spread
from mfdiffusion.model.specification import (
    Grid,
    MomentSet,
    SimulationOptions,
    count_points,
    point_at,
)
from mfdiffusion.seeding.tracing import Coverage, take_up_of, trace_each
from mfdiffusion.villages.links import BACK, FORTH, Links
from mfdiffusion.villages.village import in_common_units

RATES = {"q_n": (0, 0.001, 0.2, 0.55, 1), "q_p": (0, 0.03, 0.7, 0.99, 1)}
AXES = {"information": {}, "endorsement": {"lambda": (-2, 1.5)}, "nested": {"rho": (-0.5, 0.3)}}


def with_weights(graph, weights, periods, **declared):
    village = from_graph(graph, [0], periods=periods)
    links = Links(village.links.pairs, np.array(weights, float), **declared)
    return prepare_whole(
        *in_common_units([replace(village, links=links)]), np.zeros(1), SimulationOptions(1), 0
    )


def test_news_follows_a_directed_ring_one_way():
    weights = np.zeros((6, 2, 1))
    weights[:, FORTH] = 1
    weights[1, :, 0] = [0, 1]  # The pair (0, 5) carries news from 5 to 0.
    prepared = with_weights(nx.cycle_graph(6), weights, periods=3, directed=True)
    heard = simulate_histories(prepared, {"q_n": 1.0, "q_p": 1.0}, 1).informed_by(3)[0]
    assert list(np.flatnonzero(heard)) == [0, 1, 2] and not weights[0, BACK]


@pytest.mark.parametrize("strengths", [(1, 1), (1, 0.25), (0, 3)])
def test_a_link_tells_with_the_chance_that_its_strength_gives(strengths):
    by_layer = np.array([[1, 0], [0, 2], [4, 1]])
    weights = by_layer[:, None].repeat(2, axis=1)
    prepared = with_weights(nx.star_graph(3), weights, periods=2, weighted=True, layers=("a", "b"))
    point = {"q_n": 0.3, "q_p": 0.3, "layer:a": strengths[0], "layer:b": strengths[1]}
    heard = simulate_histories(*with_layer_strengths(prepared, point), 40_000).informed_by(2)
    multiple = by_layer @ strengths / (by_layer @ strengths).mean()
    assert heard.mean(axis=0)[1:] == pytest.approx(1 - 0.7**multiple, abs=0.008)


@pytest.mark.parametrize("declared", DECLARED)
@pytest.mark.parametrize("model", AXES)
@pytest.mark.parametrize("seed", range(3))
def test_the_grid_kernels_give_the_plain_simulators_moments(model, declared, seed):
    prepared = random_prepared(seed, "degree", 45, model, **DECLARED[declared])
    prepared = replace(prepared, periods=2 + seed)
    points, moments = Grid(RATES | AXES[model]).points(), MomentSet()
    expected = []
    for row in range(count_points(points)):
        takes = simulate_histories(prepared, point_at(points, row), 7).takes
        expected.append(
            np.mean([compute_moments(prepared, each, moments) for each in takes], axis=0)
        )
    assert simulate_moments(prepared, points, [moments], 7) == pytest.approx(
        np.array(expected), abs=1e-12
    )


def test_the_plane_kernel_is_exact_on_many_weighted_draws():
    """A draw that lies close to a rate of the grid is rare, so this takes many."""
    prepared = replace(random_prepared(5, size=150, weighted=True), periods=2)
    prepared = replace(prepared, first_told=np.arange(150) % 2 == 0)
    points = Grid({"q_n": (0.002, 0.004, 0.3), "q_p": (0.01, 0.99)}).points()
    distance = [MomentSet("alternative")]
    fast = simulate_moments(prepared, points, distance, 300)
    slow = simulate_moments(
        with_model(prepared, replace(prepared.model, grid_kernel=None)), points, distance, 300
    )
    assert fast == pytest.approx(slow, abs=1e-12)


@pytest.mark.parametrize("declared", DECLARED)
@pytest.mark.parametrize("seed", range(4))
def test_seedings_kernels_give_the_plain_simulators_takers(declared, seed):
    prepared = replace(random_prepared(seed, size=30, **DECLARED[declared]), periods=4)
    point, everyone = {"q_n": 0.15, "q_p": 0.6}, np.arange(30)

    def takers(village, at, told):
        return (
            simulate_histories(
                replace(village, first_told=np.isin(everyone, told)), at, 8
            ).takes.sum()
            / 8
        )

    alone = [takers(prepared, point, [one]) for one in everyone]
    assert list(Spread(prepared, point, 8).gains(everyone)) == alone
    assert list(Coverage(trace_each(prepared, point, everyone, 8).rows, 8).gains(everyone)) == alone
    with_outside, wider = with_model(prepared, WITH_OUTSIDE), point | {"outside": 0.1}
    (share,) = take_up_of(with_outside, [np.array([2, 9])], wider, 8)
    assert 30 * share == pytest.approx(takers(with_outside, wider, [2, 9]))
