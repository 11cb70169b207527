"""The verdicts follow the tables, and nothing else."""

import shutil

import pandas as pd
import pytest
from support.workflow import ROOT

from mfdiffusion.article.claims import FAILS, HOLDS, WEAKER, judge
from mfdiffusion.article.results import Results, figure

CENTRAL = "Take-up is higher where the leaders are more central"
SWAYED = "Once a household has heard, its tellers' own take-up does not win it over"
TELL_MORE = "Households that take up tell more than those that do not"


def verdicts(folder, targets=("main", "paper")):
    files = frozenset(file.relative_to(folder).as_posix() for file in folder.rglob("*.csv"))
    return {claim.statement: claim.verdict for claim in judge(Results(folder, files), targets)}


@pytest.mark.parametrize(
    ("statement", "table", "rows", "cells", "verdict"),
    [
        (CENTRAL, "wp_table3", "term == 'leader_eigenvector'", {"p": 0.09}, HOLDS),
        (CENTRAL, "wp_table3", "term == 'leader_eigenvector'", {"p": 0.11}, WEAKER),
        (CENTRAL, "wp_table3", "term == 'leader_eigenvector'", {"estimate": -1.0}, FAILS),
        (SWAYED, "wp_table6", "parameter == 'lambda'", {"ci_low": -0.1}, HOLDS),
        (SWAYED, "wp_table6", "parameter == 'lambda'", {"ci_low": 0.1}, FAILS),
        (TELL_MORE, "main_estimates", "parameter == 'q_p'", {"share_above_q_n": 0.96}, HOLDS),
        (TELL_MORE, "main_estimates", "parameter == 'q_p'", {"share_above_q_n": 0.9}, WEAKER),
        (
            TELL_MORE,
            "main_estimates",
            "parameter == 'q_p'",
            {"share_above_q_n": 0.2, "estimate": 0.0},
            FAILS,
        ),
    ],
)
def test_a_changed_table_changes_the_verdict(tmp_path, statement, table, rows, cells, verdict):
    folder = shutil.copytree(ROOT / "results/reference", tmp_path / "results")
    frame = pd.read_csv(folder / f"tables/{table}.csv")
    for column, value in cells.items():
        frame.loc[frame.eval(rows), column] = value
    frame.to_csv(folder / f"tables/{table}.csv", index=False)
    assert verdicts(folder)[statement] == verdict


def test_only_the_targets_that_are_replications_get_claims():
    assert CENTRAL not in verdicts(ROOT / "results/reference", ["main"])
    assert not verdicts(ROOT / "results/reference", [])


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.05, "0.05"), (1234.5678, "1,235"), (-0.012345, "\u22120.0123"), (0, "0"), (None, "n/a")],
)
def test_figures_in_prose(value, text):
    assert figure(value) == text
