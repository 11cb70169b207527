"""From `plan`, through the field and `import`, to `experiment`."""

import json
import shlex

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from mfdiffusion.cli.main import main

DESIGN = "--block side --eligible poor"


def command(line):
    return main(shlex.split(line))


@pytest.fixture
def baseline(tmp_path, monkeypatch):
    """Five villages with two blocks each, in which the lottery is yet to be drawn."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "new").mkdir()
    names, ids = ["<i>one</i>", "=2", "c", "d", "e"], np.arange(80)
    traits = {"household": ids, "side": np.where(ids < 40, "east", "west"), "poor": ids % 4 > 0}
    graphs = [nx.gnm_random_graph(80, 120, seed=seed) for seed in range(5)]
    tables = {
        "households": [pd.DataFrame(traits)] * 5,
        "edges": [nx.to_pandas_edgelist(graph) for graph in graphs],
        "villages": [pd.DataFrame({"periods": [3]})] * 5,
    }
    for table, parts in tables.items():
        rows = pd.concat(part.assign(village=name) for name, part in zip(names, parts, strict=True))
        rows.to_csv(f"new/{table}.csv", index=False)


@pytest.mark.slow
@pytest.mark.usefixtures("baseline")
def test_a_drawn_lottery_is_taken_by_import_and_by_experiment(tmp_path, capsys):
    rates = "--parameters q_n=0.5,q_p=0.9 --take-up 0.6"
    designs = "--village-counts 3,5 --told 4 --data-sets 10 --quiet"
    assert command(f"plan new {rates} {designs} --draw 4 --seed 99 {DESIGN} --out planned") == 0
    assert pd.read_csv("planned/tables/power.csv")["villages"].tolist() == [3, 5]
    assert json.loads((tmp_path / "planned/manifest.json").read_text())["plan"]["seed"] == 99
    lots = pd.read_csv("planned/lottery.csv")
    assert (lots.groupby(["village", "side"])["chosen"].sum() == 4).all()
    assert lots.query("chosen == 1")["poor"].all()

    assert command(f"simulate new {rates} --seeds planned/lottery.csv --draws 1 --out field") == 0
    adopted = pd.read_csv("field/simulation/households.csv")["adopted"]
    lots.assign(adopted=adopted).to_csv("endline.csv", index=False)
    survey = (
        "import endline.csv --village village --household household --adopted adopted --periods 3 "
        "--edges new/edges.csv --covariates side,poor"
    )
    assert command(f"{survey} --leader chosen --out with_lots") == 0
    assert command(f"{survey} --out without_lots") == 0
    assert command(f"experiment with_lots {DESIGN} --out first") == 0
    assert (
        command(f"experiment without_lots --seeds planned/lottery.csv {DESIGN} --out second") == 0
    )
    first, second = (pd.read_csv(f"{out}/tables/experiment.csv") for out in ("first", "second"))
    pd.testing.assert_frame_equal(first, second)
    assert list(first) == ["effect", "estimate", "se", "ci_low", "ci_high", "p", "p_exact"]
    assert first["ci_low"][1] > 0
    assert "told 40 of 300 eligible households, in 10 blocks of 5" in capsys.readouterr().out
    page = (tmp_path / "first/article.html").read_text()
    assert page.split("</h1>")[1].lstrip().startswith("<p>This result rests on a lottery")
    assert command("verify first") == 0


@pytest.mark.usefixtures("baseline")
def test_a_lottery_is_never_replaced(tmp_path, capsys):
    assert command("plan new --draw 4 --out planned") == 0
    drawn = (tmp_path / "planned/lottery.csv").read_bytes()
    assert command("plan new --draw 4 --seed 2 --out planned") == 1
    assert command("experiment new --out planned") == 1
    errors = capsys.readouterr().err
    assert "holds a lottery, which is never replaced" in errors and "holds a plan" in errors
    assert (tmp_path / "planned/lottery.csv").read_bytes() == drawn


@pytest.mark.usefixtures("baseline", "blank_figures")
def test_the_page_cautions_where_the_best_linked_were_told(tmp_path):
    households, edges = pd.read_csv("new/households.csv"), pd.read_csv("new/edges.csv")
    degree = edges.melt("village").groupby(["village", "value"]).size().rename("degree")
    is_hub = households.join(degree, on=["village", "household"])["degree"] > 4
    leader = is_hub & (households["village"] != "<i>one</i>")
    households.assign(leader=leader, adopted=is_hub).to_csv("new/households.csv", index=False)
    assert command("experiment new --out hubs") == 0
    page = (tmp_path / "hubs/article.html").read_text()
    assert "do not look drawn by lot" in page and "may only reflect who was told" in page
    assert "&lt;i&gt;one" in page and "<i>one" not in page
