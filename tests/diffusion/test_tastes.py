"""The shared taste, against dense matrices."""

import networkx as nx
import numpy as np
import pytest
from support.tastes import taste_matrix
from support.villages import from_graph

from mfdiffusion.diffusion.tastes import PROBES, smoothed, taste_scale
from mfdiffusion.networks.graph import village_graph


@pytest.mark.parametrize(
    ("network", "tolerance"),
    [
        (nx.gnm_random_graph(40, 35, seed=0), 1e-12),
        (nx.star_graph(20), 1e-12),
        (nx.watts_strogatz_graph(PROBES + 200, 6, 0.2, seed=0), 0.02),
    ],
)
def test_tastes_are_noise_times_the_scaled_matrix(network, tolerance):
    """The first network has lone households and small parts. The last one's scale is estimated."""
    village = from_graph(network, [0])
    graph, noise = village_graph(village), np.random.default_rng(0).normal(size=(3, village.size))
    tastes = taste_scale(graph) * smoothed(graph, noise)
    assert tastes == pytest.approx(noise @ taste_matrix(village), rel=tolerance, abs=1e-12)
