"""Direction, weights, layers and who was asked: what is noted, and what is refused."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.surveys import SIZE, imported, ring_survey, values_of

import mfdiffusion
from mfdiffusion import ConfigError, InputError
from mfdiffusion.importing.survey import weights

SURVEY = ring_survey(villages=["North"])
LIST = pd.DataFrame({"source": SURVEY["id"], "target": SURVEY["friend1"], "hours": 2.0})
LIST["kind"] = ["kin", "advice"] * (SIZE // 2)
HALF = SURVEY.assign(asked=SURVEY["id"] <= 6, friend1=SURVEY["friend1"].where(SURVEY["id"] <= 6))


def with_cell(name, cell):
    changed = LIST.astype(object)
    changed.loc[2, name] = cell
    return changed


def rows_of(tables):
    return tables["edges"].drop(columns="village").values.tolist()


def test_repeats_add_up_and_the_larger_end_is_kept(capsys):
    edges = pd.DataFrame({"source": [1, 1, 2, 3], "target": [2, 2, 1, 4], "hours": [1, 2, 2.5, 0]})
    assert rows_of(imported(SURVEY, edges=edges, weight="hours")) == [["1", "2", 3]]
    notes = capsys.readouterr().err
    assert "again in 1 nomination" in notes and "different weights in 1 link" in notes
    assert "1 pair of weight 0" in notes
    directed = imported(SURVEY, edges=edges, weight="hours", direction="from-named")
    assert sorted(rows_of(directed)) == [["1", "2", 3], ["2", "1", 2.5]]


@pytest.mark.parametrize(
    ("name", "cell", "message"),
    [
        ("hours", -1, "edges, row 3: hours is '-1'. A weight cannot be negative"),
        ("hours", np.nan, "edges, row 3: the link's weight is missing"),
        ("hours", np.inf, "edges, row 3: hours is 'inf', not a number"),
        ("hours", "1e300", "edges, row 3: .* past the limit"),
        ("hours", "strong", "edges, row 3: hours is 'strong', not a number"),
        ("kind", None, "edges, row 3: the link's layer is missing"),
    ],
)
def test_a_bad_weight_or_layer_is_refused_with_its_row(name, cell, message):
    edges, tables = with_cell(name, cell), imported(SURVEY)
    with pytest.raises(InputError, match=message):
        imported(SURVEY, edges=edges, weight="hours", layer="kind")
    tables["edges"] = edges.assign(village="North")
    with pytest.raises(InputError, match=message):
        mfdiffusion.villages_from_frames(**tables, weight="hours", layer="kind")


def test_a_row_that_names_nobody_needs_no_weight_or_layer():
    edges = pd.concat([LIST, pd.DataFrame({"source": [1]})])
    assert len(imported(SURVEY, edges=edges, weight="hours", layer="kind")["edges"]) == SIZE


def test_a_matrix_may_have_gaps_on_its_diagonal_and_codes_elsewhere():
    cells = [["NA", 2, -9], [2, "NA", 0.5], [0, None, "NA"]]
    options = {"edges": pd.DataFrame(cells, [1, 2, 3], [1, 2, 3]), "weight_from": "cells"}
    assert rows_of(imported(SURVEY, **options, unknown=-9)) == [["1", "2", 2], ["2", "3", 0.5]]
    with pytest.raises(InputError, match="cannot be negative"):
        imported(SURVEY, **options)


def test_a_layer_with_no_link_is_refused():
    empty = LIST.assign(hours=(LIST["kind"] == "advice") * 1)
    for survey, options in (
        (SURVEY, {"edges": empty, "weight": "hours", "layer": "kind"}),
        (SURVEY.assign(kin=None), {"layer_columns": ["advice=friend1", "kin=kin"]}),
        (SURVEY, {"edges": {"advice": LIST, "kin": LIST.assign(target=0)}, "layer_from": "tables"}),
    ):
        with pytest.raises(InputError, match="the layer 'kin' has no link"):
            imported(survey, **options)


def test_the_limits_on_layers(monkeypatch):
    many = pd.concat([LIST, LIST]).assign(kind=np.arange(2 * SIZE) % 17)
    with pytest.raises(InputError, match="17 layers, past the limit of 16"):
        imported(SURVEY, edges=many, layer="kind")
    tables = imported(SURVEY, edges=many[many["kind"] < 16], layer="kind")
    (village,) = mfdiffusion.villages_from_frames(**tables)
    assert village.links.layers == tuple(map(str, range(16)))
    monkeypatch.setattr(weights, "MAX_LINK_LAYERS", 23)
    with pytest.raises(InputError, match="12 links in 2 layers are past the limit of 23"):
        imported(SURVEY, edges=LIST, layer="kind")


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"direction": "both"}, ConfigError, "takes from-named or to-named"),
        ({"weight": "hours"}, ConfigError, "--weight needs --edges"),
        ({"weight_from": "cells"}, ConfigError, "state no weights"),
        ({"layer_columns": "friend1"}, ConfigError, "not 'friend1' alone"),
        ({"layer_columns": ["a=friend1", "b=f*"]}, InputError, "is in 'a' and 'b'"),
        ({"layer_columns": "a=joined"}, InputError, "friend1 must be in one layer"),
        ({"edges": LIST, "layer_columns": "a=friend1"}, ConfigError, "give --edges its layers"),
        ({"edges": LIST, "layer": "kind", "nominations": "f*"}, ConfigError, "--layer-columns"),
        ({"edges": LIST, "weight": "hours", "weight_from": "repeats"}, ConfigError, "not both"),
        ({"edges": LIST, "weight": "hour"}, InputError, "Nearest to hour: hours"),
        ({"edges": LIST, "weight": "target"}, InputError, "has another role"),
        ({"edges": LIST, "weight_from": "cells"}, InputError, "not read as a matrix"),
        ({"edges": LIST, "layer_from": "relations"}, InputError, "is no Pajek file"),
        ({"edges": LIST, "layer_from": "tables"}, InputError, "does not tell its layer"),
        ({"edges": nx.path_graph([1, 2]), "direction": "to-named"}, InputError, "undirected"),
    ],
)
def test_flags_that_do_not_fit_are_refused(options, error, message):
    with pytest.raises(error, match=message):
        imported(SURVEY, **options)


def test_pajeks_edges_go_both_ways_beside_its_arcs(tmp_path):
    text = '*Vertices 3\n1 "1"\n2 "2"\n3 "3"\n*Edges :1 "kin"\n1 2\n*Arcs :1\n3 2\n*Arcs :2\n3 1\n'
    (tmp_path / "a.net").write_text(text)
    tables = imported(
        SURVEY, edges=tmp_path / "a.net", direction="to-named", layer_from="relations"
    )
    expected = [["1", "2", "kin"], ["2", "1", "kin"], ["3", "1", "2"], ["3", "2", "kin"]]
    assert sorted(rows_of(tables)) == expected


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (0, "nobody was asked"),
        (SURVEY["id"], "row 2: asked is '2', not 0 or 1"),
        (HALF["asked"].where(SURVEY["id"] != 3), "row 3: asked is missing"),
        (~HALF["asked"], "only households whose asked is 0 name anyone"),
    ],
)
def test_a_bad_column_of_those_asked_is_refused(asked, message):
    with pytest.raises(InputError, match=message):
        imported(HALF.assign(asked=asked), surveyed="asked")


def test_one_who_was_not_asked_keeps_its_nominations_with_a_note(capsys):
    tables = imported(HALF.assign(asked=HALF["id"] <= 5), surveyed="asked")
    assert len(tables["edges"]) == 6
    notes = capsys.readouterr().err
    assert "1 household marked as not asked named someone, such as '6'" in notes
    assert "neither end was asked in 1 link" in notes


def test_those_who_are_only_named_were_not_asked(capsys):
    imported(HALF[:6], keep_unsurveyed=True)
    assert "with --surveyed" in capsys.readouterr().err
    tables = imported(HALF[:6], keep_unsurveyed=True, surveyed="asked")
    assert values_of(tables, "surveyed") == [1] * 6 + [0]
    assert "--surveyed" not in capsys.readouterr().err


def test_many_who_name_nobody_bring_a_note(capsys):
    imported(SURVEY)
    assert "--surveyed" not in capsys.readouterr().err
    imported(HALF)
    assert "6 of the 12 households name nobody" in capsys.readouterr().err


def test_undeclared_columns_are_read_as_before_with_a_note(capsys):
    edges = LIST.rename(columns={"hours": "weight", "kind": "layer"}).assign(village="North")
    tables = imported(SURVEY.assign(surveyed=HALF["asked"]), edges=edges, covariates="surveyed")
    assert list(tables["edges"]) == ["village", "source", "target"]
    at_import = capsys.readouterr().err
    (village,) = mfdiffusion.villages_from_frames(**tables | {"edges": edges})
    assert village.links.weights is None and village.surveyed is None
    assert list(village.covariates) == ["surveyed"]
    for notes in (at_import, capsys.readouterr().err):
        assert all(f"--{name} {name}" in notes for name in ("weight", "layer", "surveyed"))


def test_a_keyword_overrides_or_withdraws_what_was_recorded():
    tables = imported(HALF, edges=LIST, weight="hours", layer="kind", surveyed="asked")
    (village,) = mfdiffusion.villages_from_frames(**tables, layer="", surveyed="")
    assert village.links.weighted and not village.links.layers
    assert village.surveyed is None and not village.covariates
    with pytest.raises(ConfigError, match="direction is from-named or to-named"):
        mfdiffusion.villages_from_frames(**tables, direction="up")


def test_each_frame_speaks_for_itself():
    plain, declared = imported(HALF), imported(HALF, direction="to-named", surveyed="asked")
    (village,) = mfdiffusion.villages_from_frames(**declared | {"edges": plain["edges"]})
    assert village.has_unseen_links and not village.links.directed
    declared["edges"].attrs.clear()
    assert mfdiffusion.villages_from_frames(**declared)[0].links.directed


@pytest.mark.slow
def test_only_tables_with_declarations_need_this_release(tmp_path):
    names = ["=1+1", '<b>"a", b</b>']
    imported(SURVEY, out=tmp_path / "plain")
    imported(SURVEY, out=tmp_path / "layers", edges=LIST.assign(kind=names * 6), layer="kind")
    plain, layers = (
        json.loads((tmp_path / name / "columns.json").read_text()) for name in ("plain", "layers")
    )
    assert plain == {"written_by": "mfdiffusion", "format_version": 1, "covariates": {}}
    assert layers == plain | {"format_version": 2, "declared": {"layer": "layer"}}
    assert ",'=1+1" in (tmp_path / "layers/edges.csv").read_text()
    assert "<b>" not in (tmp_path / "layers/import.html").read_text()
    assert set(mfdiffusion.read_villages(tmp_path / "layers")[0].links.layers) == set(names)


def test_graphs_must_have_what_is_declared():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {0: True, 1: True, 2: False}, "Asked")
    (village,) = mfdiffusion.villages_from_graphs({"A": graph}, 2, surveyed="Asked")
    assert village.surveyed.tolist() == [True, True, False]
    for keywords, message in (
        ({"direction": "to-named"}, "village 'A': is an undirected graph"),
        ({"weight": "hours"}, r"edge \(0, 1\): has no 'hours'"),
        ({"surveyed": "seen"}, "node 0: has no 'seen'"),
    ):
        with pytest.raises(InputError, match=message):
            mfdiffusion.villages_from_graphs({"A": graph}, 2, **keywords)
