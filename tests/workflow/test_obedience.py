"""What a rule says is what runs: Snakemake's overrides, flags and report all work."""

import json
import os
import re
import shutil

import pandas as pd
import pytest
from support.villages import write_own_folder
from support.workflow import ESTIMATES, QUICK, ask, copy_checkout, planned, snakemake

from mfdiffusion.core.files import checksum
from mfdiffusion.pipeline.load import merge

SETTINGS = merge(QUICK, {"data_dir": "villages", "analyses": {"main": {"weighting": "identity"}}})
BOOTSTRAP = "out/bootstrap/main.parquet"
IMPORTING = """
module diffusion:
    snakefile: "../Snakefile"
    config: config

use rule * from diffusion exclude {rule}

use rule {rule} from diffusion with:
    {overrides}
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory, small_villages):
    folder = copy_checkout(tmp_path_factory.mktemp("obedience"))
    write_own_folder(folder / "villages", small_villages[:2])
    said = snakemake(folder, "main", "--printshellcmds", settings=SETTINGS, root=folder)
    (folder / "terminal.txt").write_text(said)
    return folder


@pytest.fixture
def copy(built, tmp_path):
    return shutil.copytree(built, tmp_path / "copy")


def importing(folder, rule, *overrides):
    """The options that run a Snakefile which imports ours, and overrides one rule."""
    (folder / "other").mkdir(exist_ok=True)
    text = IMPORTING.format(rule=rule, overrides="\n    ".join(overrides))
    (folder / "other/Snakefile").write_text(text)
    return {"settings": SETTINGS, "root": folder / "other"}


def record(folder, first_output):
    return json.loads((folder / "out/.jobs" / f"{first_output}.json").read_text())


def edit_the_bootstrap(folder):
    with (folder / "scripts/moments/bootstrap.py").open("a") as script:
        script.write("# Edited.\n")


def test_an_overridden_param_is_used_and_recorded(copy):
    options = importing(copy, "bootstrap", "params: draws=7")
    snakemake(copy, BOOTSTRAP, **options)
    assert len(pd.read_parquet(copy / BOOTSTRAP)) == 7
    assert record(copy, "bootstrap/main.parquet")["settings"]["draws"] == 7
    assert planned(copy, BOOTSTRAP, **options) == {}
    shutil.rmtree(copy / ".snakemake")
    assert planned(copy, BOOTSTRAP, settings=SETTINGS, root=copy) == {"bootstrap": 1}


def test_overridden_inputs_and_outputs_are_used_and_recorded(built, copy):
    shutil.copy(copy / "out/surfaces/main.parquet", copy / "mine.parquet")
    inputs = 'input: divergence="out/divergence/{analysis}.parquet", surface="mine.parquet"'
    options = importing(copy, "bootstrap", inputs, 'output: out="drawn/{analysis}.pq"')
    snakemake(copy, "drawn/main.pq", **options)
    assert (copy / "drawn/main.pq").read_bytes() == (built / BOOTSTRAP).read_bytes()
    kept = record(copy, "up/drawn/main.pq")
    assert kept["inputs"] == ["divergence/main.parquet"]
    assert kept["raw"] == {"mine.parquet": checksum(copy / "mine.parquet")}
    assert kept["outputs"] == {"../drawn/main.pq": checksum(copy / "drawn/main.pq")}


def test_an_exhibit_goes_where_its_rule_says_and_nowhere_else(built, copy):
    shutil.rmtree(copy / "out/figures")
    options = importing(copy, "main_figures", 'output: "paper/criterion_surface.png"')
    snakemake(copy, "paper/criterion_surface.png", **options)
    assert checksum(copy / "paper/criterion_surface.png") == checksum(
        built / "out/figures/criterion_surface.png"
    )
    assert not (copy / "out/figures").exists()
    assert planned(copy, "paper/criterion_surface.png", **options) == {}


def test_an_edited_script_is_listed_and_reruns_unless_the_user_says_otherwise(copy):
    options = {"settings": SETTINGS, "root": copy}
    edit_the_bootstrap(copy)
    listed = ask(copy, ESTIMATES, "--list-changes", "code", **options)
    assert re.findall(r"^out/.*", listed, re.MULTILINE) == [BOOTSTRAP]
    assert planned(copy, ESTIMATES, "--rerun-triggers", "mtime", **options) == {}
    assert planned(copy, ESTIMATES, **options) == {"bootstrap": 1, "main_estimates": 1}
    snakemake(copy, ESTIMATES, "--touch", **options)
    assert planned(copy, ESTIMATES, **options) == {}
    edit_the_bootstrap(copy)
    shutil.rmtree(copy / ".snakemake")
    assert planned(copy, BOOTSTRAP, **options) == {"bootstrap": 1}


def test_scripts_with_new_dates_and_the_same_content_rerun_nothing(copy):
    for script in copy.glob("scripts/**/*.py"):
        os.utime(script)
    assert planned(copy, "main", settings=SETTINGS, root=copy) == {}


def test_results_that_a_run_from_another_folder_has_replaced_are_made_again(copy):
    (other := copy / "elsewhere").mkdir()
    places = {"data_dir": "../villages", "results_dir": "../out", "bootstrap": {"draws": 9}}
    snakemake(other, f"../{BOOTSTRAP}", settings=SETTINGS | places, root=copy)
    assert len(pd.read_parquet(copy / BOOTSTRAP)) == 9
    assert planned(copy, BOOTSTRAP, settings=SETTINGS, root=copy) == {"bootstrap": 1}


@pytest.mark.parametrize("imported", [False, True], ids=["ours", "as a module"])
@pytest.mark.parametrize(
    "targets",
    [("out/figures/criterion_surface.png", ESTIMATES), ("main_figures", ESTIMATES)],
    ids=["two files", "a rule and a file"],
)
def test_several_targets_are_planned_in_one_run(copy, targets, imported):
    options = {"settings": SETTINGS, "root": copy}
    if imported:
        options = importing(copy, "bootstrap", "params: draws=50")
    shutil.rmtree(copy / ".snakemake")
    jobs = planned(copy, *targets, "--forceall", **options)
    assert jobs["simulate"] == 2
    assert jobs["main_figures"] == jobs["main_estimates"] == 1


def test_the_printed_commands_are_short(built):
    said = (built / "terminal.txt").read_text()
    commands = re.findall(r"^Shell command:.*", said, re.MULTILINE)
    assert commands and max(map(len, commands)) < 300
    assert '{"' not in said


def test_the_report_and_the_article_show_a_jobs_script_and_settings(built):
    ask(built, "main", "--report", "report.html", settings=SETTINGS, root=built)
    report = (built / "report.html").read_text()
    assert "bayesian_weights" in report  # From the bootstrap's script.
    assert "seed=1" in report and "config_used.yaml" in report
    article = (built / "out/article.html").read_text()
    figure = re.search(r'<figure id="main_estimates">.*?</figure>', article, re.DOTALL)[0]
    assert "scripts/microfinance/main/estimates.py" in figure and "seed <code>1</code>" in figure


def test_containers_are_refused_by_name(tmp_path):
    said = snakemake(tmp_path, "main", "--sdm", "apptainer", fails=True)
    assert said.splitlines()[-1].startswith("Error: --sdm apptainer is not supported")
    assert not (tmp_path / "results").exists()
