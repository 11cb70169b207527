"""What docs/own-data.md tells a newcomer to type, and the figures that come of it."""

import re
import shlex
import warnings
from dataclasses import replace

import pandas as pd
import pytest
import yaml
from support.fits import CONFIG
from support.workflow import ROOT

import mfdiffusion
from mfdiffusion.cli.example_surveys import TRUTH
from mfdiffusion.cli.main import main
from mfdiffusion.inference.likelihood.specification import Effort
from mfdiffusion.reporting import fonts, seeding
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.fit.grid_figures import write_estimate_figures
from mfdiffusion.reporting.network_drawing import seeded_network


def documented_commands(page):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8").replace("\\\n", "")
    for words in map(shlex.split, re.findall(r"^mfdiffusion (.*)", text, re.MULTILINE)):
        yield words + ["--configfile", "quick.yaml", "--quiet"] * (words[0] in ("estimate", "seed"))


@pytest.mark.slow
def test_the_tutorial_on_experiments_finds_the_talk(tmp_path, monkeypatch, blank_figures, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("mfdiffusion.inference.lottery.asking.DATA_SETS", 1)
    monkeypatch.setattr("mfdiffusion.inference.lottery.asking.BRIEF", Effort(1, 5, 50))
    (tmp_path / "quick.yaml").write_text(yaml.safe_dump(CONFIG))
    for words in documented_commands("experiment-tutorial.md"):
        assert main(words + ["--data-sets", "10"] * ("--told" in words)) == 0
    drawn = pd.read_csv("drawn/lottery.csv").rename(columns={"household": "id"})
    both = drawn.merge(pd.read_csv("endline.csv"), validate="one_to_one")
    assert both["chosen"].sum() == 120 and both["chosen"].equals(both["told_first"])
    neighbour = pd.read_csv("result/tables/experiment.csv").set_index("effect").loc["neighbour"]
    assert neighbour["ci_low"] > 0 and neighbour["predicted_low"] > 0
    assert "advice rests on measured hearing" in capsys.readouterr().out


@pytest.mark.slow
def test_the_documented_commands_find_the_planted_rates(tmp_path, monkeypatch, request):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "quick.yaml").write_text(yaml.safe_dump(CONFIG))
    for words in documented_commands("own-data.md"):
        if "--validate" in words or "--seeds" in words:  # Slow, or of a file of the user's.
            continue
        assert main(words) == 0
        if words[0] == "estimate":  # Once is enough for real figures.
            request.getfixturevalue("blank_figures")
    rows = pd.read_csv("fit/estimates/main.csv").set_index("parameter")
    for name, rate in TRUTH.items():
        assert rows["estimate"][name] == pytest.approx(rate, abs=3 * rows["se"][name])
    alike = pd.read_csv("alike_fit/estimates/main.csv").set_index("parameter")
    assert alike["ci_low"]["unheard"] == 0
    assert rows["ci_low"]["unheard"] > 0.4
    assert (tmp_path / "fit/figures/adoption_curve.pdf").read_bytes().startswith(b"%PDF")
    ranked = pd.read_csv("advice/seeding/households.csv")
    assert set(ranked["village"]) == set(pd.read_csv("new_survey.csv")["village"])
    sampled = mfdiffusion.load_estimation("sampled_moments").estimates
    assert {"q_n", "q_p"} <= set(sampled["parameter"])
    for village in mfdiffusion.read_villages("sampled"):
        assert village.links.layers == ("advice", "kin") and village.surveyed.mean() == 0.5
    assert main(["example"]) == 1  # It overwrites nothing.


@pytest.mark.slow
@pytest.mark.parametrize("model", ["single_q", "endorsement_single_q", "distance", "nested"])
@pytest.mark.usefixtures("blank_figures")
def test_other_models_are_estimated_and_drawn(small_villages, tmp_path, monkeypatch, model):
    fitted = mfdiffusion.estimate(
        small_villages, model=model, draws=3, bootstrap_draws=5, moments="case2"
    )
    fitted.save(tmp_path)
    for name in fitted.estimates["parameter"]:
        assert (tmp_path / f"figures/bootstrap_{name}.png").exists()
    # Drawn, but not rendered.
    drawn = []
    monkeypatch.setattr(
        "mfdiffusion.reporting.fit.grid_figures.write_figure",
        lambda _to, _name, draw, *data: drawn.append(draw(*data)),
    )
    fit = fitted._search
    write_estimate_figures(Destination(tmp_path, False), fit.surface, fit.draws)
    assert len(drawn) > len(fitted.estimates) and all(figure.axes for figure in drawn)


def test_a_failed_check_heads_the_advices_figure(small_villages):
    fitted = mfdiffusion.estimate(small_villages, draws=3, bootstrap_draws=5)
    advice = mfdiffusion.choose_seeds(fitted, **CONFIG["seeding"])._advice
    assert "dates_ignored" in seeding.strategies_figure(advice).get_suptitle()
    assert not seeding.strategies_figure(replace(advice, failed=())).get_suptitle()


def test_ids_in_any_script_are_drawn_without_boxes(small_villages, tmp_path):
    village = replace(small_villages[0], name="ಹಳ್ಳಿ 村 $x^$")
    with warnings.catch_warnings(action="error"):
        write_figure(
            Destination(tmp_path, False), "village", seeded_network, village, village.households[:2]
        )
    assert (tmp_path / "figures/village.pdf").read_bytes().startswith(b"%PDF")


def test_without_a_font_ids_are_spelled_in_latin_letters(monkeypatch):
    monkeypatch.setattr(fonts, "_font_with", lambda _letter: None)
    assert [fonts.legible(text)[0] for text in ("ಹಳ್ಳಿ 1", "ग्राम", "Село")] == [
        "halli 1",
        "grama",
        "Село",
    ]
