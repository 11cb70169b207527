"""The default target on the synthetic villages, with fewer draws."""

import json
import re

import pandas as pd
import pyarrow.parquet as pq
import pytest
from support.workflow import ROOT, ask, planned, snakemake

from mfdiffusion.core.files import checksum
from mfdiffusion.pipeline.load import read_yaml
from mfdiffusion.provenance.manifest import result_files
from mfdiffusion.reporting.scorecard.published import read_published
from mfdiffusion.studies.registry import PUBLISHED

FEW = ("fine", "endorsement_eigenvector", "distance", "placebo_tile", "nested")
SETTINGS = {
    "analysis_defaults": {"draws": 100},
    "analyses": {name: {"draws": 4} for name in FEW} | {"mine": {"moments": "case3"}},
    "paper": {"draws": 5},
    "quilts": {"draws": 2},
    "exact": {"samples": 3},
    "welfare": {"bootstrap_draws": 3, "ranges_km": [0.1], "game_samples": 1},
    "audit": {
        "seeds_by_draws": {75: 2, 80: 1, 300: 0, 1200: 0},
        "coverage": {"data_sets": 3, "simulation_draws": 5},
        "draws": 4,
    },
    "likelihood": {
        "chains": 2,
        "max_sweeps": 200,
        "variant_sweeps": 100,
        "fold_sweeps": 100,
        "planted_data_sets": 2,
    },
    "network": {"shares": [1], "draws": 20, "advice_draws": 5, "layer_sweeps": 100},
    "seeding": {"choice_draws": 5, "scoring_draws": 25, "parameter_draws": 2},
    "lottery": {"told": [5], "data_sets": 5},
    "bootstrap": {"draws": 100},
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("everything")
    (folder / "terminal.txt").write_text(snakemake(folder, settings=SETTINGS, bar=True))
    return folder


@pytest.fixture(scope="module")
def results(folder):
    return folder / "results" / "synthetic"


def test_the_synthetic_parameters_are_recovered_to_a_grid_step(results):
    found = pd.read_csv(results / "estimates/main.csv").set_index("parameter")["estimate"]
    assert found["q_n"] == 0.05
    assert found["q_p"] == pytest.approx(0.2, abs=0.051)


def test_adding_the_unseen_links_brings_the_rates_back_towards_the_truth(results):
    rows = pd.read_csv(results / "tables/network_estimates.csv")
    rows = rows.set_index(["parameter", "share_added"])
    for name, truth in {"q_n": 0.05, "q_p": 0.2}.items():
        assert rows["ci_low"][name, 1] <= truth <= rows["ci_high"][name, 1]
    assert rows["estimate"]["q_n", 0] > rows["estimate"]["q_n", 1]
    advice = pd.read_csv(results / "tables/network_advice.csv").set_index("share_added")
    assert (advice["loss"][0], advice["same_households"][0]) == (0, 1)


def test_everything_says_that_it_is_synthetic(folder, results):
    assert "SYNTHETIC DATA" in (folder / "terminal.txt").read_text()
    for file in [
        *results.glob("tables/*"),
        *results.glob("estimates/*"),
        *results.glob("scorecard.*"),
    ]:
        assert "synthetic" in file.read_text().lower(), file


def test_the_terminal_is_brief_and_ends_on_the_estimates_and_the_article(folder):
    lines = (folder / "terminal.txt").read_text().splitlines()
    assert len(lines) <= 37  # Installing may add five.
    assert lines[-4].startswith("By the moments, on synthetic data: q_n = 0.050")
    assert lines[-3].startswith("By the likelihood")
    assert lines[-2].startswith("If neighbours share a taste")
    assert lines[-1] == "Read results/synthetic/article.html"
    log = re.search(r"The full log is (.*)\.", "\n".join(lines))[1]
    assert (folder / log).read_text().count("Finished jobid") > 200


def test_the_article_holds_every_exhibit_with_its_lineage_and_claims_nothing(folder, results):
    page = (results / "article.html").read_text()
    figures = dict(re.findall(r'<figure id="(\w+)">(.*?)</figure>', page, re.DOTALL))
    made = {file.stem for file in [*results.glob("tables/*"), *results.glob("figures/*")]}
    assert set(figures) == made - {"scorecard_causes", "claims"}
    assert not re.findall(r'class="verdict (?:holds|depends|does)|id="claims"', page)
    assert set(pd.read_csv(results / "tables/claims.csv")["verdict"]) == {"cannot be checked"}
    assert not re.findall(r"\bn/a\b|\bnan\b", " ".join(re.findall(r"<p>.*?</p>", page, re.DOTALL)))

    lineage = figures["criterion_surface"]
    assert checksum(results / "raw/datav4.0.zip") in lineage
    rules = re.search(r"<dt>Rules</dt><dd>(.*?)</dd>", lineage)[1]
    again = re.search(r"<code>mfdiffusion run (\S+) --force (.*?)</code>", lineage)
    jobs = planned(folder, again[1], "--forceall", settings=SETTINGS)
    counted = re.findall(r"(\w+)(?: \((\d+) jobs\))?", rules)
    assert {rule: int(count or 1) for rule, count in counted} == jobs
    assert planned(folder, again[1], "--force", *again[2].split()) == {"main_figures": 1}


def test_the_noise_jobs_together_give_each_number_of_draws_its_seeds(results):
    noise = pd.read_csv(results / "tables/audit_noise.csv")
    assert set(zip(noise["draws"], noise["seeds"], strict=True)) == {(75, 2), (80, 1)}


def test_no_job_warns(folder):
    assert not re.findall(r".*Warning.*", (folder / "terminal.txt").read_text())


def test_the_contract_of_the_result_files(results):
    contract = {
        "divergence/nested.parquet": "village q_n q_p rho moment empirical divergence",
        "surfaces/endorsement_equal.parquet": "q_n q_p lambda step criterion",
        "estimates/mine.csv": "parameter estimate se ci_low ci_high",
        "scorecard.csv": "source exhibit quantity published ours tolerance verdict note",
        "tables/quilts_support_by_village.csv": (
            "village base context support inverse_support clustering"
        ),
        "tables/quilts_critical_counts.csv": "m nodes transitively_critical quilts",
        "tables/exact_monte_carlo.csv": "p q estimator mean_p sd_p mean_q sd_q bias_q coverage_q",
    }
    for name, columns in contract.items():
        read = pd.read_csv if name.endswith("csv") else pd.read_parquet
        assert set(columns.split()) <= set(read(results / name)), name
    for file in results.rglob("*.parquet"):
        version = b"2" if file.is_relative_to(results / "network/villages") else b"1"
        assert pq.read_schema(file).metadata[b"mfdiffusion.format_version"] == version


def test_every_published_number_finds_its_cell(results):
    scorecard = pd.read_csv(results / "scorecard.csv")
    assert len(scorecard) == len(read_published(PUBLISHED))
    assert set(scorecard[scorecard["ours"].isna()]["table"]) <= {"quilts_private_layers"}


def test_the_manifest(results):
    manifest = json.loads((results / "manifest.json").read_text())
    assert manifest["config"] == read_yaml(results / "config_used.yaml")
    assert len(manifest["inputs"]) == 3
    assert manifest["packages"]["pandas"] == pd.__version__
    assert "estimates/mine.csv" in manifest["results"]
    assert all(checksum(results / name) == value for name, value in manifest["results"].items())
    assert set(manifest["results"]) == set(result_files(results))


@pytest.mark.parametrize("targets", [(), ("main",), ("quilts", "welfare")])
def test_a_second_run_has_nothing_to_do(folder, targets):
    assert planned(folder, *targets, settings=SETTINGS) == {}


def test_the_report_holds_every_exhibit_and_needs_no_network(folder, results):
    ask(folder, "--report", "report.html", settings=SETTINGS)
    page = (folder / "report.html").read_text()
    for file in [
        *results.glob("tables/*.html"),
        *results.glob("figures/*.png"),
        results / "scorecard.html",
    ]:
        assert file.name in page
    assert "Social Quilts</td>" in page.replace("\\", "")
    assert not re.findall(r"""<(?:script|link|img)[^>]+(?:src|href)=["']https?:""", page)


def test_the_docs_map_every_exhibit_to_its_rule(folder):
    rows = [line.split("\t") for line in ask(folder, "--summary", settings=SETTINGS).splitlines()]
    made = {re.search(r"/(\w+)\.(html|png)$", row[0]): row[2] for row in rows if len(row) > 2}
    lines = (ROOT / "docs/data-editor.md").read_text().splitlines()
    assert len(made) > 80
    for exhibit, rule in made.items():
        assert not exhibit or any(
            f"`{exhibit[1]}`" in line and f"`{rule}`" in line for line in lines
        ), exhibit[1]
