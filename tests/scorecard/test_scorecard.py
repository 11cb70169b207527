import math
from dataclasses import asdict
from statistics import NormalDist

import pandas as pd
import pytest

from mfdiffusion.core.errors import InputError
from mfdiffusion.exhibits.scorecard import causes_table, scorecard_sections
from mfdiffusion.scorecard.noise import grid_step, standard_error_noise
from mfdiffusion.scorecard.published import Cause, Published, read_causes, read_values
from mfdiffusion.scorecard.verdicts import score

PAPER = """
source: A paper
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
    assert scorecard_sections(rows, [])[0].rows == [["A paper", "1", "0", "5", "0", "3"]]


def test_a_cause_must_be_described(tmp_path):
    (tmp_path / "paper.yaml").write_text(PAPER.replace("  slip: {", "  other: {"))
    with pytest.raises(InputError, match="does not describe slip"):
        read_values(tmp_path / "paper.yaml")
    assert {c.changes_conclusion for c in read_causes().values()} <= {"yes", "no", "unknown"}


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
