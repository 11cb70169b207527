"""Reading result tables, and the last lines of a run."""

import pytest

from mfdiffusion.pipeline.closing import closing_summary
from mfdiffusion.reporting.results import MissingResultError, Results, figure, known, percent


def folder_with(tmp_path, **files):
    for name, text in files.items():
        path = tmp_path / name.replace("__", "/")
        path.parent.mkdir(exist_ok=True)
        path.with_suffix(".csv").write_text(text)
    return tmp_path


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0.05, "0.05"),
        (1234.5678, "1,235"),
        (100, "100"),
        (-0.012345, "\u22120.0123"),
        (1.2345e-7, "0.00000012"),
        (0, "0"),
        (round(-0.03, 1), "0"),
        (-1e-17, "0"),
        (None, "n/a"),
    ],
)
def test_figures_in_prose(value, text):
    assert figure(value) == text


def test_percentages_in_prose():
    assert [percent(0.256), percent(0.256, 1), percent(float("nan"))] == ["26%", "25.6%", "n/a"]
    assert percent(-1e-17) == "0%"


def test_cells_get_their_types_and_ids_stay_text(tmp_path):
    folder_with(tmp_path, tables__t="village,x,ok,note,blank\n007,1.5,True,'=1+1,\n8,2,False,a,\n")
    results = Results(tmp_path, frozenset({"tables/t.csv"}))
    first = results.require("t", village="007")
    assert not known(first.pop("blank"))
    assert first == {"village": "007", "x": 1.5, "ok": True, "note": "=1+1"}
    assert [row["village"] for row in results.rows("t", ok=False)] == ["8"]
    assert results.row("t", x=3) == {}
    with pytest.raises(MissingResultError):
        results.require("t", x=3)


def test_a_file_of_an_earlier_run_is_not_read(tmp_path):
    assert Results(folder_with(tmp_path, tables__t="x\n1\n"), frozenset()).rows("t") == []


def test_a_run_ends_on_its_estimates_and_where_to_read_on(tmp_path):
    folder_with(
        tmp_path,
        estimates__main=(
            "parameter,estimate,se,ci_low,ci_high,ci_low_with_logit,ci_high_with_logit,identified\n"
            "q_n,0.05,0.011,0,1,0,1,True\nq_p,0.3,0.086,0.15,0.5,0.1,0.65,False\n"
        ),
        estimates__likelihood=(
            "parameter,estimate,se,ci_low,ci_high,identified,data\nq_p,0.2,,,,False,synthetic\n"
        ),
    )
    built = ["estimates/main.csv", "estimates/likelihood.csv", "article.html"]
    assert list(closing_summary(tmp_path, built)) == [
        "By the moments: q_n = 0.050 (0.011); q_p = 0.300 (0.086), not identified (0.10 to 0.65).",
        "By the likelihood, on synthetic data: q_p = 0.200, not identified.",
        f"The results are in {tmp_path}",
    ]
    (tmp_path / "article.html").touch()
    assert list(closing_summary(tmp_path, built[2:])) == [f"Read {tmp_path / 'article.html'}"]
