"""Villages with few links and planted talk, in which hearing decides much."""

from dataclasses import replace

import networkx as nx
import numpy as np
from support.villages import from_graph

from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import MODELS
from mfdiffusion.model.prepared import prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.model.uncertainty import ParameterDraws

TALK = {"q_n": 0.05, "q_p": 0.4, "outside": 0.02}
WITH_OUTSIDE = SimulationOptions(1, model=MODELS["with_outside"])


def sparse_villages(point, count, size=100, periods=4, dated=False, seed=0):
    """The mean degree is 4, a tenth are leaders, and half of those who hear take up."""
    villages = []
    for number in range(count):
        graph = nx.gnm_random_graph(size, 2 * size, seed=1000 * seed + number)
        village = from_graph(graph, range(0, size, 10), periods=periods, name=str(number))
        history = simulate_histories(prepare_all([village], seed)[0], point, 1)
        dates = (history.informed_in[0] * history.takes[0]).astype(int)
        outcomes = {"adopted": dates > 0}
        villages.append(
            replace(village, outcomes=outcomes, adoption_period=dates if dated else None)
        )
    return villages


def prepare_all(villages, seed=99):
    return [prepare_whole(village, np.zeros(1), WITH_OUTSIDE, seed) for village in villages]


def known_exactly(point, intercept=0.0):
    """The draws of a fit that has no uncertainty."""
    points = {name: np.array([value]) for name, value in point.items()}
    return ParameterDraws(points, np.array([[intercept]]))


def with_dates_hidden(villages, share, seed=0):
    rng = np.random.default_rng(seed)
    return [
        replace(
            village, adoption_period=village.adoption_period * (rng.random(village.size) >= share)
        )
        for village in villages
    ]
