"""A model of one's own, starting from the manual's example."""

import re
import sys
from dataclasses import replace
from importlib import import_module

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.fits import quickly
from support.villages import write_own_folder
from support.workflow import ROOT

import mfdiffusion
from mfdiffusion import ConfigError, InputError, OwnModel
from mfdiffusion.cli.main import main
from mfdiffusion.core.user_code import digest_of_module
from mfdiffusion.pipeline.load import load_config

MODULE, PROGRAM = re.findall(
    r"```python\n(.*?)```", (ROOT / "docs/own-model.md").read_text(), re.DOTALL
)
STREET = {"street": nx.path_graph(4)}
QUICK = {"bootstrap_draws": 20, "threads": 1}


@pytest.fixture
def threshold(tmp_path, monkeypatch):
    (tmp_path / "threshold.py").write_text(MODULE)
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    yield import_module("threshold").model
    sys.modules.pop("threshold", None)
    digest_of_module.cache_clear()


@pytest.mark.slow
def test_the_manuals_threshold_model_recovers_planted_rates(threshold):
    assert len(MODULE.splitlines()) < 30
    names = {}
    exec(PROGRAM, names)
    estimates = names["fit"].estimates
    assert dict(zip(estimates["parameter"], estimates["estimate"], strict=True)) == {
        "q_n": 0.1,
        "q_p": 0.6,
    }


def test_the_threshold_model_needs_two_tellers(threshold):
    villages = mfdiffusion.villages_from_graphs(
        {"a": nx.Graph([(0, 2), (1, 2), (2, 3), (1, 3), (3, 4)])}, 5
    )
    result = mfdiffusion.simulate(
        villages,
        {"q_n": 1, "q_p": 1},
        take_up=1,
        model="threshold:model",
        seeds={"a": [0, 1]},
        draws=1,
    )
    assert result.households["period"].fillna(0).tolist() == [1, 1, 2, 3, 0]


@pytest.mark.slow
@pytest.mark.usefixtures("blank_figures")
def test_a_saved_fit_asks_for_its_model_and_imports_nothing(
    threshold, small_villages, tmp_path, capsys
):
    folder = write_own_folder(tmp_path / "old", small_villages)
    words = ["--model", "threshold:model"]
    assert main(["estimate", "old", "--out", "fit", "--draws", "3", "--quiet", *words]) == 0
    del sys.modules["threshold"]
    with pytest.raises(
        InputError, match=r"own model threshold \(q_n, q_p\).*--model threshold:model"
    ):
        mfdiffusion.load_estimation("fit")
    assert quickly("seed", folder.with_name("fit"), "advice") == 1
    assert "imports no code by itself" in capsys.readouterr().err
    assert "threshold" not in sys.modules

    with pytest.raises(ConfigError, match="and not of other"):
        mfdiffusion.load_estimation("fit", model=replace(threshold, name="other"))
    fit = mfdiffusion.load_estimation("fit", model=threshold)
    pd.testing.assert_frame_equal(fit.estimates, pd.read_csv("fit/estimates/main.csv"))
    assert "similarity" not in set(fit.checks["check"]) and len(fit.surface) == 2 * 16
    simulate = ["simulate", "fit", "--out", "simulated", "--draws", "2", *words]
    assert main(simulate) == 0 and "has been edited" not in capsys.readouterr().err
    (tmp_path / "threshold.py").write_text(MODULE.replace(">= 2", ">= 2 - 1"))
    digest_of_module.cache_clear()
    assert main(simulate) == 0 and "has been edited" in capsys.readouterr().err


def test_seeds_are_chosen_for_what_they_do_together(threshold, small_villages):
    """Only the pair 0 and 1 share neighbours. The other star's hub has more links than either."""
    sure = replace(threshold, grid={"q_n": [1], "q_p": [1]}, draws=1)
    bare = [replace(village, covariates={}) for village in small_villages]
    fit = mfdiffusion.estimate(bare, model=sure, weighting="identity", **QUICK)
    graph = nx.disjoint_union(nx.complete_bipartite_graph(2, 8), nx.star_graph(12))
    new = mfdiffusion.villages_from_graphs({"new": graph}, periods=2)
    # Nobody gains from a first seed but itself, so a sure decision leaves the first household.
    certain = np.full_like(fit._fit.draws.coefficients, 50.0)
    fit = replace(fit, _fit=replace(fit._fit, draws=replace(fit._fit.draws, coefficients=certain)))
    advice = mfdiffusion.choose_seeds(
        fit, 2, villages=new, choice_draws=2, scoring_draws=2, parameter_draws=2
    )
    greedy = advice.households.query("strategy == 'greedy'")
    assert (list(greedy["household"]), list(greedy["score"])) == (["0", "1"], [1, 9])
    take_up = advice.strategies.set_index("strategy")["take_up"]
    assert (take_up["greedy"], take_up["degree"]) == pytest.approx((10 / 23, 2 / 23))


def radio(village, parameters, rng):
    period = np.where(village.seeds, 1, 2 * (rng.random(village.size) < parameters["copy"]))
    return period, (period > 0) & (rng.random(village.size) < village.take_up)


@pytest.mark.slow
@pytest.mark.usefixtures("blank_figures")
def test_a_parameter_of_any_name_is_estimated_checked_and_saved(small_villages, tmp_path):
    model = OwnModel("radio", radio, {"copy": [0, 0.3, 0.6, 0.9]}, draws=20)
    made_up = mfdiffusion.simulate(small_villages, {"copy": 0.6}, take_up=0.8, model=model, draws=1)
    villages = [replace(village, covariates={}) for village in made_up.to_villages(0)]
    fit = mfdiffusion.estimate(
        villages, model=model, weighting="identity", placebo="tile_roof", validate=True, **QUICK
    )
    assert fit.estimates[["parameter", "estimate"]].to_numpy().tolist() == [["copy", 0.6]]
    fit.save(tmp_path)
    assert "your own model, radio" in (tmp_path / "article.html").read_text()
    assert mfdiffusion.load_estimation(tmp_path, model).draws.equals(fit.draws)


def test_a_config_takes_the_models_grid_and_draws_unless_it_gives_its_own(threshold):
    analyses = {
        "mine": {"model": "threshold:model"},
        "finer": {"like": "mine", "draws": 7, "grid": {"q_n": [0.3]}},
        "radio": {"model": OwnModel("radio", radio, {"copy": [0.5]})},
        "back": {"like": "radio", "model": "information"},
        "built_in": {"like": "finer", "model": "information"},
        "again": {"like": "finer", "model": "threshold:model"},
    }
    config = load_config({"analyses": analyses})
    mine, finer, back = (
        config.analyses[name].specification() for name in ("mine", "finer", "back")
    )
    assert (mine.options.draws, mine.grid.size, finer.options.draws, finer.grid.size) == (
        50,
        16,
        7,
        4,
    )
    assert back == config.analyses["built_in"].specification() == config.main
    assert config.analyses["again"].specification() == finer
    assert config.model_dump(mode="json")["analyses"]["mine"]["model"] == "threshold:model"


def test_the_digest_follows_what_the_module_imports_from_beside_it(threshold, tmp_path):
    (tmp_path / "threshold.py").write_text(
        f"{MODULE}\ndef later():\n    from helpers import rates\n"
    )
    (tmp_path / "helpers").mkdir()
    (tmp_path / "helpers/rates.py").write_text("from .values import X")
    digests = []
    for name in ("helpers/values.py", "helpers/__init__.py", "unrelated.py"):
        digests.append(digest_of_module.__wrapped__("threshold"))
        (tmp_path / name).write_text("X = 1")
    assert len(set(digests)) == 3 and digest_of_module.__wrapped__("threshold") == digests[-1]


@pytest.mark.parametrize(
    ("named", "message"),
    [
        ("nowhere:model", "cannot import nowhere"),
        ("threshold:spread", "has no mfdiffusion.OwnModel named spread"),
        ("threshold.py:model", "is not module:name"),
        ("threshold", "must be information, .* module:name"),
    ],
)
def test_a_model_that_is_not_there_is_named(threshold, named, message):
    with pytest.raises(ConfigError, match=rf"config analyses\.main\.model: .*{message}"):
        load_config({"analyses": {"main": {"model": named}}})


@pytest.mark.parametrize(
    ("returned", "message"),
    [
        (None, "must return two or three arrays of 4 numbers"),
        (([1, 0], [1, 0]), "must return two or three arrays of 4 numbers"),
        (([1, 4, 0, 0], [0] * 4), "gave the period 4, but it must be a whole number from 0 to 3"),
        (([1, np.nan, 0, 0], [0] * 4), "gave the period nan"),
        (([1] * 4, [0.3] * 4), "gave the adopted 0.3"),
        (([1, 0, 0, 0], [1] * 4), "adopt that never heard"),
        (([1] * 4, [1] * 4, [9] * 4), "gave the told_by 9"),
        (([1] * 4, [1] * 4, [0] * 4), "has a household tell itself"),
        ((["one"] * 4, [1] * 4), "must return two or three arrays of 4 numbers"),
        (([1, [2], 3, 0], [1] * 4), "must return two or three arrays of 4 numbers"),
    ],
)
def test_a_faulty_result_is_refused(returned, message):
    model = OwnModel("faulty", lambda *_: returned, {"x": [0]})
    with pytest.raises(ConfigError, match=f"the faulty model, in village street: .*{message}"):
        mfdiffusion.simulate(
            mfdiffusion.villages_from_graphs(STREET, 3), {"x": 0}, take_up=1, model=model
        )


@pytest.mark.parametrize(
    "arguments",
    [
        ("information", radio, {"x": [0]}),
        ("a b", radio, {"x": [0]}),
        ("a", None, {"x": [0]}),
        ("a", radio, {}),
        ("a", radio, {"step": [0]}),
    ],
)
def test_a_faulty_model_is_refused_at_once(arguments):
    with pytest.raises(ConfigError):
        OwnModel(*arguments)
