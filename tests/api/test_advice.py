"""Advice on new villages: what is refused, and what the notes say was done."""

import html

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.fits import LIKELIHOOD, SEEDING, quickly
from support.villages import own_frames

import mfdiffusion

pytestmark = pytest.mark.usefixtures("blank_figures")


@pytest.fixture(scope="module")
def old(small_villages):
    """Ages run from 20 to 69, with a mean of 44.5. Every household was surveyed in one year."""
    frames = own_frames(small_villages[:5])
    households = frames["households"][["village", "household", "leader", "adopted"]]
    rows = np.arange(len(households))
    work = np.where(rows % 3, "farming", "trade")
    return frames | {"households": households.assign(age=20 + rows % 50, work=work, year=2018)}


@pytest.fixture(scope="module")
def fit(old):
    return mfdiffusion.estimate(mfdiffusion.villages_from_frames(**old), **LIKELIHOOD)


def new_tables(links=None, **columns):
    """A village of 30 households."""
    links = nx.cycle_graph(30).edges if links is None else links
    households = {
        "village": "Teak",
        "household": range(30),
        "age": 40,
        "work": "trade",
        "year": 2018,
    }
    return {
        "households": pd.DataFrame(households | {"year": 2018} | columns),
        "edges": pd.DataFrame(list(links), columns=["source", "target"]).assign(village="Teak"),
        "villages": pd.DataFrame({"village": ["Teak"], "periods": [4]}),
    }


def advise(fit, tables, k=1, **options):
    new = mfdiffusion.villages_from_frames(**tables, covariates=["age", "work", "year"])
    return mfdiffusion.choose_seeds(fit, k, villages=new, **SEEDING, **options)


def article(result, folder):
    result.save(folder)
    return html.unescape((folder / "article.html").read_text(encoding="utf-8"))


def test_the_article_says_what_was_done_to_the_new_villages_and_the_seeds(fit, tmp_path):
    tables = new_tables(age=[80] * 25 + [None] * 5, work=["fishing"] * 20 + ["trade"] * 10)
    seeds = pd.DataFrame({"village": "Teak", "household": [1, 1]})
    page = article(advise(fit, tables, seeds=seeds), tmp_path)
    on_advice = page[page.index("<h2>Whom to tell first") :]
    assert "age is missing in 5 rows: filled with the fit's mean, 44.5." in on_advice
    assert "never saw work as fishing (20 rows): taken as farming." in on_advice
    assert "left out 1 row: repeats" in on_advice
    assert "its mean, 80" not in page and "against fishing" not in page


def test_a_code_for_no_answer_stops_the_advice_unless_allowed(fit, tmp_path):
    tables = new_tables(age=[40] * 24 + [-999] * 6)
    with pytest.raises(mfdiffusion.InputError) as refusal:
        advise(fit, tables)
    facts = "village Teak, household 24: age is -999, but in the fit it runs from 20 to 69."
    for words in (facts, "in 6 rows", "code for no answer", "--allow range"):
        assert words in str(refusal.value)
    assert facts in article(advise(fit, tables, allow="range"), tmp_path)
    with pytest.raises(mfdiffusion.ConfigError, match="no check 'ranges'"):
        advise(fit, tables, allow="ranges")


def test_the_command_stops_before_it_fits_and_takes_the_override(old, tmp_path, capsys):
    for name, tables in (("old", old), ("new", new_tables(age=range(1950, 1980), year=2024))):
        (tmp_path / name).mkdir()
        for table, frame in tables.items():
            frame.to_csv(tmp_path / name / f"{table}.csv", index=False)
    words = ["--method", "likelihood", "--villages", tmp_path / "new"]
    assert quickly("seed", tmp_path / "old", tmp_path / "out", *words) == 1
    printed = capsys.readouterr()
    assert "age is 1979" in printed.err and "another unit" in printed.err and not printed.out
    assert "year is 2024" not in printed.err
    assert quickly("seed", tmp_path / "old", tmp_path / "out", *words, "--allow", "range") == 0


def test_a_constant_covariate_is_held_at_zero_and_changes_nothing(old, fit, tmp_path):
    row = fit.logit.set_index("term").loc["year"]
    assert row["estimate"] == 0 and np.isnan(row["se"])
    without = mfdiffusion.villages_from_frames(**old, covariates=["age", "work"])
    pd.testing.assert_frame_equal(fit.draws, mfdiffusion.estimate(without, **LIKELIHOOD).draws)
    assert "their coefficient is held at 0: year." in article(fit, tmp_path)
    same_year, later = (advise(fit, new_tables(year=year)).strategies for year in (2018, 2024))
    pd.testing.assert_frame_equal(same_year, later)


def test_households_and_seeds_without_a_link_are_counted(fit, tmp_path, capsys):
    """All but three households are one clique, so a second seed there adds next to nothing."""
    advice = advise(fit, new_tables(nx.complete_graph(27).edges), k=8)
    chosen = advice.households.query("strategy == 'greedy'")["household"].astype(int)
    assert (chosen >= 27).sum() == 3
    printed, page = capsys.readouterr().err, article(advice, tmp_path)
    for line in ("Households with no link: 3 (10.0%).", "Advised seeds with no link: 3 of 8. They"):
        assert line in printed and line in page
    advise(fit, new_tables())
    assert "no link" not in capsys.readouterr().err


def test_a_fit_counts_its_households_without_a_link(capsys):
    graph = nx.path_graph(18)
    graph.add_nodes_from([18, 19])
    for node, traits in graph.nodes.items():
        traits.update(leader=node == 0, adopted=node < 3)
    mfdiffusion.estimate(mfdiffusion.villages_from_graphs({"A": graph}, 3), **LIKELIHOOD)
    assert "Households with no link: 2 (10.0%)." in capsys.readouterr().err
