"""What stands around the prose: the exhibits, their captions, and where they come from."""

import base64
import io
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from support.snapshot import snapshot_results

from mfdiffusion.core.layout import caption_file
from mfdiffusion.core.records import ancestry
from mfdiffusion.reporting.article import import_page, pages
from mfdiffusion.reporting.article.exhibits import load_exhibit
from mfdiffusion.reporting.article.lineage import lineage, stages
from mfdiffusion.reporting.results import Results
from mfdiffusion.studies.microfinance.study import MICROFINANCE


def job(rule, output, inputs=(), raw=None):
    return {
        "rule": rule,
        "script": f"{rule}.py",
        "inputs": list(inputs),
        "raw": raw or {},
        "outputs": {output: "sum"},
    }


@pytest.fixture
def made_by():
    jobs = [
        job("village", "a", raw={"/data/a.csv": "1"}),
        job("village", "b", raw={"/data/b.csv": "2"}),
        job("census", "c", raw={"/data/c.dta": "3"}),
        job("logit", "logit", ["a", "b"]),
        job("table", "table", ["logit", "c"]),
    ]
    return {name: each for each in jobs for name in each["outputs"]}


def test_a_lineage_has_only_what_the_file_was_made_from(made_by):
    found = lineage("logit", made_by)
    assert found.raw == {"a.csv": "1", "b.csv": "2"}
    assert list(found.rules.items()) == [("village", 2), ("logit", 1)]
    assert found.script == "logit.py"


def test_each_rule_stands_one_stage_after_the_last_that_it_reads(made_by):
    found = stages(ancestry(["table"], made_by), made_by)
    assert found == [{"village": 2, "census": 1}, {"logit": 1}, {"table": 1}]


def with_figure(folder, name, size):
    (folder / "figures").mkdir(exist_ok=True)
    Image.new("RGB", size, "white").save(folder / "figures" / f"{name}.png")
    return f"figures/{name}.png"


def test_a_figure_is_shown_at_half_its_pixels_and_shrunk_if_it_is_very_wide(tmp_path):
    results = Results(tmp_path, frozenset([with_figure(tmp_path, "wp_readings", (2600, 200))]))
    exhibit = load_exhibit(results, "wp_readings", "wp_readings")
    image = Image.open(io.BytesIO(base64.b64decode(exhibit.image.partition(",")[2])))
    assert (exhibit.width, image.size) == (1300, (1300, 100))
    assert image.convert("RGB").getpixel((0, 0)) == (255, 255, 255)


def test_each_exhibit_stands_once_with_its_own_caption(tmp_path, monkeypatch):
    files = [with_figure(tmp_path, name, (4, 4)) for name in ("posterior", "criterion_surface")]
    (tmp_path / "page.html").write_text(
        "{% for name in ('posterior', 'criterion_surface', 'posterior') %}"
        "{{ take(name).caption | safe }}|{% endfor %}"
    )
    monkeypatch.setattr(pages, "TEMPLATES", tmp_path)
    pages.write_article("page.html", Results(tmp_path, frozenset(files)))
    captions = [
        " ".join(caption_file(name).read_text().split())
        for name in ("likelihood_posterior", "criterion_surface")
    ]
    assert (tmp_path / "article.html").read_text().split("|") == [*captions, "", ""]


@pytest.mark.parametrize(("same_households", "depends"), [(0.5, True), (1.0, False)])
def test_the_advice_depends_on_the_model_only_if_the_choices_differ(
    tmp_path, same_households, depends
):
    results = snapshot_results()
    for name in ("seeding_strategies", "seeding_power"):
        results.require(name)  # Read now, since the page goes to another folder.
    results.require("seeding_models", strategy="greedy")["same_households"] = same_households
    pages.write_article("seeding.html", replace(results, folder=tmp_path), [MICROFINANCE.templates])
    assert ("depends on the model" in (tmp_path / "article.html").read_text()) == depends


def test_the_import_page_counts_takers_without_a_date(small_villages):
    village = small_villages[0]
    takes, periods = np.arange(village.size) < 5, np.zeros(village.size, int)
    periods[:2] = 1
    dated = replace(village, outcomes={"adopted": takes}, adoption_period=periods)
    assert import_page._counts(dated).undated == 3
    assert import_page._counts(replace(dated, adoption_period=None)).undated == 5
