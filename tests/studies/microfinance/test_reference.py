"""The real data against the R replication's output, the Matlab code's, and the authors' files."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy.io import loadmat

from mfdiffusion.importing.formats.text import read_numbers
from mfdiffusion.inference.moments.search import search_grid, simulate_divergences
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.moments import compute_moments, observed_moments
from mfdiffusion.model.prepared import on_other_draws, prepare_giant
from mfdiffusion.model.specification import MomentSet, SimulationOptions
from mfdiffusion.pipeline.load import load_config
from mfdiffusion.reporting.scorecard.published import printed_values
from mfdiffusion.studies.microfinance.paper.dynamics import final_shares
from mfdiffusion.studies.microfinance.published import OF_REPLICATION
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.studies.microfinance.raw.canonical import is_canonical
from mfdiffusion.studies.microfinance.replication.exhibits import network_statistics_table
from mfdiffusion.villages.graph import in_giant
from mfdiffusion.villages.spectral import adjacency

R_DRAWS, OUR_DRAWS = 75, 2000


@pytest.fixture(scope="module")
def ours(real_prepared):
    grid = load_config().analyses["main"].specification().grid
    return simulate_divergences(real_prepared, grid, [MomentSet()], OUR_DRAWS)[0]


@pytest.fixture(scope="module")
def theirs(reference_dir, ours):
    frame = pd.read_parquet(reference_dir / "r_divergence.parquet")
    frame = frame.sort_values(["village", "q_n", "q_p", "moment"])
    for name, values in ours.grid.points().items():
        assert frame[name].to_numpy()[: 5 * len(values) : 5] == pytest.approx(values)
    return frame["divergence"].to_numpy().reshape(ours.values.shape)


def test_the_estimation_sample(real_villages, real_prepared):
    giants = [prepared.village for prepared in real_prepared]
    assert sum(village.size for village in giants) == 9126
    assert sum(len(village.links) for village in giants) == 44367
    assert sum(village.leader.sum() for village in giants) == 1140
    assert all(map(is_canonical, real_villages))


def test_giant_components_and_teller_weights_equal_the_authors(
    inventory, real_villages, real_prepared
):
    matrices = loadmat(io.BytesIO(inventory.get("adjacencymatrix.mat").read()))["X"].ravel()
    for village, prepared, matrix in zip(real_villages, real_prepared, matrices, strict=True):
        theirs = karnataka.read_authors_giant(inventory, village.name)
        assert np.array_equal(in_giant(village), theirs)
        assert (adjacency(prepared.graph) != matrix).sum() == 0
    prepared = prepare_giant(
        real_villages[0], np.zeros(7), SimulationOptions(1, teller_weights="eigenvector"), 0
    )
    omega = read_numbers(inventory.get("India Networks/Omega_abs1.csv")).values
    weights = adjacency(prepared.graph).toarray() * prepared.teller_weight
    giant = in_giant(real_villages[0])
    assert weights == pytest.approx(omega[giant][:, giant], abs=1e-5)


def test_logit_and_network_statistics(real_logit, real_villages):
    expected = [-1.2098, 0.0070, -0.2831, 0.1559, 0.1793, -1.0232, 1.1465]
    assert real_logit.coefficients == pytest.approx(expected, abs=5e-5)
    table = network_statistics_table(real_villages).data.set_index("statistic")
    for cell, text in printed_values(OF_REPLICATION, "network_statistics").items():
        assert f"{table.loc[cell]:.3f}" == text


@pytest.mark.parametrize("case", [1, 2, 3, 4])
def test_empirical_moments_equal_matlabs(reference_dir, real_prepared, case):
    frame = pd.read_csv(reference_dir / "matlab_empirical_moments.csv").query(f"case == {case}")
    theirs = frame.pivot(index="village", columns="moment", values="value")
    for matlab, differing in ((True, []), (False, [15, 47] if case == 1 else [])):
        moments = MomentSet(f"case{case}", matlab_single_leader=matlab)
        found = np.array([observed_moments(prepared, moments) for prepared in real_prepared])
        assert list(theirs.index[(np.abs(found - theirs) > 1e-12).any(axis=1)]) == differing


def test_divergences_agree_with_rs_within_simulation_noise(ours, theirs, real_prepared):
    """R's draws are new at each point, so they average out. Ours are common, so they do not."""
    gaps, points = ours.values - theirs, ours.grid.points()
    sampled = np.random.default_rng(0).choice(ours.grid.size, 20, replace=False)

    def variance(prepared, row):
        fresh = on_other_draws(prepared, 1, "variance", row)
        takes = simulate_histories(fresh, {n: v[row] for n, v in points.items()}, 30).takes
        return np.var([compute_moments(prepared, y, MomentSet()) for y in takes], axis=0, ddof=1)

    one_draw = np.array([np.mean([variance(s, row) for row in sampled], 0) for s in real_prepared])
    noise_of_mean = np.sqrt(one_draw / OUR_DRAWS + one_draw / (R_DRAWS * ours.grid.size))
    expected_rms = np.sqrt(one_draw / OUR_DRAWS + one_draw / R_DRAWS)

    assert (np.abs(gaps.mean(axis=1)) <= 4 * noise_of_mean).all()
    assert (np.abs(gaps.mean(axis=(0, 1))) < 4 * np.sqrt((noise_of_mean**2).sum(0)) / 43).all()
    by_village = np.sqrt((gaps**2).mean(axis=1))
    assert (by_village < 1.6 * expected_rms).all()
    assert np.sqrt((by_village**2).mean(0)) == pytest.approx(
        np.sqrt((expected_rms**2).mean(0)), rel=0.15
    )


def test_the_main_estimates(ours):
    surface = search_grid(ours, "two_step", 2, 1).surface
    assert surface.point(0) == {"q_n": 0.05, "q_p": 0.3}
    assert surface.point() in ({"q_n": 0.05, "q_p": 0.25}, {"q_n": 0.05, "q_p": 0.3})


def test_rs_wider_error_comes_from_its_rough_surface(ours, theirs):
    """The cause that the scorecard gives."""
    rough = type(ours)(ours.villages, ours.grid, ours.empirical, theirs)
    errors = [search_grid(each, "two_step", 4000, 1).draws["q_p"].std() for each in (rough, ours)]
    assert errors[0] == pytest.approx(0.115, abs=0.015)
    assert errors[1] < 0.1


@pytest.mark.parametrize(("q_n", "take_up", "informed"), [(0.1, 22.9, 89), (0, 17.1, 66)])
def test_shares_at_the_working_papers_point(real_prepared, q_n, take_up, informed):
    """Against an independent implementation's values."""
    shares = final_shares(real_prepared, {"q_n": q_n, "q_p": 0.5}, 200)
    assert shares["take_up"].mean() == pytest.approx(take_up, abs=0.3)
    assert shares["informed"].mean() == pytest.approx(informed, abs=1)
