from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from support.villages import from_graph, random_prepared

from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import prepare_giant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.seeding.comparison import SeedingPlan, compare_strategies
from mfdiffusion.seeding.greedy import choose_at_point

POINT = {"q_n": 0.2, "q_p": 0.6}


@pytest.mark.parametrize("largest_traced", [0, 100])
@pytest.mark.parametrize("seed", range(8))
def test_greedy_choice_equals_trying_every_household(seed, largest_traced, monkeypatch):
    monkeypatch.setattr("mfdiffusion.seeding.greedy.TRACED_HOUSEHOLDS", largest_traced)
    prepared, chosen = random_prepared(seed), []
    everyone = np.arange(prepared.graph.size)

    def takers(other):
        told = replace(prepared, first_told=np.isin(everyone, [*chosen, other]))
        return simulate_histories(told, POINT, 32).takes.sum()

    for _ in range(4):
        chosen.append(max((other for other in everyone if other not in chosen), key=takers))
    assert list(choose_at_point(prepared, POINT, 4, 32).households) == chosen


def test_tracing_and_searching_agree_past_one_vector_of_candidates(monkeypatch):
    prepared = random_prepared(1, size=600)
    traced = choose_at_point(prepared, POINT, 40, 8)
    assert traced.households.max() > 510
    monkeypatch.setattr("mfdiffusion.seeding.greedy.TRACED_HOUSEHOLDS", 0)
    np.testing.assert_array_equal(choose_at_point(prepared, POINT, 40, 8), traced)


def test_scores_on_a_star_equal_their_closed_forms():
    village = from_graph(nx.star_graph(10), leaders=[3], periods=2)
    prepared = prepare_giant(village, np.zeros(1), SimulationOptions(1), 0)
    found = compare_strategies([prepared], POINT, SeedingPlan(1, 200, 20_000), 0)
    assert set(found.households["household"]) == {0}
    rows = found.strategies.set_index("strategy")
    for name, neighbours in (("greedy", 10), ("actual leaders", 1)):
        exact = 0.5 * (1 + neighbours * 0.4) / 11
        width = rows.loc[name, "ci_high"] - rows.loc[name, "ci_low"]
        assert abs(rows.loc[name, "take_up"] - exact) < width < 0.01


def test_k_may_exceed_the_village():
    prepared = random_prepared(0, size=8)
    assert (
        compare_strategies([prepared], POINT, SeedingPlan(50, 5, 25), 0).strategies["told"].max()
        == 8
    )
