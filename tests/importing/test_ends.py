"""An end of a link is who the file says it is."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.surveys import imported, links_of, ring_links, ring_survey
from support.table_files import r_vector, write_rds, write_workbook

from mfdiffusion import InputError

SURVEY, ONE = ring_survey(), ring_survey(villages=["North"])
RING = ring_links(villages=["North"])
# The ring, and then North's 1 names South's 6.
LIST = pd.DataFrame(
    [
        *zip(SURVEY["village"], SURVEY["id"], SURVEY["village"], SURVEY["friend1"], strict=True),
        ("North", 1, "South", 6),
    ]
)


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("village ego alter_village alter", {}),
        ("ego_village ego alter_village alter", {}),
        ("village1 id1 village2 id2", {}),
        ("village source to_village target", {}),
        ("egovillage ego altervillage alter", {}),
        ("vil_i hh_i vil_j hh_j", {"edges_village": "vil_i", "source": "hh_i", "target": "hh_j"}),
        ("village ego alter_village alter", {"source": "ego", "target": "alter*"}),
        ("village ego lives_in alter", {"target_village": "lives_in"}),
    ],
)
def test_a_column_gives_the_other_ends_village(header, options, capsys):
    tables = imported(SURVEY, edges=LIST.set_axis(header.split(), axis=1), **options)
    assert links_of(tables) == ring_links()
    assert "1 in another village" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("first", "second", "options"),
    [
        ("friend1_village", "friend2_village", {}),
        ("where1", "where2", {"target_village": "where?"}),
    ],
)
def test_so_may_the_surveys_own_columns(first, second, options):
    away = {first: None, "friend2": 6, second: SURVEY["village"][::-1].to_numpy()}
    tables = imported(SURVEY.assign(**away), keep_unsurveyed=True, **options)
    assert links_of(tables) == ring_links() and len(tables["households"]) == 24


def test_a_village_under_an_unknown_name_gets_a_note(capsys):
    imported(SURVEY, edges=LIST.set_axis(["village", "ego", "birth_village", "alter"], axis=1))
    assert "pass --target-village birth_village" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("first", "second", "flag"),
    [("kin", "village_kin", "kin,village_kin"), ("village_kin", "village_kin2", "*kin*")],
)
def test_a_column_of_ids_may_have_village_in_its_name(first, second, flag):
    is_odd, named = SURVEY["id"] % 2 == 1, SURVEY["friend1"]
    survey = SURVEY.assign(**{first: named.where(is_odd), second: named.where(~is_odd)})
    assert links_of(imported(survey, nominations=flag)) == ring_links()


def test_a_column_of_yes_and_no_is_no_village():
    assert links_of(imported(SURVEY.assign(friend1_village="yes"))) == ring_links()
    with pytest.raises(InputError, match="--target-village names wher, which is no column"):
        imported(SURVEY, target_village="wher")


def numbered_graph(attribute):
    """The nodes are called 1 to 12 too, but are other households than those."""
    ids = np.random.default_rng(0).permutation(12) + 1
    node = {household: number for number, household in enumerate(ids.tolist(), 1)}
    graph = nx.Graph((node[one], node[other]) for _, one, other in RING)
    nx.set_node_attributes(graph, {number: each for each, number in node.items()}, attribute)
    return graph


def test_ids_in_a_nodes_attribute():
    tables = imported(ONE.rename(columns={"id": "hh"}), household="hh", edges=numbered_graph("HH"))
    assert links_of(tables) == RING
    graph = numbered_graph("code")
    with pytest.raises(InputError, match=r"attribute code fits the survey's ids.*--node-id"):
        imported(ONE, edges=graph)
    assert links_of(imported(ONE, edges=graph, node_id="code")) == RING
    assert links_of(imported(ONE, edges=nx.relabel_nodes(graph, "n{}".format))) == RING
    as_called = {("North", *sorted(ends)) for ends in graph.edges}
    assert links_of(imported(ONE, edges=graph, ends="ids")) == as_called
    del graph.nodes[3]["code"]
    with pytest.raises(InputError, match="the node '3' has links, but no code"):
        imported(ONE, edges=graph, node_id="code")


def test_a_graphs_link_between_villages_is_dropped():
    graph = nx.Graph(((a, b), (c, d)) for a, b, c, d in LIST.values)
    nx.set_node_attributes(graph, {node: {"village": node[0], "id": node[1]} for node in graph})
    assert links_of(imported(SURVEY, edges=graph)) == ring_links()


@pytest.mark.parametrize("no_header", [False, True])
def test_statnets_list_counts_into_its_vnames(tmp_path, no_header):
    names = [str(number) for number in (5, 12, 1, 7, 3, 9, 2, 11, 4, 10, 6, 8)]
    cells = [names.index(str(each)) + 1 for name in ("id", "friend1") for each in ONE[name]]
    write_rds(tmp_path / "a.rds", r_vector(cells, dim=[12, 2], vnames=names))
    assert links_of(imported(ONE, edges=tmp_path / "a.rds", no_header=no_header)) == RING
    write_rds(tmp_path / "a.rds", r_vector(cells, dim=[12, 2], vnames=names[:5]))
    with pytest.raises(InputError, match="vnames has 5 vertices"):
        imported(ONE, edges=tmp_path / "a.rds", no_header=no_header)


@pytest.mark.parametrize("first", [0, 1])
@pytest.mark.parametrize("scope", ["village", "survey", "survey, with villages"])
def test_positions_are_not_taken_for_ids(scope, first):
    survey = SURVEY.assign(id=SURVEY["id"] + (SURVEY["id"] > 5))
    start = first + (0 if scope == "village" else 12 * (SURVEY["village"] == "South")) - 1
    edges = pd.DataFrame({"i": SURVEY["id"] + start, "j": SURVEY["friend1"] + start})
    if scope != "survey":
        edges["village"] = SURVEY["village"]
    with pytest.raises(InputError, match=r"fit as positions.*--ends ids"):
        imported(survey, edges=edges)
    tables = imported(survey, edges=edges, ends="positions" if first else "positions-from-0")
    assert links_of(tables) == {(v, a + (a > 5), b + (b > 5)) for v, a, b in ring_links()}


def test_one_villages_table_shows_that_the_others_hold_ids_too():
    """The last id of each village is past its count of rows, but only South's has a link."""
    survey = pd.DataFrame({"village": np.repeat(["North", "South"], 4), "id": [1, 3, 4, 5] * 2})
    north, south = (pd.DataFrame({"ego": [1, 3], "alter": [3, last]}) for last in (4, 5))
    assert len(imported(survey, edges={"North": north, "South": south})["edges"]) == 4
    with pytest.raises(InputError, match="fit as positions"):
        imported(survey, edges={"North": north, "South": north})


def test_the_order_of_rows_is_no_sign_of_positions_but_for_tidygraphs_headings():
    survey, edges = ONE.sample(frac=1, random_state=0), ONE[["id", "friend1"]]
    assert links_of(imported(survey, edges=edges)) == RING
    tidy = edges.set_axis(["from", "to"], axis=1)
    assert links_of(imported(ONE, edges=tidy)) == RING
    with pytest.raises(InputError, match="fit as positions"):
        imported(survey, edges=tidy)
    assert links_of(imported(survey, edges=tidy, ends="ids")) == RING
    with pytest.raises(InputError, match="row 1: from is '0', which is no position from 1 to 12"):
        imported(survey, edges=tidy - 1, ends="positions")


@pytest.mark.parametrize(
    ("name", "start", "kind"),
    [("a.dta", 2**24, "float32"), ("a.parquet", 2**24, "float32"), ("a.xlsx", 10**15, float)],
)
def test_ids_too_long_for_their_floats_are_refused(tmp_path, name, start, kind):
    def read(start):
        survey = ONE.assign(id=ONE["id"] + start, friend1=(ONE["friend1"] + start).astype(kind))
        path = tmp_path / name
        {
            "a.dta": lambda: survey.to_stata(path, write_index=False),
            "a.parquet": lambda: survey.to_parquet(path),
            "a.xlsx": lambda: write_workbook(path, data=survey),
        }[name]()
        return imported(path)

    assert len(read(start - 13)["edges"]) == 12
    with pytest.raises(InputError, match="stored as a float that is too short"):
        read(start)


def test_so_are_ids_that_a_spreadsheet_has_shortened():
    with pytest.raises(InputError, match=r"row 1: friend1 is '9.19876E\+11', stored as a float"):
        imported(ONE.assign(friend1="9.19876E+11"))


@pytest.mark.parametrize(
    ("ids", "cell", "named"),
    [
        (["A, x", "B, y", "C, z"], "B, y,C,z", ["B, y", "C, z"]),
        (["A, x", "B, y", "y, C"], "Q, y, C, z, B, y", ["B, y"]),
        (["A, x", "B, y, Jr", "C"], "C, Stranger, B, y, Jr", ["B, y, Jr", "C"]),
        (["A, x", "B, y", "C, z"], '"C, z", "B, y"', ["B, y", "C, z"]),
        (["A, x", "B, y", "C, z"], "Don't know, C, z", ["C, z"]),
    ],
)
def test_names_may_have_commas(ids, cell, named):
    survey = pd.DataFrame({"village": "V", "id": ids, "friends": [cell, "", ""]})
    assert list(imported(survey, allow="unmatched")["edges"]["target"]) == named
