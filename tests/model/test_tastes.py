"""The shared taste, against dense matrices."""

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import block_diag
from support.tastes import taste_matrix
from support.villages import from_graph, with_weights

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.models import MODELS
from mfdiffusion.model.prepared import prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.model.tastes import PROBES, smoothed, smoothing_of, taste_scale
from mfdiffusion.model.uncertainty import ParameterDraws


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
    noise = np.random.default_rng(0).normal(size=(3, village.size))
    tastes = taste_scale(village) * smoothed(smoothing_of(village), noise)
    assert tastes == pytest.approx(noise @ taste_matrix(village), rel=tolerance, abs=1e-12)


@pytest.mark.parametrize("seed", range(3))
def test_tastes_follow_the_weights_of_all_layers_and_both_ways(seed):
    """Two villages, end to end. Some links have no weight at all."""
    rng, villages = np.random.default_rng(seed), []
    for size in (17, 9):
        village = from_graph(nx.gnm_random_graph(size, size, seed=seed), [0])
        weights = rng.exponential(0.1, (size, 2, 2)) * (rng.random((size, 2, 2)) < 0.4)
        villages.append(with_weights(village, weights, directed=True))
    noise = rng.normal(size=(3, 26))
    scales = np.repeat([taste_scale(village) for village in villages], [17, 9])
    tastes = scales * smoothed(smoothing_of(*villages), noise)
    assert tastes == pytest.approx(noise @ block_diag(*map(taste_matrix, villages)))


POINT = {"q_n": 0.1, "q_p": 0.2, "outside": 0.05, "similarity": 1.5, "village_sd": 0.5}


def star():
    village = from_graph(nx.star_graph(4), [1])
    return prepare_whole(village, np.zeros(1), SimulationOptions(1, model=MODELS["with_tastes"]), 0)


def test_each_draw_of_the_parameters_gets_tastes_of_its_own():
    """The coefficients are an intercept, the leader term and log degree."""
    prepared, count = star(), 3_000
    points = {name: np.full(count, value) for name, value in POINT.items()}
    draws = ParameterDraws(points, np.tile([-1.0, 2.0, 3.0], (count, 1)))
    prepared_villages, rests = zip(*draws.applied(prepared, 0, "test"), strict=True)
    assert rests[0] == {"q_n": 0.1, "q_p": 0.2, "outside": 0.05}
    assert prepared_villages[0].model.name == "with_outside"
    indexes, matrix = (
        np.array([each.index for each in prepared_villages]),
        taste_matrix(prepared.village),
    )
    assert indexes.mean(axis=0) == pytest.approx([-1 + 3 * np.log(4), 1, -1, -1, -1], abs=0.17)
    assert np.cov(indexes.T) == pytest.approx(1.5**2 * matrix @ matrix + 0.5**2, rel=0.1)


def test_no_kernel_simulates_the_model_without_its_tastes():
    with pytest.raises(ConfigError, match="similarity"):
        simulate_histories(star(), POINT, 1)
