"""Villages as the sampler's data."""

import networkx as nx
import numpy as np
import pytest
from support.enumeration import village

from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant

STAR = village(leaders=(2,), takers=(0,), graph=nx.star_graph(3), name="star", periods=2)
PATH = village(takers=(0, 2), dates=[2, 0, 3], unknown=(1,), graph=nx.path_graph(3), periods=4)


def test_villages_lie_end_to_end_with_their_links_and_data():
    """Within a village, non-takers come first, and then those with fewer links."""
    data = make_setup([STAR, PATH], Variant()).data
    neighbours = [list(each) for each in np.split(data.neighbour, data.first_link[1:-1])]
    assert neighbours == [[3], [3], [3], [0, 1, 2], [5, 6], [4], [4]]
    assert list(data.village) == [0, 0, 0, 0, 1, 1, 1]
    assert list(data.periods) == [2, 2, 2, 2, 4, 4, 4]
    assert list(data.leader) == [0, 1, 0, 0, 0, 1, 0]
    assert list(data.outcome) == [0, 0, 0, 1, 2, 1, 1]
    assert list(data.settled) == [0, 1, 0, 0, 0, 1, 1]
    assert list(data.starting_time) == [3, 1, 3, 2, 5, 1, 3]


def test_the_joint_steps_begin_where_a_non_taker_expects_half_a_success():
    """Degree times periods sums to 28 over seven households."""
    assert make_setup([STAR, PATH], Variant()).data.joint_below == pytest.approx(0.5 / 4)
    assert make_setup([STAR, PATH], Variant(outside="period")).data.joint_below == 0
