import math
import re
from dataclasses import asdict, replace
from statistics import NormalDist

import pandas as pd
import pytest

from mfdiffusion.core.errors import InputError
from mfdiffusion.reporting.scorecard.noise import grid_step, standard_error_noise
from mfdiffusion.reporting.scorecard.published import (
    Cause,
    Published,
    read_causes,
    read_published,
    read_values,
)
from mfdiffusion.reporting.scorecard.tables import causes_table, scorecard_sections
from mfdiffusion.reporting.scorecard.verdicts import score
from mfdiffusion.studies.microfinance.paper.readings import SCIENCE_HEADLINE, WORKING_PAPER_HEADLINE
from mfdiffusion.studies.microfinance.published import OF_PAPER
from mfdiffusion.studies.registry import PUBLISHED

WORKING_PAPER_TABLES = ("table6", "table7", "table8", "counterfactual")
PAPER = """
source: A paper
provenance: printed
causes:
  slip: {description: A slip.}
exhibits:
  - exhibit: Table 1
    table: t
    columns: [x]
    rows: {a | 1: [0.30], b | 1: [0.30], c | 1: [0.30], d | 1: [0.30], e | 1: [0.30], f | 1: [0.9]}
    causes:
      "b*": {cause: slip, table: u, row: "theirs | {0}", column: "{column}", kind: simulated}
      "e*": A guess.
      "*": {cause: slip}
"""
TABLES = {
    "t": [
        {"k": k, "l": "1", "x": "0.9", "x_reproduced": x, "x_reproduced_noise": "1"}
        for k, x in zip("abcdef", ("0.304", "0.9", "0.306", "", "0.3", "0.9"), strict=True)
    ],
    "u": [{"who": "theirs", "k": "b", "x": "0.34", "x_noise": "0.05"}],
}


@pytest.fixture
def values(tmp_path):
    (tmp_path / "paper.yaml").write_text(PAPER)
    return read_values(tmp_path / "paper.yaml")


def test_only_a_reproduced_number_is_explained(values):
    found = [score(value, TABLES) for value in values]
    assert [s.verdict for s in found] == ["differs"] * 5 + ["matches"]
    assert [s.cause for s in found] == ["slip"] * 4 + ["unknown", ""]
    assert [s.explained for s in found] == [True, True, False, False, False, False]
    assert [s.reproduced for s in found[:3]] == [0.304, 0.34, 0.306]
    assert found[4].note == "A guess."


def test_nothing_is_explained_on_other_data(values):
    found = score(values[0], TABLES, "Synthetic data.")
    assert (found.cause, found.explained) == ("not_a_replication", False)


def test_the_summary_counts_rows_by_cause(values):
    rows = [{k: str(v) for k, v in asdict(score(value, TABLES)).items()} for value in values]
    table = causes_table(rows, {"slip": Cause("slip", "A slip.")})
    counts = table.data[["cause", "rows", "explained_rows"]].to_numpy().tolist()
    assert counts == [["slip", 4, 2], ["unknown", 1, 0]]
    assert scorecard_sections(rows, [])[0].rows[0] == ["A paper", "1", "0", "5", "0", "3"]


def test_a_suspected_cause_explains_nothing(tmp_path):
    (tmp_path / "paper.yaml").write_text(PAPER.replace("A slip.}", "A slip., suspected: yes}"))
    found = [score(value, TABLES) for value in read_values(tmp_path / "paper.yaml")]
    assert (found[0].cause, found[0].reproduced) == ("slip", 0.304)
    assert "only suspected" in found[0].note
    assert not any(each.explained for each in found)


def test_the_headline_leaves_out_sample_sizes_and_recomputed_values(values):
    first = values[0]
    kinds = [
        first,
        replace(first, provenance="quoted"),
        replace(first, row="1 | Observations"),
        replace(first, provenance="recomputed"),
        replace(first, provenance="recomputed", row="1 | Observations"),
    ]
    rows = [{k: str(v) for k, v in asdict(score(value, TABLES)).items()} for value in kinds]
    differing = {name: cells[2] for name, *cells in scorecard_sections(rows, [])[0].rows}
    assert differing == {
        "A paper": "2",
        "Headline: all of the above": "2",
        "Apart: sample sizes": "1",
        "Apart: recomputed by us": "2",
    }
    table = causes_table(rows, {"slip": Cause("slip", "A slip.")})
    assert table.notes[0].startswith("Of 2 printed or quoted results, 2 differ from ours: 2 are")
    assert table.data.loc[0, ["rows", "headline_rows"]].tolist() == [3, 2]


def test_a_file_must_say_where_its_values_come_from(tmp_path):
    (tmp_path / "paper.yaml").write_text(PAPER.replace("provenance: printed", ""))
    with pytest.raises(InputError, match="`provenance` must be one of printed, quoted, recomputed"):
        read_values(tmp_path / "paper.yaml")


def test_every_row_has_a_value_and_a_cell_of_its_own():
    values = read_published(PUBLISHED)
    assert all(math.isfinite(float(value.text)) for value in values)
    cells = [(value.table, value.row, value.column) for value in values]
    assert len(set(cells)) == len(cells)
    repeats = re.compile(r"all \| (1|2|9|10) \|")
    assert not [v for v in values if v.table == "science_table_s3" and repeats.match(v.row)]


def test_the_structural_rows_are_scored_on_the_headline_readings():
    readings = {(value.table, value.reading) for value in read_published(OF_PAPER)}
    assert {pair for pair in readings if pair[1] != "only"} == {
        *((f"wp_{name}", WORKING_PAPER_HEADLINE) for name in WORKING_PAPER_TABLES),
        *((f"science_{name}", SCIENCE_HEADLINE) for name in ("estimates", "counterfactual")),
    }


def test_a_cause_must_be_described(tmp_path):
    (tmp_path / "paper.yaml").write_text(PAPER.replace("  slip: {", "  other: {"))
    with pytest.raises(InputError, match="does not describe slip"):
        read_values(tmp_path / "paper.yaml")
    assert {c.changes_conclusion for c in read_causes(PUBLISHED).values()} <= {
        "yes",
        "no",
        "unknown",
    }


@pytest.mark.parametrize(
    ("text", "kind", "cells", "verdict", "note"),
    [
        ("0.30", "exact", {"x": "0.3049"}, "matches", ""),
        ("0.30", "exact", {"x": "0.306", "x_noise": "1"}, "differs", "One off"),
        ("0.300", "exact", {"x": "0.304"}, "differs", "Cause unknown"),
        ("0.30", "simulated", {"x": "0.25", "x_noise": "0.05"}, "within noise", ""),
        ("0.30", "simulated", {"x": "0.24", "x_noise": "0.05"}, "differs", "Cause unknown"),
        ("0.30", "exact", {"x": ""}, "differs", "do not give"),
        ("2.4", "not_public", {"x": "2.4"}, "data not public", ""),
        ("2.4", "not_public", {"x": "2.4", "full_data": "True"}, "matches", ""),
    ],
)
def test_verdicts(text, kind, cells, verdict, note):
    published = Published("paper", "Table 1", "t", "a | b", "x", text, kind, "", "")
    rows = [{"k": "a", "l": "other", "x": "9"}, {"k": "a", "l": "b", **cells}]
    found = score(published, {"t": rows})
    assert found.verdict == verdict
    assert note in found.note


def test_noise_rules():
    assert grid_step([0, 0.01, 0.05, 0.1, 0.15], 0.05) == 0.05
    assert grid_step([0, 0.01, 0.05], 0) == 0.01
    normal = pd.Series(range(1, 20_000)).div(20_000).map(NormalDist().inv_cdf)
    assert standard_error_noise(normal.to_numpy()) == pytest.approx(3 / math.sqrt(20_000), rel=0.01)
