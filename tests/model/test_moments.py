import networkx as nx
import numpy as np
import pytest
from support.villages import from_graph

from mfdiffusion.model.moments import observed_moments
from mfdiffusion.model.prepared import count_periods, prepare_giant
from mfdiffusion.model.specification import MomentSet, SimulationOptions
from mfdiffusion.studies.microfinance.synthetic.villages import make_village

# A path 0-1-2-3-4-5. Leaders 1 (takes up) and 3 (does not); 0, 1 and 4 take up.
PATH = prepare_giant(
    from_graph(nx.path_graph(6), [1, 3], [0, 1, 4]), np.zeros(1), SimulationOptions(1), 0
)


@pytest.mark.parametrize(
    ("moments", "by_hand"),
    [
        (MomentSet(), [1, 1, 1, 1.5 / 6, 2 / 6]),
        (MomentSet(overlapping_leader_sets=True), [1, 1 / 2, 1 / 2, 1.5 / 6, 2 / 6]),
        (MomentSet(matlab_single_leader=True), [1, 0, 0, 1.5 / 6, 2 / 6]),
        (MomentSet("case2", second_neighbour_takeup=True), [1, 1.5 / 6, 0]),
        (MomentSet("case2", centred_covariances=True), [1, 1.5 / 6 - 3.5 / 12, 2 / 6 - 5 / 12]),
        (MomentSet("case3"), [1, 1 / 4, 1.5 / 4]),
        (MomentSet("case4"), [2 / 3, 0, 1.5 / 4]),
        (MomentSet("alternative"), [2 / 6 - 5 / 12, 2 / 9, 0]),
    ],
)
def test_moments_worked_by_hand(moments, by_hand):
    assert observed_moments(PATH, moments) == pytest.approx(by_hand)


@pytest.mark.parametrize(
    ("period", "expected"), [("trimesters", 5), ("quarters", 6), ("months", 14)]
)
def test_periods(period, expected):
    assert (
        count_periods(make_village("1", 30, 13, 0), SimulationOptions(1, period=period)) == expected
    )
