"""A fit of layers by the likelihood, as a user meets it."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.fits import LIKELIHOOD
from support.villages import from_graph

import mfdiffusion
from mfdiffusion.cli.terminal import print_fit
from mfdiffusion.inference.likelihood.estimator import LikelihoodEstimator
from mfdiffusion.inference.likelihood.specification import Effort, Variant
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import prepare_whole, with_layer_strengths
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import in_common_units

pytestmark = pytest.mark.slow
STRENGTHS = {"<b>kin</b> & co": 0.0, "advice": 1.0, r"lends $\frac$": 0.4}
LAYERS = {f"layer:{name}": strength for name, strength in STRENGTHS.items()}
RATES = {"q_n": 0.1, "q_p": 0.3}


@pytest.fixture(scope="module")
def villages():
    rng, blank = np.random.default_rng(0), []
    for number in range(10):
        graph = nx.gnm_random_graph(150, 450, seed=number)
        village = from_graph(graph, range(12), periods=5, name=str(number))
        weights = np.eye(3)[rng.integers(3, size=(450, 1))].repeat(2, axis=1)
        links = Links(village.links.pairs, weights, layers=tuple(STRENGTHS))
        blank.append(replace(village, links=links))
    planted = []
    for village in in_common_units(blank):
        prepared = prepare_whole(village, np.zeros(1), SimulationOptions(1), 1)
        history = simulate_histories(*with_layer_strengths(prepared, RATES | LAYERS), 1)
        dates = (history.informed_in[0] * history.takes[0]).astype(np.int64)
        planted.append(replace(village, outcomes={"adopted": dates > 0}, adoption_period=dates))
    return planted


@pytest.fixture(scope="module")
def fit(villages):
    return mfdiffusion.estimate(villages, **LIKELIHOOD | {"max_sweeps": 2_000})


def test_the_strengths_are_found_and_an_idle_layer_is_a_finding(fit):
    rows = fit.estimates.set_index("parameter")
    for name, truth in (RATES | LAYERS).items():
        assert rows["estimate"][name] == pytest.approx(truth, abs=4 * rows["se"][name])
    assert list(rows.loc["layer:advice", ["estimate", "se", "ci_low", "ci_high"]]) == [1, 0, 1, 1]
    idle = rows.loc["layer:<b>kin</b> & co"]
    assert idle["ci_low"] == 0 < idle["ci_high"] < 0.3
    assert fit.checks.set_index("check")["passed"]["identification"]
    assert (fit._fit.draws.points["layer:advice"] == 1).all()


def test_the_fit_is_printed_saved_loaded_and_simulated(fit, villages, tmp_path, capsys):
    print_fit(fit._fit)
    assert "layer:NAME: how well" in capsys.readouterr().out
    fit.save(tmp_path)
    page = (tmp_path / "article.html").read_text()
    assert "&lt;b&gt;kin&lt;/b&gt; &amp; co</bdi>" in page
    assert "<b>kin" not in page
    assert 'id="layers"' in page
    loaded = mfdiffusion.load_estimation(tmp_path)
    pd.testing.assert_frame_equal(loaded.estimates, fit.estimates)
    assert set(LAYERS) < set(loaded._fit.draws.points)

    # Without news from outside, the idle layer's links would carry a third of it if all were alike.
    told = mfdiffusion.simulate(villages[:1], loaded, draws=30).households.dropna(subset="told_by")
    links = villages[0].links
    idle = set(map(frozenset, links.pairs[links.weights[:, 0, 0] > 0].tolist()))
    pairs = told[["household", "told_by"]].astype(int).to_numpy().tolist()
    assert np.mean([frozenset(pair) in idle for pair in pairs]) < 0.15


@pytest.mark.parametrize("similarity", [False, True])
def test_layers_predict_held_out_villages_better_than_unweighted_talk(villages, similarity):
    def score(unweighted_talk):
        terms = ("leader", "log degree") if similarity else ()
        variant = Variant(terms=terms, similarity=similarity, unweighted_talk=unweighted_talk)
        effort = Effort(1, 10, 150)
        predict = LikelihoodEstimator(variant, effort, effort, 0).predict(villages[:6])
        return sum(np.log(abs(predict(v) - ~v.outcome()))[~v.leader].sum() for v in villages[6:])

    assert score(unweighted_talk=False) > score(unweighted_talk=True)
