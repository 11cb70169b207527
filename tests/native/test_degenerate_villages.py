"""Every kernel of the diffusion and of seeding stays inside its arrays on the oddest villages."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from support.villages import from_graph

from mfdiffusion.model.grid_moments import simulate_moments
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import MODELS
from mfdiffusion.model.moments import compute_moments
from mfdiffusion.model.prepared import prepare_giant, prepare_whole
from mfdiffusion.model.reach import Spread
from mfdiffusion.model.specification import Grid, MomentSet, SimulationOptions, point_at
from mfdiffusion.seeding.greedy import choose_greedily
from mfdiffusion.seeding.tracing import Coverage, take_up_of, trace_each

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("bounds_checks")]

# A graph, its leaders, its takers and its periods.
CONNECTED = {
    "one link": (nx.path_graph(2), [0], [0], 1),
    "all lead": (nx.path_graph(3), [0, 1, 2], [1], 3),
    "nobody takes": (nx.cycle_graph(5), [0], [], 2),
    "all take": (nx.complete_graph(33), [0], range(33), 2),
    "a hub past a byte": (nx.star_graph(300), [1], [0, 1], 3),
    "a hub that hears on its last link": (nx.star_graph(300), [300], [0], 3),
    "longer than the news travels": (nx.path_graph(70), [0], [69], 60),
}
WHOLE = CONNECTED | {
    "one household": (nx.empty_graph(1), [0], [], 1),
    "no link": (nx.empty_graph(4), [], [], 2),
    "in pieces": (nx.disjoint_union(nx.path_graph(2), nx.empty_graph(2)), [3], [0], 4),
}
RATES = {"q_n": (0, 0.5, 1), "q_p": (0, 1)}
AXES = {"information": {}, "endorsement": {"lambda": (-1, 1)}, "nested": {"rho": (0.3,)}}


@pytest.mark.parametrize("model", AXES)
@pytest.mark.parametrize("name", CONNECTED)
def test_the_grid_kernels_give_the_plain_moments(name, model):
    options = SimulationOptions(1, teller_weights="degree", model=MODELS[model])
    prepared = prepare_giant(from_graph(*CONNECTED[name]), np.zeros(1), options, 1)
    sets = [MomentSet(), MomentSet(simulated_leader_sets=True), MomentSet("alternative")]
    points = Grid(RATES | AXES[model]).points()
    for row, found in enumerate(simulate_moments(prepared, points, sets, 3)):
        takes = simulate_histories(prepared, point_at(points, row), 3).takes
        plain = [np.concatenate([compute_moments(prepared, y, m) for m in sets]) for y in takes]
        assert found == pytest.approx(np.mean(plain, axis=0), abs=1e-9)


@pytest.mark.parametrize("outside", [0.0, 0.3])
@pytest.mark.parametrize("name", WHOLE)
def test_the_seeding_kernels_give_the_plain_take_up(name, outside):
    options = SimulationOptions(1, model=MODELS["with_outside"])
    prepared = prepare_whole(from_graph(*WHOLE[name]), np.zeros(1), options, 1)
    point, size = {"q_n": 0.3, "q_p": 1.0, "outside": outside}, prepared.graph.size
    groups = [np.arange(0), np.arange(1), np.arange(size)]
    told = [replace(prepared, first_told=np.isin(np.arange(size), group)) for group in groups]
    plain = [simulate_histories(each, point, 5).takes.sum() for each in told]
    assert take_up_of(prepared, groups, point, 5) * 5 * size == pytest.approx(plain)
    rows = trace_each(prepared, point, np.arange(size), 5).rows
    _, added = choose_greedily(Coverage(rows, 1), size, size)
    assert added.sum() == plain[-1] - plain[0]


@pytest.mark.parametrize("name", WHOLE)
def test_added_reach_is_the_plain_take_up(name):
    prepared = prepare_whole(from_graph(*WHOLE[name]), np.zeros(1), SimulationOptions(1), 1)
    point, size = {"q_n": 0.3, "q_p": 1.0}, prepared.graph.size
    first = replace(prepared, first_told=np.arange(size) == 0)
    plain = simulate_histories(first, point, 5).takes.sum() / 5
    assert Spread(prepared, point, 5).gains(np.arange(size))[0] == pytest.approx(plain)
