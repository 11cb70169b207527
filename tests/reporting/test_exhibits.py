from dataclasses import replace

import pandas as pd
from matplotlib.figure import Figure

from mfdiffusion.core.files import read_guarded_csv, write_csv
from mfdiffusion.pipeline.reference import compare
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.network_drawing import village_network
from mfdiffusion.reporting.tables import Table, write_tables

HOSTILE = r"=1+1|<script>\input{x}$%&_#"


def test_users_text_stays_text_and_numbers_stay_whole(tmp_path):
    data = pd.DataFrame({"village": [HOSTILE], "value": [-1 / 3]})
    write_tables(Destination(tmp_path, synthetic=True), Table("t", "Title", data))
    text = {
        ending: (tmp_path / f"tables/t.{ending}").read_text()
        for ending in ("csv", "md", "tex", "html")
    }
    (row,) = read_guarded_csv(tmp_path / "tables/t.csv")
    assert (row["village"], float(row["value"])) == ("'" + HOSTILE, -1 / 3)
    assert "<script>" not in text["html"] + text["md"]
    assert r"1\|" in text["md"]
    assert r"\textbackslash{}input\{x\}\$\%\&\_\#" in text["tex"]
    assert all("synthetic" in content for content in text.values())


def test_figures_take_any_name_and_are_the_same_each_time(tmp_path, small_villages):
    village = replace(small_villages[0], name=r"$\broken{$")
    for folder, synthetic in (("a", False), ("b", False), ("c", True)):
        write_figure(Destination(tmp_path / folder, synthetic), "f", village_network, village)
    for ending in ("png", "pdf"):
        a, b, marked = (
            (tmp_path / folder / f"figures/f.{ending}").read_bytes() for folder in "abc"
        )
        assert a == b != marked


def test_an_outside_legend_stays_clear_of_the_axes(tmp_path):
    def draw():
        figures.append(figure := Figure())
        figure.subplots().plot([0, 1], label="line")
        figure.legend(loc="outside upper center")
        return figure

    figures = []
    write_figure(Destination(tmp_path, synthetic=True), "f", draw)
    (figure,) = figures
    assert not figure.legends[0].get_window_extent().overlaps(figure.axes[0].get_window_extent())


def test_compare_sees_changed_and_missing_results(tmp_path):
    rows = [{"name": "a", "value": 0.3}]
    for name in ("old/t.csv", "old/u.csv", "new/t.csv"):
        write_csv(tmp_path / name, rows)
    write_csv(tmp_path / "new/u.csv", [{"name": "a", "value": 0.3 + 1e-12}])
    assert compare(tmp_path / "new", tmp_path / "old") == ([], 2)
    write_csv(tmp_path / "new/u.csv", [{"name": "a", "value": 0.25}])
    (tmp_path / "new/t.csv").unlink()
    missing, changed = compare(tmp_path / "new", tmp_path / "old")[0]
    assert "t.csv: is missing" in missing
    assert "u.csv: line 2, value: '0.25'" in changed
