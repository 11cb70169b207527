"""Answers to who heard, and what each result says that it rests on."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from support.fits import LIKELIHOOD, MOMENTS, SEEDING
from support.talk import TALK, prepare_all, sparse_villages
from support.villages import from_graph

import mfdiffusion
from mfdiffusion.cli.terminal import print_fit
from mfdiffusion.core.errors import ConfigError
from mfdiffusion.inference.checks.held_out import score_household_fold
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.villages.answers import with_answers

pytestmark = pytest.mark.usefixtures("blank_figures")


def answering(every, count=6):
    """Planted talk, in which every so many households are asked."""
    villages = sparse_villages(TALK, count)
    histories = [simulate_histories(each, TALK, 1) for each in prepare_all(villages, 0)]
    return [
        with_answers(village, history.informed_by(4)[0], np.arange(100) % every == 0)
        for village, history in zip(villages, histories, strict=True)
    ]


@pytest.mark.slow
@pytest.mark.parametrize("similarity", [False, True])
def test_if_all_are_asked_unheard_is_known_and_the_chains_converge(similarity, tmp_path, capsys):
    villages = answering(every=1)
    settings = LIKELIHOOD | {"max_sweeps": 1_000, "similarity": similarity, "validate": True}
    fit = mfdiffusion.estimate(villages, **settings)
    truth = 1 - np.mean([village.outcome("heard") for village in villages])
    row = fit.estimates.set_index("parameter").loc["unheard"]
    assert list(row[["estimate", "ci_low", "ci_high"]]) == pytest.approx([truth] * 3)
    checks = fit.checks.set_index("check")
    assert checks["passed"]["convergence"]
    assert "predicts who heard better" in checks["note"]["prediction_of_hearing"]

    opening = "rests on measured hearing. It uses the answers of 600 of 600 households."
    advice = mfdiffusion.choose_seeds(fit, **SEEDING)
    advice.save(tmp_path)
    assert repr(mfdiffusion.load_estimation(tmp_path)).startswith(f"This fit {opening}")
    assert repr(advice).startswith(f"This advice {opening}")
    page = (tmp_path / "article.html").read_text()
    assert f"This fit {opening}" in page
    assert f"This advice {opening}" in page
    assert ("before and after the data" in page) == similarity
    capsys.readouterr()
    print_fit(fit._fit)
    assert capsys.readouterr().out.lstrip().startswith(f"This fit {opening}")


@pytest.mark.slow
def test_the_moments_say_that_they_ignore_the_answers():
    fit = mfdiffusion.estimate(answering(every=5), **MOMENTS)
    assert fit.evidence.startswith("This fit rests on the model alone. The moments ignore")
    assert "answers_ignored" in set(fit.checks["check"][~fit.checks["passed"]])


def test_takers_and_leaders_are_overruled_and_counted():
    village = from_graph(nx.path_graph(6), [0], [1, 2], periods=4)
    denying = with_answers(village, np.zeros(6, bool), np.arange(6) != 2)
    fit = mfdiffusion.estimate([denying], **LIKELIHOOD)
    assert "answers of 5 of 6 households (2 overruled" in fit.evidence
    assert fit.estimates.set_index("parameter")["estimate"]["unheard"] == 0.5
    known_anyway = with_answers(village, np.ones(6, bool), np.arange(6) < 3)
    assert "model alone. Only takers" in mfdiffusion.estimate([known_anyway], **LIKELIHOOD).evidence
    assert "No household was asked" in mfdiffusion.estimate([village], **LIKELIHOOD).evidence


def test_a_placebo_knows_nothing_of_the_answers():
    (village,) = answering(every=1, count=1)
    roofs = np.arange(100) % 3 == 0
    roofed = replace(village, outcomes=village.outcomes | {"roof": roofs})
    data = make_setup([roofed], Variant(replace(Variant().options, outcome="roof"))).data
    assert (data.must_hear.sum(), data.settled.sum()) == (roofs.sum(), village.leader.sum())


@pytest.mark.parametrize("outcome", ["adopted", "heard"])
def test_a_held_out_household_shows_neither_its_take_up_nor_its_answer(outcome):
    (village,), seen = answering(every=1, count=1), []

    def predictor(villages):
        seen.extend(villages)
        return lambda _village: np.full(100, 0.5)

    rows = [
        row["household"] for row in score_household_fold(village, 0, {"": predictor}, outcome, 0)
    ]
    hidden = np.isin(np.arange(100), rows)
    for name in ("adopted", "heard"):
        assert np.array_equal(seen[0].known(name), ~hidden)
        assert np.array_equal(seen[0].outcome(name), village.outcome(name) & ~hidden)


def test_simulated_villages_answer_for_their_own_history():
    result = mfdiffusion.simulate(answering(every=2, count=2), TALK, take_up=0.5, draws=1)
    heard = result.households["heard"].to_numpy()
    found = np.concatenate([village.outcome("heard") for village in result.to_villages(0)])
    assert np.array_equal(found, heard & (np.arange(200) % 2 == 0))


@pytest.mark.slow
def test_a_plan_tells_how_far_asking_narrows_the_intervals(tmp_path, monkeypatch, blank_figures):
    monkeypatch.setattr("mfdiffusion.inference.lottery.asking.DATA_SETS", 1)
    design = {"take_up": 0.5, "told": 5, "data_sets": 5, "threads": 1}
    villages = sparse_villages(TALK, 4)
    planned = mfdiffusion.plan(villages, TALK, ask_heard=1, **design)
    widths = planned.asking.set_index("parameter")
    assert (widths["with_answers"] < widths["without_answers"]).all()
    assert widths["with_answers"]["unheard"] == pytest.approx(0)
    planned.save(tmp_path)
    assert "asking 100% of households" in (tmp_path / "tables/asking.md").read_text()
    for share in (0, 20, "0.2"):
        with pytest.raises(ConfigError, match="ask_heard must be a share"):
            mfdiffusion.plan(villages, TALK, ask_heard=share, **design)
