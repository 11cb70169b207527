"""The similarity model and its check, as a user meets them."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.special import expit
from support.fits import LIKELIHOOD, MOMENTS, SEEDING, quickly
from support.talk import TALK, sparse_villages
from support.tastes import taste_matrix
from support.villages import from_graph

import mfdiffusion
from mfdiffusion.cli.main import main
from mfdiffusion.core.errors import ConfigError
from mfdiffusion.inference.likelihood.hearing import hearing_note

pytestmark = pytest.mark.usefixtures("blank_figures")
SIMILAR = LIKELIHOOD | {"similarity": True, "effective_size": 50, "max_sweeps": 1_500}


@pytest.fixture(scope="module")
def alike():
    """Everyone has heard, and neighbours share a taste of size 1.5."""
    rng, villages = np.random.default_rng(0), []
    for number in range(10):
        graph = nx.connected_watts_strogatz_graph(120, 6, 0.1, seed=number)
        village = from_graph(graph, range(0, 120, 10), periods=4, name=str(number))
        takes = rng.random(120) < expit(1.5 * taste_matrix(village) @ rng.normal(size=120) - 0.5)
        villages.append(replace(village, outcomes={"adopted": takes}))
    return villages


@pytest.fixture(scope="module")
def talking():
    return sparse_villages(TALK, 12)


def rows_of(fit):
    return fit.estimates.set_index("parameter")


@pytest.mark.slow
def test_without_talk_it_finds_the_taste_and_no_barrier_and_the_advice_says_so(
    alike, tmp_path, capsys
):
    fit = mfdiffusion.estimate(alike, **SIMILAR, prior="flat")
    rows = rows_of(fit)
    assert rows["ci_low"]["unheard"] == 0
    assert rows["estimate"]["similarity"] == pytest.approx(1.5, abs=3 * rows["se"]["similarity"])
    assert not rows["identified"][["q_n", "q_p", "outside"]].any()
    assert "the outcomes cannot show the rates" in capsys.readouterr().err
    assert "similarity" not in set(fit.checks["check"])
    assert "Under the open prior" in fit.checks.set_index("check")["note"]["prior"]
    assert list(fit.logit["term"]) == ["intercept", "leader", "log degree"]

    advice = mfdiffusion.choose_seeds(fit, **SEEDING)
    assert capsys.readouterr().err.startswith("Note: No strategy's gain")
    advice.save(tmp_path)
    loaded = mfdiffusion.load_estimation(tmp_path)
    again = mfdiffusion.choose_seeds(loaded, **SEEDING)
    pd.testing.assert_frame_equal(again.strategies, advice.strategies)
    loaded.save(tmp_path)  # It keeps the advice.
    page = (tmp_path / "article.html").read_text()
    assert "The model suggests that nearly everyone heard" in page
    assert "gives no reason to prefer any households" in page


@pytest.mark.slow
def test_with_talk_it_finds_the_barrier_and_the_rates_and_no_taste(talking, capsys):
    fit = mfdiffusion.estimate(talking, **SIMILAR)
    rows = rows_of(fit)
    assert rows["ci_low"]["unheard"] > 0.2
    assert rows["estimate"]["similarity"] < 3 * rows["se"]["similarity"]
    for name, rate in TALK.items():
        assert rows["estimate"][name] == pytest.approx(rate, abs=3 * rows["se"][name])
    assert hearing_note(fit.estimates).startswith("The model suggests a barrier")
    mfdiffusion.choose_seeds(fit, **SEEDING)
    assert "No strategy" not in capsys.readouterr().err


@pytest.mark.slow
@pytest.mark.parametrize("method", [MOMENTS, LIKELIHOOD | {"max_sweeps": 1_000}])
def test_the_check_tells_a_fit_of_likeness_from_a_fit_of_talk(alike, talking, method):
    def check(villages):
        fit = mfdiffusion.estimate(villages, **method | {"similarity_check": True})
        return fit.checks.set_index("check").loc["similarity"]

    of_likeness = check(alike)
    assert not of_likeness["passed"]
    assert "--similarity" in of_likeness["note"]
    of_talk = check(talking)
    assert of_talk["value"] > 0.2
    # The moments know no news from outside, so their rates may move.
    assert of_talk["passed"] or (method is MOMENTS and "is then about" in of_talk["note"])


@pytest.mark.slow
def test_the_flags_and_the_config_key(own_folder, tmp_path):
    def parameters_and_checks(out):
        files = {"parameter": "estimates/main.csv", "check": "tables/checks.csv"}
        return [set(pd.read_csv(out / file)[column]) for column, file in files.items()]

    assert quickly("seed", own_folder, tmp_path / "a", "--method=likelihood", "--similarity") == 0
    assert {"unheard", "similarity"} <= parameters_and_checks(tmp_path / "a")[0]
    assert "is the open one" in (tmp_path / "a/tables/unheard_prior.md").read_text()

    config = tmp_path / "config.yaml"
    words = ["estimate", str(own_folder), "--method=likelihood", "--max-sweeps=100", "--quiet"]
    words += ["--out", str(tmp_path / "b"), "--configfile", str(config)]
    for text, flags, has_taste, has_check in (
        ("likelihood: {similarity: true}", [], True, False),
        ("seed: 1", [], False, True),
        ("seed: 1", ["--no-similarity-check"], False, False),
    ):
        config.write_text(text)
        assert main([*words, *flags]) == 0
        parameters, checks = parameters_and_checks(tmp_path / "b")
        assert "unheard" in parameters
        assert ("similarity" in parameters, "similarity" in checks) == (has_taste, has_check)
    for text, flags in (("likelihood: {prior: flat}", []), ("seed: 1", ["--prior=flat"])):
        config.write_text(text)
        assert main([*words, "--similarity", *flags]) == 0
        assert "is the flat one" in (tmp_path / "b/tables/unheard_prior.md").read_text()


@pytest.mark.slow
def test_one_village_without_leaders_with_a_placebo_and_held_out_households(talking):
    village = talking[0]
    roofs = np.random.default_rng(0).random(village.size) < 0.3
    village = replace(
        village, leader=village.leader & False, outcomes=village.outcomes | {"roof": roofs}
    )
    brief = LIKELIHOOD | {"similarity": True, "placebo": "roof", "validate": True}
    fit = mfdiffusion.estimate([village], **brief)
    assert list(rows_of(fit).index) == ["q_n", "q_p", "outside", "initial", "unheard", "similarity"]
    assert (fit.draws["village_sd"] == 0).all()
    checks = fit.checks.set_index("check")
    assert checks["passed"]["placebo"]
    assert np.isfinite(checks["value"]["prediction"])


def test_the_moments_have_no_similarity_model(small_villages):
    with pytest.raises(ConfigError, match="method likelihood"):
        mfdiffusion.estimate(small_villages, similarity=True)


@pytest.mark.parametrize(
    ("low", "high", "r_hat", "measured", "words"),
    [
        (0.0, 0.05, 1.0, False, "The model suggests that nearly everyone heard. If it is right"),
        (0.101, 0.2, 1.0, False, "The model suggests a barrier to hearing. If it is right"),
        (0.1, 0.2, 1.0, False, "The data leaves open"),
        (0.0, 0.051, 1.0, True, "The data leaves open"),
        (0.0, 0.05, 1.0, True, "With the households' answers, the fit finds that nearly"),
        (0.101, 0.2, 1.0, True, "With the households' answers, the fit finds that many"),
        (0.101, 0.2, 1.05, True, "The chains have not converged"),
    ],
)
def test_what_a_fit_says_of_hearing(low, high, r_hat, measured, words):
    rows = pd.DataFrame({"parameter": ["q_p", "unheard"], "ci_low": low, "ci_high": high})
    rows = rows.assign(estimate=0.1, awaited=True, r_hat=r_hat)
    assert hearing_note(rows, measured).startswith(words)
    assert hearing_note(rows.iloc[:1]) == ""
