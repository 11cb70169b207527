"""When chains stop, what their draws depend on, and the errors that come of them."""

import os
import pickle
import subprocess
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from support.villages import from_graph, planted_villages

from mfdiffusion.core.errors import EstimationError
from mfdiffusion.core.parallel import in_threads
from mfdiffusion.data.study import MAX_PERIODS
from mfdiffusion.exhibits.likelihood import estimates_table
from mfdiffusion.likelihood.chains import Chain, Sampler, sample
from mfdiffusion.likelihood.model import make_problem
from mfdiffusion.likelihood.posterior import CLUSTERS, Posterior, read_chains, write_chains
from mfdiffusion.likelihood.specification import Effort, Model

TRUTH = {"q_n": 0.1, "q_p": 0.4}
CAPPED = Effort(4, 10**6, 200)


@pytest.fixture(scope="module")
def problem(small_villages):
    """With the joint steps whatever q_n is, so that every kind of step is taken."""
    made = make_problem(small_villages, Model())
    return replace(made, data=made.data._replace(quiet=np.inf))


def estimates_of(villages, effort):
    problem = make_problem(villages, Model())
    return pd.DataFrame(Posterior(problem, sample(problem, effort, 0)).estimates()).set_index(
        "parameter"
    )


def test_threads_and_jobs_give_the_same_chains(problem, tmp_path):
    alone = sample(problem, CAPPED, 3)
    write_chains(tmp_path / "chains.parquet", alone)
    for others in (
        sample(problem, CAPPED, 3, each_chain=in_threads(3)),
        [sample(problem, CAPPED, 3, [number])[0] for number in range(4)],
        read_chains(tmp_path / "chains.parquet"),
    ):
        for one, other in zip(alone, others, strict=True):
            assert np.array_equal(one.draws, other.draws)
            assert np.array_equal(one.scores, other.scores)
            assert one.warm_up == other.warm_up
    assert not np.array_equal(alone[0].draws, sample(problem, CAPPED, 4, [0])[0].draws)


@pytest.mark.slow
def test_a_processor_without_vectors_gives_the_same_chain(problem):
    code = (
        "import pickle, sys; from mfdiffusion.likelihood.chains import sample; "
        "pickle.dump(sample(*pickle.load(sys.stdin.buffer))[0].draws, sys.stdout.buffer)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code],
        input=pickle.dumps((problem, CAPPED, 3, [0])),
        env=os.environ | {"NUMBA_CPU_NAME": "generic", "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        check=True,
    )
    assert np.array_equal(pickle.loads(done.stdout), sample(problem, CAPPED, 3, [0])[0].draws)


def test_a_chain_does_not_depend_on_where_it_pauses(problem):
    whole, parts = Sampler(problem, 0, 0), Sampler(problem, 0, 0)
    whole.run(60)
    for sweeps in (7, 1, 52):
        parts.run(sweeps)
    assert np.array_equal(whole.chain().draws, parts.chain().draws)


def test_chains_stop_at_the_cap(problem):
    shares = []
    chains = sample(problem, CAPPED, 0, report=shares.append)
    assert [len(chain.draws) for chain in chains] == [200] * 4
    assert shares[0] < shares[-1] == 1


def test_chains_stop_once_every_rate_has_its_effective_size(small_villages):
    found = estimates_of(small_villages, Effort(4, 200, 20_000))
    assert 200 <= found["ess"].min() < 600
    assert found["r_hat"].max() < 1.05
    assert (found["se"] >= found["posterior_sd"]).all()
    for name, rate in TRUTH.items():
        assert found["estimate"][name] == pytest.approx(rate, abs=4 * found["se"][name])


def test_one_village_without_leaders_is_enough():
    (village,) = planted_villages(TRUTH, count=1, size=300)
    found = estimates_of([replace(village, leader=village.leader & False)], Effort(2, 100, 5_000))
    assert list(found.index) == ["q_n", "q_p", "outside", "initial"]
    assert (found["se"] == found["posterior_sd"]).all()
    # The leaders are now just those who knew at the start.
    initial = found.loc["initial"]
    assert initial["estimate"] == pytest.approx(village.leader.mean(), abs=4 * initial["se"])


def test_data_without_takers_is_refused(small_villages):
    nobody = replace(small_villages[0], outcomes={"adopted": small_villages[0].leader & False})
    with pytest.raises(EstimationError, match="nothing to fit"):
        make_problem([nobody], Model())


@pytest.mark.parametrize(
    ("villages", "ratio", "widening"), [(40, 3, 3), (40, 0.3, 1), (CLUSTERS - 1, 3, 1)]
)
def test_clustered_errors_are_the_sandwich_and_never_less(problem, villages, ratio, widening):
    """Independent normal logits, and scores whose squares sum to ratio^2 times the information."""
    rng, spread, terms = np.random.default_rng(0), 0.1, problem.data.design.shape[1]
    scores = np.zeros((villages, 4 + terms))
    scores[:, 1] = (-1) ** np.arange(villages) * ratio / spread / np.sqrt(villages)
    chains = []
    for _ in range(4):
        draws = rng.normal(-1, spread, (5_000, 4 + terms + 2))
        draws[:, :4] = -np.log1p(-expit(draws[:, :4]))
        chains.append(Chain(draws, 0, scores))
    q_n, q_p, _ = Posterior(problem, chains).estimates()
    assert q_n["se"] == q_n["posterior_sd"]
    assert q_p["se"] / q_p["posterior_sd"] == pytest.approx(widening, rel=0.03)
    ends = expit(-1 + np.array([-1.96, 1.96]) * spread * widening)
    assert [q_p["ci_low"], q_p["ci_high"]] == pytest.approx(ends, rel=0.03)


def test_the_table_shows_no_digit_below_the_monte_carlo_error():
    row = {"parameter": "q_p", "estimate": 0.1234, "se": 0.0456, "posterior_sd": 0.02}
    fits = {
        str(size): pd.DataFrame([row | {"ess": size, "identified": size > 9}])
        for size in (9, 100, 900)
    }
    shown = estimates_table(fits, real=False).shown["q_p"]
    assert list(shown) == ["not identified", "0.12 (0.05)", "0.123 (0.046)"]


@pytest.mark.parametrize("periods", [1, 2, MAX_PERIODS])
@pytest.mark.parametrize("graph", [nx.star_graph(300), nx.path_graph(30), nx.complete_graph(30)])
def test_extreme_villages_keep_possible_states(graph, periods, bounds_checks):
    made = make_problem([from_graph(graph, [1], range(0, 30, 3), periods)], Model())
    sampler = Sampler(replace(made, data=made.data._replace(quiet=np.inf)), 0, 0)
    for _ in range(10):
        sampler.run(4)
        time, data = sampler.state.time, made.data
        assert (time[data.outcome == 1] <= periods).all()
        assert (time[~data.leader] >= (1 if "initial" in made.rates else 2)).all()
    assert np.isfinite(sampler.chain().draws).all()
    assert np.isfinite(sampler.chain().scores).all()
