"""Adoption over time, observed and fitted."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from support.talk import TALK, known_exactly, prepare_all, sparse_villages, with_dates_hidden
from support.villages import from_graph

from mfdiffusion.inference.curves import adoption_curves

CERTAIN = known_exactly({"q_n": 1.0, "q_p": 1.0}, intercept=50.0)


def path(dates, takers, periods=3, name="test"):
    village = from_graph(nx.path_graph(len(dates)), [0], takers, periods, name)
    return replace(village, adoption_period=np.array(dates))


def test_the_curve_and_hazard_of_a_certain_spread_along_a_path():
    curves = adoption_curves(prepare_all([path([1, 3, 3, 0, 0], [0, 1, 2])]), CERTAIN, 0)
    assert list(curves["period"]) == [1, 2, 3]
    assert list(curves["adopted"]) == [1 / 5, 1 / 5, 3 / 5]
    assert list(curves["hazard"]) == [1 / 5, 0, 2 / 4]
    assert list(curves["hazard_fitted"]) == pytest.approx([1 / 5, 1 / 4, 1 / 3])
    assert list(curves["inside_band"]) == [True, False, True]
    too_fast = adoption_curves(prepare_all([path([1, 2, 2, 0, 0], [0, 1, 2])]), CERTAIN, 0)
    assert list(too_fast["inside_band"]) == [True, False, True]


def test_undated_takers_are_spread_as_the_dated_and_only_unknown_outcomes_go():
    village = path([0, 2, 3, 3, 0, 0, 0, 0, 0, 0, 0], range(7))
    village = replace(village, unknown={"adopted": np.arange(11) == 10})
    curves = adoption_curves(prepare_all([village]), CERTAIN, 0)
    assert list(curves["households"]) == [10, 10, 10]
    assert list(curves["adopted"]) == pytest.approx([0.1, 0.3, 0.7])


def test_a_period_counts_the_villages_that_last_so_long_and_have_dates():
    short, long = path([1, 2, 0], [0, 1], 2, "a"), path([1, 0, 3, 0], [0, 2], 3, "b")
    undated = path([1, 0, 0], [0, 1], 4, "c")
    curves = adoption_curves(prepare_all([short, long, undated]), CERTAIN, 0)
    assert list(curves["households"]) == [7, 7, 4]
    assert list(curves["adopted"]) == pytest.approx([2 / 7, 3 / 7, 2 / 4])


def test_hiding_dates_keeps_the_final_share_and_widens_the_band():
    villages = sparse_villages(TALK, count=6, periods=5, dated=True)
    whole, few = (
        adoption_curves(prepare_all(with_dates_hidden(villages, share)), known_exactly(TALK), 0)
        for share in (0, 0.9)
    )
    assert whole["inside_band"].all() and few["inside_band"].all()
    assert few["adopted"].iloc[-1] == pytest.approx(np.mean([v.outcome() for v in villages]))
    widths = [(each["hazard_high"] - each["hazard_low"])[2] for each in (whole, few)]
    assert widths[1] > 1.5 * widths[0]
