"""The page that `import` writes says what was built, and all that was dropped."""

import json
import re
from html import unescape

import numpy as np
import pytest
from support.surveys import imported, ring_survey

from mfdiffusion.reporting.article import import_page
from mfdiffusion.reporting.village_sketch import SIDE, sketch_village

pytestmark = pytest.mark.slow


def page_of(folder, survey, **options):
    imported(survey, out=folder, **options)
    return (folder / "import.html").read_text()


def path_of(page, css_class):
    return re.search(rf'<path class="{css_class}"[^>]* d="([^"]*)"', page)[1]


def test_each_village_is_drawn_as_it_was_read(tmp_path):
    survey = ring_survey(12, ["<script>North", "South"])
    survey.loc[[0, 1], "friend1"] = [0, 50]
    page = page_of(tmp_path, survey, adoption_period="joined")
    assert "<script>North" not in page
    assert page.count('<svg class="network"') == page.count('aria-label="Share that has') == 2
    assert [path_of(page, part).count("M") for part in ("links", "taker", "other")] == [10, 6, 6]
    text = " ".join(unescape(page).split())
    assert "Of 12 households, 6 adopted and 1 had no link. Of 10 links," in text
    # Two of twelve adopt in each of three periods, on an axis that is 56 high.
    assert "M0 56V46.7H53.3V37.3H106.7V28.0H160.0" in page
    notes = json.loads((tmp_path / "manifest.json").read_text())["notes"]
    assert "1 outside the sample" in text and all(note in text for note in notes)


def test_a_village_of_one_household_is_drawn_in_the_middle(small_villages):
    alone = small_villages[0].subset(np.arange(1))
    assert f"M{SIDE // 2} {SIDE // 2}" in "".join(sketch_village(alone).dots.values())


def test_villages_past_the_limit_are_listed_and_overrides_are_shown(tmp_path, monkeypatch):
    monkeypatch.setattr(import_page, "DRAWN_VILLAGES", 1)
    page = page_of(tmp_path, ring_survey().assign(friend2=1), allow="hub")
    assert page.count('<svg class="network"') == 1 and "<td>South</td>" in page
    assert "--allow hub</code>" in page


def test_what_was_declared_is_drawn(tmp_path):
    survey = ring_survey(12, ["North"])
    survey = survey.assign(kin=survey["friend1"].where(survey["id"] < 4), asked=survey["id"] < 11)
    groups = {"friends": "friend1", "kin": "kin"}
    page = page_of(tmp_path, survey, layer_columns=groups, direction="to-named", surveyed="asked")
    assert [path_of(page, part).count("M") for part in ("stroke", "arrows", "holes")] == [12, 12, 2]
    assert "kin (3 links)" in page and "2 households (17%) were not asked" in page
