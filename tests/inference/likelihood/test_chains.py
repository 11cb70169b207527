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
from mfdiffusion.core.parquet import write_parquet
from mfdiffusion.inference.likelihood.chains import Chain, Sampler, sample, series_of
from mfdiffusion.inference.likelihood.posterior import (
    CLUSTERS,
    Posterior,
    read_chains,
    write_chains,
)
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, Variant, similarity_variant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.microfinance.likelihood.exhibits import estimates_table
from mfdiffusion.villages.village import MAX_PERIODS

TRUTH = {"q_n": 0.1, "q_p": 0.4}
CAPPED = Effort(4, 10**6, 200)


@pytest.fixture(scope="module")
def setup(small_villages):
    """With the joint steps whatever q_n is, so that every kind of step is taken."""
    made = make_setup(small_villages, Variant())
    return replace(made, data=made.data._replace(joint_below=np.inf))


def estimates_of(villages, effort):
    setup = make_setup(villages, Variant())
    return pd.DataFrame(Posterior(setup, sample(setup, effort, 0)).estimates()).set_index(
        "parameter"
    )


@pytest.mark.parametrize("similarity", [False, True])
def test_threads_jobs_and_pauses_give_one_chain(setup, small_villages, tmp_path, similarity):
    if similarity:
        setup = make_setup(small_villages[:5], similarity_variant(SimulationOptions(1)))
    effort = Effort(4, 10**6, 50) if similarity else CAPPED
    alone = sample(setup, effort, 3)
    write_chains(tmp_path / "chains.parquet", alone)
    for others in (
        sample(setup, effort, 3, each_chain=in_threads(3)),
        [sample(setup, effort, 3, [number])[0] for number in range(4)],
        read_chains(tmp_path / "chains.parquet"),
    ):
        for one, other in zip(alone, others, strict=True):
            assert np.array_equal(one.draws, other.draws)
            assert np.array_equal(one.scores, other.scores)
            assert np.array_equal(one.unheard, other.unheard)
            assert one.warm_up == other.warm_up
    assert not np.array_equal(alone[0].draws, sample(setup, effort, 4, [0])[0].draws)
    paused = Sampler(setup, 3, 0)
    for sweeps in (7, 1, 42):
        paused.run(sweeps)
    assert np.array_equal(paused.chain().draws, alone[0].draws[:50])


@pytest.mark.slow
def test_a_processor_without_vectors_gives_the_same_chain(setup):
    code = (
        "import pickle, sys; from mfdiffusion.inference.likelihood.chains import sample; "
        "pickle.dump(sample(*pickle.load(sys.stdin.buffer))[0].draws, sys.stdout.buffer)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code],
        input=pickle.dumps((setup, CAPPED, 3, [0])),
        env=os.environ | {"NUMBA_CPU_NAME": "generic", "PYTHONPATH": os.pathsep.join(sys.path)},
        capture_output=True,
        check=True,
    )
    assert np.array_equal(pickle.loads(done.stdout), sample(setup, CAPPED, 3, [0])[0].draws)


def test_a_chain_does_not_depend_on_where_it_pauses(setup):
    whole, parts = Sampler(setup, 0, 0), Sampler(setup, 0, 0)
    whole.run(60)
    for sweeps in (7, 1, 52):
        parts.run(sweeps)
    assert np.array_equal(whole.chain().draws, parts.chain().draws)


def test_chains_stop_at_the_cap(setup):
    shares = []
    chains = sample(setup, CAPPED, 0, report=shares.append)
    assert [len(chain.draws) for chain in chains] == [200] * 4
    assert shares[0] < shares[-1] == 1


def test_chains_stop_once_every_rate_has_its_effective_size(small_villages):
    found = estimates_of(small_villages, Effort(4, 200, 20_000)).query("awaited")
    assert list(found.index) == ["q_n", "q_p", "outside"]
    assert 200 <= found["ess"].min() < 600
    assert found["r_hat"].max() < 1.05
    assert (found["se"] >= found["posterior_sd"]).all()
    for name, rate in TRUTH.items():
        assert found["estimate"][name] == pytest.approx(rate, abs=4 * found["se"][name])


def scripted(monkeypatch, shift, unheard=(0.3, 0.3)):
    """Replace the sweeps by independent draws, of which chain 0's are shifted by `shift(sweep)`.

    `unheard` is about the share of chain 0, and then of the others.
    """
    rng, streams = np.random.default_rng(0), []

    def run_sweeps(_data, _state, _work, _unseen, _collapsed, stream, first_sweep, kept):
        streams.append(stream)
        kept.draws[:] = rng.normal(0.3, 0.01, kept.draws.shape)
        share = unheard[0] if stream == streams[0] else unheard[1]
        kept.unheard[:] = share * rng.uniform(0.9, 1.1, len(kept.unheard))
        if stream == streams[0]:
            kept.draws[:, 1] += 0.01 * shift(first_sweep)

    monkeypatch.setattr("mfdiffusion.inference.likelihood.chains.run_sweeps", run_sweeps)


def test_chains_that_have_their_size_run_on_until_they_agree(setup, monkeypatch):
    """One rate of one chain is two s.d. off for 300 sweeps. Any size is there from the start."""
    scripted(monkeypatch, lambda sweep: 2 * (sweep < 300))
    chains = sample(setup, Effort(4, 1, 20_000), 0)
    assert 500 < len(chains[0].draws) < 2_000
    assert max(row["r_hat"] for row in Posterior(setup, chains).estimates()) < 1.05


def test_chains_that_agree_stop_at_the_first_look(setup, monkeypatch):
    scripted(monkeypatch, lambda _sweep: 0)
    chain = sample(setup, Effort(4, 100, 20_000), 0)[0]
    assert (len(chain.draws), chain.warm_up) == (125, 50)


def test_a_chain_that_runs_alone_aims_a_quarter_beyond_its_share(setup, monkeypatch):
    """Independent draws are worth at most their number, and seldom under half of it."""
    scripted(monkeypatch, lambda _sweep: 0)
    (chain,) = sample(setup, Effort(4, 3_200, 20_000), 0, [0])
    assert 1_000 <= len(chain.kept) < 2_000


def test_the_warm_up_is_left_out_unless_it_is_asked_for(setup):
    chains = sample(setup, CAPPED, 0)
    for name in ("q_p", "unheard"):
        assert len(series_of(name, setup, chains)[0]) == 125
        assert len(series_of(name, setup, chains, warm_up=True)[0]) == 200


def test_a_single_chain_does_not_wait_for_r_hat(setup, monkeypatch):
    scripted(monkeypatch, lambda sweep: sweep / 10)
    assert len(sample(setup, Effort(1, 1, 20_000), 0)[0].draws) == 125


@pytest.mark.parametrize(
    ("unheard", "dated", "numbers", "waits"),
    [
        ((0.02, 0.02), False, None, False),
        ((0.04, 0.04), False, None, True),
        ((0.3, 0.02), False, None, True),
        ((0.02, 0.02), True, None, True),
        ((0.02, 0.02), False, [0, 1], True),
    ],
)
def test_chains_do_not_wait_for_rates_that_the_data_cannot_show(
    small_villages, monkeypatch, unheard, dated, numbers, waits
):
    """Chain 0 never agrees with the others on q_p."""
    villages = [v if dated else replace(v, adoption_period=None) for v in small_villages]
    setup = make_setup(villages, Variant())
    scripted(monkeypatch, lambda _sweep: 5, unheard)
    chains = sample(setup, Effort(4, 50, 500), 0, numbers)
    assert len(chains[0].draws) == (500 if waits else 125)
    if numbers is None:
        rows = pd.DataFrame(Posterior(setup, chains).estimates()).set_index("parameter")
        assert list(rows["awaited"]) == [waits, waits, waits, False]
        assert not rows["identified"]["q_p"]  # It is hidden, or else its chains disagree.
        assert rows["identified"]["unheard"] == (not waits)


def test_chains_from_before_unheard_was_kept_give_the_same_rates(setup, tmp_path):
    """Those files end each draw with two columns that are no longer used."""
    chains = sample(setup, CAPPED, 3)
    draws = np.concatenate([np.pad(chain.draws, [(0, 0), (0, 2)]) for chain in chains])
    write_parquet(
        tmp_path / "old.parquet",
        {f"draw_{number}": values for number, values in enumerate(draws.T)},
        chains=[(len(chain.draws), chain.warm_up, chain.scores.tolist()) for chain in chains],
    )
    old = Posterior(setup, read_chains(tmp_path / "old.parquet"))
    assert old.estimates() == Posterior(setup, chains).estimates()[:-1]


def test_one_village_without_leaders_is_enough():
    (village,) = planted_villages(TRUTH, count=1, size=300)
    found = estimates_of([replace(village, leader=village.leader & False)], Effort(2, 100, 5_000))
    assert list(found.index) == ["q_n", "q_p", "outside", "initial", "unheard"]
    assert (found["se"] == found["posterior_sd"]).all()
    # The leaders are now just those who knew at the start.
    initial = found.loc["initial"]
    assert initial["estimate"] == pytest.approx(village.leader.mean(), abs=4 * initial["se"])


def test_data_without_takers_is_refused(small_villages):
    nobody = replace(small_villages[0], outcomes={"adopted": small_villages[0].leader & False})
    with pytest.raises(EstimationError, match="nothing to fit"):
        make_setup([nobody], Variant())


@pytest.mark.parametrize(
    ("villages", "ratio", "widening"), [(40, 3, 3), (40, 0.3, 1), (CLUSTERS - 1, 3, 1)]
)
def test_clustered_errors_are_the_sandwich_and_never_less(setup, villages, ratio, widening):
    """Independent normal logits, and scores whose squares sum to ratio^2 times the information."""
    rng, spread, terms = np.random.default_rng(0), 0.1, setup.data.design.shape[1]
    scores = np.zeros((villages, 4 + terms))
    scores[:, 1] = (-1) ** np.arange(villages) * ratio / spread / np.sqrt(villages)
    chains = []
    for _ in range(4):
        draws = rng.normal(-1, spread, (5_000, 4 + terms))
        draws[:, :4] = -np.log1p(-expit(draws[:, :4]))
        chains.append(Chain(draws, 0, scores, 0.5 + draws[:, 1] / 10))
    q_n, q_p, _, unheard = Posterior(setup, chains).estimates()
    assert q_n["se"] == q_n["posterior_sd"]
    assert q_p["se"] / q_p["posterior_sd"] == pytest.approx(widening, rel=0.03)
    # Here it moves with q_p alone, and so is widened as much.
    assert unheard["se"] / unheard["posterior_sd"] == pytest.approx(widening, rel=0.03)
    ends = expit(-1 + np.array([-1.96, 1.96]) * spread * widening)
    assert [q_p["ci_low"], q_p["ci_high"]] == pytest.approx(ends, rel=0.03)


@pytest.mark.parametrize(
    ("shape", "interval", "on_edge", "identified"),
    [
        ((3, 200), (0, 0.0354), True, True),
        ((3, 20), (0, 0.2916), True, False),
        ((200, 3), (0.9646, 1), True, False),
        ((6, 200), (0.0108, 0.0560), False, True),
        ((5, 5), (0.2120, 0.7880), False, False),
    ],
)
def test_an_interval_runs_to_an_edge_within_two_standard_deviations(
    setup, shape, interval, on_edge, identified
):
    """The draws are beta. With a first shape of 3 the mean is 1.8 s.d. from 0, and with 6, 2.5."""
    rng, terms = np.random.default_rng(0), setup.data.design.shape[1]
    draws = -np.log1p(-rng.beta(*shape, (40_000, 4 + terms)))
    chain = Chain(draws, 0, np.zeros((1, 4 + terms)), rng.random(40_000))
    row = Posterior(setup, [chain]).estimates()[0]
    assert (row["ci_low"], row["ci_high"]) == pytest.approx(interval, rel=0.025, abs=0)
    assert (row["ci_high"] == 1) == (interval[1] == 1)
    assert (row["on_edge"], row["identified"]) == (on_edge, identified)


def test_the_table_shows_no_digit_below_the_monte_carlo_error():
    row = {"parameter": "q_p", "estimate": 0.1234, "se": 0.0456, "posterior_sd": 0.02}
    fits = {
        str(size): pd.DataFrame([row | {"ess": size, "identified": size > 9, "awaited": True}])
        for size in (9, 100, 900)
    }
    shown = estimates_table(fits, real=False).shown["q_p"]
    assert list(shown) == ["not identified", "0.12 (0.05)", "0.123 (0.046)"]


@pytest.mark.parametrize("similarity", [False, True])
@pytest.mark.parametrize("periods", [1, 2, MAX_PERIODS])
@pytest.mark.parametrize("graph", [nx.star_graph(300), nx.path_graph(30), nx.complete_graph(30)])
def test_extreme_villages_keep_possible_states(graph, periods, similarity, bounds_checks):
    made = make_setup(
        [from_graph(graph, [1], range(0, 30, 3), periods)], Variant(similarity=similarity)
    )
    sampler = Sampler(replace(made, data=made.data._replace(joint_below=np.inf)), 0, 0)
    for _ in range(10):
        sampler.run(4)
        time, data = sampler.state.time, made.data
        assert (time[data.outcome == 1] <= periods).all()
        assert (time[~data.leader] >= (1 if "initial" in made.rates else 2)).all()
    assert np.isfinite(sampler.chain().draws).all()
    assert np.isfinite(sampler.chain().scores).all()
