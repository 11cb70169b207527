"""Tables mean what their owners meant, or are refused with the place and the cause."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import mfdiffusion
from mfdiffusion import InputError
from mfdiffusion.importing import inventory
from mfdiffusion.importing.formats import grid
from mfdiffusion.importing.survey import links, own, traits

SIZE = 24
ROW = np.arange(SIZE)
HOUSEHOLDS = pd.DataFrame(
    {
        "village": 1 + ROW // 12,
        "household": 1 + ROW % 12,
        "leader": (ROW % 6 == 0) * 1,
        "adopted": (ROW % 4 == 0) * 1,
        "rooms": 1 + ROW * 7 % 5,
    }
)
EDGES = pd.DataFrame(
    [(village, one, one + 1) for village in (1, 2) for one in range(1, 12)],
    columns=["village", "source", "target"],
)
VILLAGES = pd.DataFrame({"village": [1, 2], "periods": 3})
TABLES = {"households": HOUSEHOLDS, "edges": EDGES, "villages": VILLAGES}
PATH = [[one, one + 1] for one in range(11)]


@pytest.fixture
def read(tmp_path):
    """Tables are frames, text, or None for one that the test has saved itself."""

    def reading(covariates=None, **tables):
        for name, table in (TABLES | tables).items():
            if table is not None:
                text = table if isinstance(table, str) else table.to_csv(index=False)
                (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return mfdiffusion.read_villages(tmp_path, covariates=covariates)

    return reading


@pytest.fixture
def read_stata(tmp_path, read):
    def reading(labels, **columns):
        frame = HOUSEHOLDS.assign(**columns)
        frame.to_stata(tmp_path / "households.dta", write_index=False, value_labels=labels)
        return read(households=None)

    return reading


def covariates(villages):
    return {n: [x for v in villages for x in v.covariates[n]] for n in villages[0].covariates}


def assert_as_meant(villages):
    assert [(v.name, v.periods, v.links.pairs.tolist()) for v in villages] == [
        (n, 3, PATH) for n in "12"
    ]
    assert [x for v in villages for x in v.outcome()] == list(HOUSEHOLDS["adopted"])
    assert [x for v in villages for x in v.leader] == list(HOUSEHOLDS["leader"])
    assert covariates(villages) == {"rooms": list(HOUSEHOLDS["rooms"])}


@pytest.mark.parametrize("table", ["households", "edges"])
@pytest.mark.parametrize("last", [4, 9])
def test_ditto_marks_do_not_swallow_rows(read, table, last):
    lines = TABLES[table].assign(remark="seen").to_csv(index=False).splitlines()
    marked = [text.replace("seen", '"') if n in (3, last) else text for n, text in enumerate(lines)]
    with pytest.raises(InputError, match=rf"{table}.csv, (line|row) 4: .*quotation mark"):
        read(**{table: "\n".join(marked) + "\n"})


def test_a_remark_may_have_quotes_commas_and_several_lines(read):
    assert_as_meant(read(edges=EDGES.assign(remark='said "yes", twice\nand left')))


@pytest.mark.parametrize(
    "labels", [{0: "Yes", 1: "No"}, {1: "yes", 2: "no"}, {5: "Adopted", 1: "Did not adopt"}]
)
def test_yes_and_no_follow_their_labels(read_stata, labels):
    yes, no = labels
    codes = np.where(HOUSEHOLDS["adopted"], yes, no)
    assert_as_meant(read_stata({"adopted": labels}, adopted=codes))


def test_a_labelled_category_becomes_indicators(read_stata):
    codes = np.minimum(ROW % 4, 2)
    found = covariates(read_stata({"caste": {0: "SC", 1: "ST", 2: "OBC"}}, caste=codes))
    del found["rooms"]
    assert found == {"caste = SC": list(codes == 0), "caste = ST": list(codes == 1)}


@pytest.mark.parametrize(("code", "label"), [(-999, "Don't know"), (98, "Ne sait pas")])
def test_a_labelled_missing_code_is_missing(read_stata, capsys, code, label):
    rooms = HOUSEHOLDS["rooms"].mask(ROW == 2)
    found = covariates(read_stata({"rooms": {code: label}}, rooms=rooms.fillna(code)))
    assert found["rooms"] == pytest.approx(list(rooms.fillna(rooms.mean())))
    assert found["rooms is missing"] == list(ROW == 2)
    assert f"labelled {label!r}, in 1 row: read as missing" in capsys.readouterr().err


@pytest.mark.parametrize(
    "labels",
    [
        {"rooms": {1: "small", 2: "small", 3: "medium", 4: "large", 5: "large"}},
        {"village": {1: "Alur", 2: "Alur"}},
        {"village": {1: "Alur", 2: "Belur"}},
    ],
)
def test_labels_that_repeat_or_are_in_one_file_only_yield_to_codes(read_stata, capsys, labels):
    assert_as_meant(read_stata(labels))
    assert "is read by its codes" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["", "Unnamed: 0", "index", "X", "level_0"])
def test_a_saved_row_index_is_no_covariate(read, capsys, name):
    shuffled = HOUSEHOLDS.sample(frac=1, random_state=0)
    assert_as_meant(read(households=shuffled.rename_axis(name).to_csv()))
    assert "a saved row index" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "cells", "kind"),
    [
        ("remark", np.where(ROW == 9, "2 visits", ""), "text"),
        ("remark", np.where(ROW == 9, "2", ""), "text"),
        ("spare", "", "empty"),
        ("visited", [f"2024-03-{1 + row % 3:02}" for row in ROW], "dates"),
        ("visited", [f"{1 + row % 3}/3/24" for row in ROW], "dates"),
    ],
)
def test_other_columns_are_left_out_aloud(read, capsys, name, cells, kind):
    households = HOUSEHOLDS.assign(**{name: cells})
    assert_as_meant(read(households=households))
    assert f"left out as {kind}, not covariates: {name}." in capsys.readouterr().err
    if kind != "text":
        with pytest.raises(InputError, match=f"{name} cannot be a covariate: it is {kind}"):
            read([name], households=households)


def all_pairs(name):
    pairs = [(v, a, b, int(b == a + 1)) for v in (1, 2) for b in range(13) for a in range(1, b)]
    return pd.DataFrame(pairs, columns=[*EDGES, name])


@pytest.mark.parametrize("name", ["weight", "tie", "link_strength"])
def test_pairs_of_weight_0_are_not_links(read, capsys, name):
    assert_as_meant(read(edges=all_pairs(name)))
    assert f"left out 110 pairs with {name} 0" in capsys.readouterr().err


def test_a_table_of_all_pairs_with_zeros_of_unknown_meaning_is_refused(read):
    with pytest.raises(InputError, match="kin is 0 in 110 rows"):
        read(edges=all_pairs("kin"))


def test_graphs_say_what_they_drop(capsys):
    graphs = {}
    for name, rows in all_pairs("weight").groupby("village"):
        graphs[name] = nx.from_pandas_edgelist(rows, edge_attr="weight", create_using=nx.DiGraph)
        own = HOUSEHOLDS[HOUSEHOLDS["village"] == name]
        graphs[name].add_nodes_from(own.set_index("household").to_dict("index").items())
    assert_as_meant(mfdiffusion.villages_from_graphs(graphs, 3, covariates="rooms"))
    notes = capsys.readouterr().err
    assert "directions of links are dropped" in notes and "110 pairs with weight 0" in notes
    for wrong in (graphs[1], [graphs[1]]):
        with pytest.raises(InputError, match="pass a dict"):
            mfdiffusion.villages_from_graphs(wrong, 3)
    chances = mfdiffusion.reception_probabilities(graphs[1], [1], 0.5)
    assert chances == pytest.approx({1: 1, 2: 0.5, 3: 0.25, 4: 0.125})


@pytest.mark.parametrize("separator", " \t;|")
def test_any_separator(read, separator):
    assert_as_meant(read(**{n: t.to_csv(index=False, sep=separator) for n, t in TABLES.items()}))


def test_padding_with_nul_is_no_part_of_an_id(read):
    assert_as_meant(read(villages="village,periods\n1\0\0,3\n2,3\n"))


def test_a_partitioned_parquet_folder_keeps_its_ids(tmp_path, read):
    padded = {name: t.assign(village="0" + t["village"].astype(str)) for name, t in TABLES.items()}
    padded["edges"].to_parquet(tmp_path / "edges.parquet", partition_cols=["village"])
    villages = read(**padded | {"edges": None})
    assert [(v.name, v.links.pairs.tolist()) for v in villages] == [("01", PATH), ("02", PATH)]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([f"{1000 + 97 * row:,}" if row else "2,5" for row in ROW], "row 3: .* may mean 1097 or"),
        (["101 102", "102", "101", "102 103"] * 6, "row 2: .* looks like several codes"),
    ],
)
def test_cells_that_only_look_like_numbers_are_refused(read, cells, message):
    with pytest.raises(InputError, match=message):
        read(households=HOUSEHOLDS.assign(income=cells))


def test_an_id_in_scientific_notation_gets_a_hint(read):
    households = HOUSEHOLDS.replace({"household": {12: 100000}})
    with pytest.raises(InputError, match=r"'1e\+05'.* is it '100000'"):
        read(households=households, edges=EDGES.astype(str).replace({"target": {"12": "1e+05"}}))


def test_a_column_named_like_our_intercept_keeps_its_own_term(read):
    villages = read(households=HOUSEHOLDS.rename(columns={"rooms": "intercept"}))
    assert covariates(villages) == {"intercept (column)": list(HOUSEHOLDS["rooms"])}


def test_gaps_are_filled_by_the_stated_rules(capsys):
    work = pd.Categorical(["farm", "farm", "trade", None] * 6)
    households = HOUSEHOLDS.assign(rooms=[1, 2, None, 6] * 6, work=work, unused=ROW % 3)
    villages = mfdiffusion.villages_from_frames(
        households, EDGES, VILLAGES, covariates=["Rooms", "work"]
    )
    assert covariates(villages) == {
        "rooms": [1, 2, 3, 6] * 6,
        "rooms is missing": [0, 0, 1, 0] * 6,
        "work = trade": [0, 0, 1, 0] * 6,
        "work is missing": [0, 0, 0, 1] * 6,
    }
    notes = capsys.readouterr().err
    assert "rooms is missing in 6 rows, from row 3: filled with its mean, 3," in notes
    assert "as not asked for: unused" in notes


def test_all_kinds_of_fault_come_in_one_run(read):
    households = HOUSEHOLDS.to_csv(index=False) + "1,1,0,0,1\n1,13,2,0,1\n1,14,0,0,many\n"
    edges = EDGES.to_csv(index=False) + "1,1,99\n1,2,98\n3,1,2\n"
    with pytest.raises(InputError) as caught:
        read(households=households, edges=edges)
    lines = str(caught.value).splitlines()
    causes = ["26: household '1'", "27: leader", "28: rooms", "26: village '3'", "24: unknown"]
    assert all(f"row {cause}" in line for cause, line in zip(causes, lines, strict=True))
    assert lines[-1].endswith("1 more row like it.")


@pytest.mark.parametrize(
    ("module", "limit", "fits"),
    [
        (own, "MAX_HOUSEHOLDS", 12),
        (own, "MAX_ALL_HOUSEHOLDS", 24),
        (own, "MAX_VILLAGE_LINKS", 11),
        (own, "MAX_LINK_PERIODS", 33),
        (links, "MAX_LINKS", 22),
        (grid, "MAX_ROWS", 24),
        (grid, "MAX_CELLS", 120),
        (traits, "MAX_TERMS", 1),
        (traits, "MAX_VALUES", 24),
        (inventory, "MAX_FILE_BYTES", len(HOUSEHOLDS.to_csv(index=False))),
    ],
)
def test_limits_are_exact_and_named(read, monkeypatch, module, limit, fits):
    monkeypatch.setattr(module, limit, fits)
    assert_as_meant(read())
    monkeypatch.setattr(module, limit, fits - 1)
    with pytest.raises(InputError, match=r"\.csv.*(limit|must have from)"):
        read()


@pytest.mark.parametrize("seed", range(10))
def test_random_ids_and_links_come_back_as_networkx_has_them(read, seed):
    rng = np.random.default_rng(seed)
    ids = sorted({"".join(rng.choice(list("01aA.,;\"'ಹ-é"), rng.integers(1, 5))) for _ in ROW})
    pairs = pd.DataFrame(rng.choice(ids, (60, 2)), columns=["source", "target"])
    tables = {
        "households": pd.DataFrame({"household": rng.permutation(ids)}),
        "edges": pairs,
        "villages": pd.DataFrame({"periods": [2]}),
    }
    separator = ",;\t"[seed % 3]
    (village,) = read(
        **{n: t.assign(village="v").to_csv(index=False, sep=separator) for n, t in tables.items()}
    )
    assert sorted(village.households) == ids
    expected = [sorted(link) for link in nx.from_pandas_edgelist(pairs).edges if len(set(link)) > 1]
    assert sorted(map(sorted, village.households[village.links.pairs])) == sorted(expected)
