"""A researcher's own tables: every way of saving them, and their faults."""

import networkx as nx
import pandas as pd
import pytest
from support.villages import own_frames

import mfdiffusion
from mfdiffusion.villages.names import folder_name
from mfdiffusion.villages.village import fingerprint

HOUSEHOLDS = (
    "village,household,leader,adopted,wealth\nÅ,NA,1,1,1500.5\nÅ,b 2,0,0,2\nÅ,007,0,1,0.25\n"
)
EDGES = "village,source,target\nÅ,NA,b 2\nÅ,007,NA\n"
VILLAGES = "village,periods\nÅ,3\n"


def read(folder, encoding=None, **tables):
    for name, text in (
        {"households": HOUSEHOLDS, "edges": EDGES, "villages": VILLAGES} | tables
    ).items():
        (folder / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    (village,) = mfdiffusion.read_villages(folder, encoding=encoding)
    return village


def digests(villages):
    return [(village.name, village.periods, fingerprint(village)) for village in villages]


@pytest.mark.parametrize(
    "households",
    [
        HOUSEHOLDS,
        HOUSEHOLDS.encode("utf-16"),
        HOUSEHOLDS.replace("Å", "A\u030a").replace("\n", "\r\n").encode("utf-8-sig"),
        "Survey of 2020, final\n\n" + HOUSEHOLDS.replace("leader", " LEADER ") + ",,,,\n",
        "sep=;\n" + HOUSEHOLDS.replace(",", ";").replace(".", ",").replace("1500", "1.500"),
        HOUSEHOLDS.replace(",1,1,", ",Yes,TRUE,").replace("1500.5", '"1,500.5"'),
        "".join(f"{n or ''},{line}\n" for n, line in enumerate(HOUSEHOLDS.splitlines())),
    ],
)
def test_any_way_of_saving_gives_the_same_village(tmp_path, households):
    village = read(tmp_path, households=households)
    assert (village.name, list(village.households)) == ("Å", ["007", "NA", "b 2"])
    assert {name: list(values) for name, values in village.covariates.items()} == {
        "wealth": [0.25, 1500.5, 2]
    }
    assert (list(village.leader), list(village.outcome())) == ([0, 1, 0], [1, 1, 0])
    assert village.links.pairs.tolist() == [[0, 1], [1, 2]]


@pytest.mark.parametrize(
    ("table", "text", "message"),
    [
        ("edges", EDGES + "Å,NA,7\n", r"edges.csv, row 4: unknown household '7'.*is it '007'"),
        ("edges", EDGES + "B,NA,007\n", "edges.csv, row 4: village 'B' is not in"),
        ("edges", EDGES + "Å,,007\n", "edges.csv, row 4: source is missing"),
        ("edges", "from,to\n1,2\n", "the header lacks village, source, target"),
        (
            "households",
            HOUSEHOLDS + "\nÅ,NA,0,0,1\n",
            r"households.csv, row 6: .* repeated \(see row 2\)",
        ),
        ("households", HOUSEHOLDS + "Å,d,,0,1\n", "households.csv, row 5: leader is missing"),
        ("households", HOUSEHOLDS + "Å,d,2,0,1\n", "row 5: leader is '2', not 0 or 1"),
        ("households", HOUSEHOLDS + "Å,d,0,0,rich\n", "row 5: wealth is 'rich', not a number"),
        ("households", HOUSEHOLDS + "Å,d,0,0,1e999\n", "row 5: wealth is '1e999', not a number"),
        ("households", HOUSEHOLDS + "Å,d,0,0,1,5\n", "row 5: has 6 values"),
        ("households", HOUSEHOLDS + 'Å,d,0,0,"1,5"\n', "row 5: .*another decimal mark"),
        (
            "households",
            HOUSEHOLDS.replace("1500.5", '"1,500"').replace("0.25", "3"),
            "may mean 1500 or 1.5",
        ),
        ("households", HOUSEHOLDS.replace("wealth", "Leader"), "two columns are named leader"),
        ("households", HOUSEHOLDS.encode("cp1252"), "line 2: byte 0xc5 is not UTF-8"),
        ("villages", "village,periods\nÅ,2.5\n", "row 2: periods is '2.5', not a whole number"),
        ("villages", "village,periods\nÅ,9999\n", "row 2: periods must be from 1 to 240"),
        ("villages", VILLAGES + "B,3\n", "row 3: village 'B' has 0 households"),
    ],
)
def test_faults_name_the_file_and_row(tmp_path, table, text, message):
    with pytest.raises(mfdiffusion.InputError, match=message):
        read(tmp_path, **{table: text})


@pytest.mark.parametrize(
    ("households", "message"),
    [
        (HOUSEHOLDS + "Å,d,0,NA,1\n", "row 5: adopted is missing"),
        (HOUSEHOLDS.replace("NA,1", "NA,0"), "has no leaders"),
        (HOUSEHOLDS.replace("leader", "elder"), "the header lacks leader"),
    ],
)
def test_what_only_the_likelihood_can_fit_is_refused_by_the_moments(tmp_path, households, message):
    village = read(tmp_path, households=households)
    with pytest.raises(mfdiffusion.InputError, match=f"{message}.*--method likelihood"):
        mfdiffusion.estimate([village])


def test_remarks_are_left_out_aloud_and_categories_become_indicators(own_folder, capsys):
    expected, path = digests(mfdiffusion.read_villages(own_folder)), own_folder / "households.csv"
    frame = pd.read_csv(path, dtype=str)
    frame.assign(remarks="checked", head="Mrs " + frame.index.astype(str)).to_csv(path, index=False)
    assert digests(mfdiffusion.read_villages(own_folder)) == expected
    assert "not covariates: remarks, head" in capsys.readouterr().err
    frame.assign(caste=frame["leader"].map({"0": "OBC", "1": "SC"})).to_csv(path, index=False)
    for village in mfdiffusion.read_villages(own_folder):
        assert list(village.covariates["caste = SC"]) == list(village.leader)
    assert "caste is a category: an indicator for each of SC against OBC" in capsys.readouterr().err


def test_a_named_code_page_is_used(tmp_path):
    assert read(tmp_path, "cp1252", households=HOUSEHOLDS.encode("cp1252")).name == "Å"


def test_every_format_and_row_order_gives_the_same_villages(tmp_path, own_folder, small_villages):
    expected = digests(mfdiffusion.read_villages(own_folder))
    frames = {n: f.sample(frac=1, random_state=0) for n, f in own_frames(small_villages).items()}
    frames["edges"] = frames["edges"].rename(columns={"source": "target", "target": "source"})
    assert digests(mfdiffusion.villages_from_frames(**frames)) == expected

    frames["households"].to_stata(tmp_path / "households.dta", write_index=False)
    frames["edges"].astype({"source": float}).to_parquet(tmp_path / "Edges.parquet")
    frames["villages"].to_stata(tmp_path / "villages.dta")
    assert digests(mfdiffusion.read_villages(tmp_path)) == expected

    graphs = {}
    for name, rows in frames["households"].groupby("village"):
        graphs[name] = nx.from_pandas_edgelist(frames["edges"].query("village == @name"))
        graphs[name].add_nodes_from(rows.set_index("household").to_dict("index").items())
    built = mfdiffusion.villages_from_graphs(
        graphs, 4, covariates=list(small_villages[0].covariates)
    )
    assert digests(built) == expected


def test_any_id_has_a_safe_folder_of_its_own():
    names = ["a", "A", "../..", "a/b", "a b", "{x}", "$(rm)", "ಹಳ್ಳಿ", "ग्राम", "x" * 300]
    folders = [folder_name(name) for name in names]
    assert len({folder.lower() for folder in folders}) == len(names)
    assert all(folder.replace("-", "").isalnum() and len(folder) <= 40 for folder in folders)


def test_data_that_cannot_identify_the_model_is_refused(small_villages):
    frames = own_frames(small_villages)
    frames["villages"]["periods"] = 1
    with pytest.raises(mfdiffusion.InputError, match="but the village has 1 periods"):
        mfdiffusion.villages_from_frames(**frames)
    del frames["households"]["adoption_period"]
    with pytest.raises(mfdiffusion.EstimationError, match="q_n is not identified"):
        mfdiffusion.estimate(mfdiffusion.villages_from_frames(**frames), draws=2)


@pytest.mark.parametrize("function", ["estimate", "estimate_exact"])
def test_anything_but_a_list_of_villages_is_refused(small_villages, function):
    for wrong in ("a folder", small_villages[0], [], small_villages[:1] * 2):
        with pytest.raises(mfdiffusion.InputError, match="villages"):
            getattr(mfdiffusion, function)(wrong)
