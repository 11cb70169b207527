"""A new village's chances of take-up, against importance sampling with dense matrices."""

import networkx as nx
import numpy as np
import pytest
from scipy.special import expit
from support.tastes import taste_matrix
from support.villages import from_graph

from mfdiffusion.inference.likelihood.held_out_tastes import indexes_given_decisions
from mfdiffusion.model.models import MODELS
from mfdiffusion.model.prepared import prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.model.uncertainty import ParameterDraws


@pytest.mark.slow
def test_leaders_decisions_tell_of_their_neighbours_tastes():
    """Three leaders at one end of a path took up, and two at the other end did not."""
    village = from_graph(nx.path_graph(12), leaders=[0, 1, 2, 10, 11], takers=[0, 1, 2, 9])
    prepared = prepare_whole(
        village, np.zeros(1), SimulationOptions(1, model=MODELS["with_tastes"]), 0
    )
    rng, count = np.random.default_rng(0), 150
    points = {"similarity": np.full(count, 2.0), "village_sd": np.full(count, 0.7)}
    draws = ParameterDraws(points, np.tile([-1.0, 0.5, 0.0], (count, 1)))
    found = expit(list(indexes_given_decisions(prepared, village.leader, draws, rng))).mean(axis=0)

    tastes = rng.normal(size=(100_000, 12)) @ taste_matrix(village)
    chances = expit(-1 + 0.5 * village.leader + 2 * tastes + 0.7 * rng.normal(size=(100_000, 1)))
    weights = np.where(village.outcome(), chances, 1 - chances)[:, village.leader].prod(axis=1)
    exact = weights @ chances / weights.sum()
    assert exact[3] > 2 * exact[9]
    assert found == pytest.approx(exact, abs=0.03)
