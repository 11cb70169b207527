"""The articles in Chromium."""

import shutil
from dataclasses import replace

import pandas as pd
import pytest
from playwright.sync_api import sync_playwright
from support.villages import write_own_folder
from support.workflow import ROOT

from mfdiffusion.cli.main import main

pytestmark = pytest.mark.slow
REFERENCE = ROOT / "results" / "reference"
PHONE = {"width": 390, "height": 800}


@pytest.fixture(scope="module")
def browser():
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (program := next(found, None)):
        pytest.skip("Chromium is not installed")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture
def read(browser):
    """Opens a page on a phone. It must fit, log nothing, and ask for no other file."""
    page, trouble = browser.new_page(viewport=PHONE), []
    for event in ("console", "pageerror", "dialog"):
        page.on(event, lambda happening: trouble.append(happening))

    def visit(file):
        page.on("request", lambda sent: sent.url == file.as_uri() or trouble.append(sent.url))
        page.goto(file.as_uri())
        page.evaluate("document.querySelectorAll('details').forEach(part => part.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)")
        links = page.eval_on_selector_all("a[href^='#']", "all => all.map(link => link.hash)")
        assert [link for link in set(links) if not page.locator(link).count()] == []
        return page

    yield visit
    page.close()
    assert trouble == []


def test_the_scorecards_filters(read):
    page, rows = read(REFERENCE / "article.html"), pd.read_csv(REFERENCE / "scorecard.csv")
    assert (REFERENCE / "article.html").stat().st_size < 5_000_000

    def shown():
        return page.locator("#scorecard-rows tr:not([hidden])").count()

    assert shown() == len(rows)
    page.select_option("[name=verdict]", "differs")
    rows = rows[rows["verdict"] == "differs"]
    assert shown() == len(rows)
    page.select_option("[name=explained]", "yes")
    rows = rows[rows["explained"]]
    assert shown() == len(rows)
    page.fill("[name=search]", "QUILTS  pooled:")
    assert shown() == rows["quantity"].str.contains("pooled:").sum() > 0
    assert page.inner_text("[name=count]").startswith(f"{shown()} of ")
    page.fill("[name=search]", "no such row")
    assert shown() == 0


def test_the_structural_tables_fit_a_desktop_page(read):
    page = read(REFERENCE / "article.html")
    page.set_viewport_size({"width": 1280, "height": 800})
    column = page.locator("#wp_table6").bounding_box()["width"]
    for name in ("wp_table6", "wp_table6_readings", "wp_table7", "science_estimates"):
        assert page.locator(f"#{name} table").bounding_box()["width"] <= column + 1, name


def test_users_text_stays_text(read, tmp_path, small_villages):
    markup = "<img src=x onerror=alert(1)></table>{{ 7 * 7 }}&amp;"
    named = [
        replace(
            village,
            name=f"{markup}{village.name}",
            covariates={"<script>alert(2)</script>": next(iter(village.covariates.values()))},
        )
        for village in small_villages
    ]
    folder = write_own_folder(tmp_path / "villages", named)
    (tmp_path / "quick.yaml").write_text(
        "analysis_defaults: {draws: 10}\nbootstrap: {draws: 20}\n"
        "seeding: {choice_draws: 5, scoring_draws: 10, parameter_draws: 2}\n"
    )
    words = ["seed", folder, "--out", tmp_path / "out", "--configfile", tmp_path / "quick.yaml"]
    assert main(list(map(str, words))) == 0
    text = read(tmp_path / "out" / "article.html").inner_text("main")
    assert f"{markup}7" in text
    assert "<script>alert(2)</script>" in text
