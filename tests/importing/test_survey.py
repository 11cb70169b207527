"""Importing a survey with one row a person."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest
import rdata

import mfdiffusion
from mfdiffusion.cli.main import main

TEXT = """place,id,net1,net2,told,year,age,work,phone
A,1,2,0,yes,2018,30,farm,555
A,2,1,3.0,no,2020,,trade,556
A,3,,99,no,,50,farm,557
B,4,5,1,yes,2019,41.5,farm,558
B,5,5,0,no,,22,trade,559
"""
SURVEY = pd.read_csv(io.StringIO(TEXT))
ROLES = {
    "village": "place",
    "household": "id",
    "nominations": "net?",
    "leader": "told",
    "adoption_period": "year",
    "covariates": ["age", "work"],
}
EXPECTED = {
    "households": "village,household,leader,adopted,adoption_period,age,work\n"
    "A,1,1,1,1,30,farm\nA,2,0,1,3,,trade\nA,3,0,0,,50,farm\n"
    "B,4,1,1,2,41.5,farm\nB,5,0,0,,22,trade\n",
    "edges": "village,source,target\nA,1,2\nA,2,3\nB,4,5\n",
    "villages": "village,periods\nA,3\nB,3\n",
}


def imported(survey=SURVEY, **roles):
    return mfdiffusion.import_survey(survey, **ROLES | roles)


def written(folder):
    return {name: (folder / f"{name}.csv").read_text() for name in EXPECTED}


def write_workbook(path):
    """The least that Excel opens, with a title above the header."""

    def cell(value):
        if isinstance(value, str):
            return f'<c t="inlineStr"><is><t>{value}</t></is></c>'
        return "<c/>" if pd.isna(value) else f"<c><v>{value}</v></c>"

    rows = [["Round 1"], list(SURVEY), *SURVEY.itertuples(index=False)]
    cells = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="r1" Type="{}" Target="{}"/></Relationships>'.format
    parts = {
        "_rels/.rels": link(f"{office}/officeDocument", "xl/workbook.xml"),
        "xl/workbook.xml": f'<workbook xmlns:r="{office}"><sheets>'
        '<sheet name="All" sheetId="1" r:id="r1"/></sheets></workbook>',
        "xl/_rels/workbook.xml.rels": link(f"{office}/worksheet", "worksheets/sheet1.xml"),
        "xl/worksheets/sheet1.xml": f"<worksheet><sheetData>{cells}</sheetData></worksheet>",
    }
    with zipfile.ZipFile(path, "w") as book:
        for name, text in parts.items():
            book.writestr(name, text)


FOR_R = SURVEY.astype(dict.fromkeys(["place", "told", "work"], object)).astype({"work": "category"})
WRITERS = {
    "csv": lambda path: path.write_text(TEXT),
    "dta": SURVEY.astype({"place": "category", "told": "category"}).to_stata,
    "parquet": SURVEY.to_parquet,
    "xlsx": write_workbook,
    "rds": lambda path: rdata.write_rds(path, FOR_R),
    "RData": lambda path: rdata.write_rda(path, {"other": FOR_R[["id"]], "survey": FOR_R}),
}


@pytest.mark.parametrize("ending", WRITERS)
def test_every_format_gives_the_same_tables(tmp_path, ending):
    WRITERS[ending](file := tmp_path / f"survey.{ending}")
    flags = "--village place --household id --nominations net? --leader told --adoption-period year"
    words = ["import", str(file), "--out", str(tmp_path / "out"), *flags.split()]
    assert main([*words, "--covariates", "age,work"]) == 0
    assert written(tmp_path / "out") == EXPECTED
    assert main(["verify", str(tmp_path / "out")]) == 0


@pytest.mark.parametrize("ending", [ending for ending in WRITERS if ending != "csv"])
def test_a_file_that_is_cut_short_is_named(tmp_path, ending):
    WRITERS[ending](file := tmp_path / f"survey.{ending}")
    file.write_bytes(file.read_bytes()[:100])
    with pytest.raises(mfdiffusion.InputError, match=f"survey.{ending}: not an? .*cut short"):
        imported(file)


def test_everything_dropped_or_changed_is_counted(capsys):
    imported(pd.read_csv(io.StringIO(TEXT), dtype=str))
    notes = capsys.readouterr().err
    for note in (
        "left out 1 column that no option names",
        "age is missing in 1 row",
        "year is counted from 2018",
        "year is blank in 2 rows: read as never",
        "spelled another way: '3.0' as '3'",
        "10 nominations give 3 links, whose direction is dropped. Left out: 3 of nobody (0 or "
        "blank); 1 outside the sample; 1 in another village; 1 of oneself; 1 within a pair",
        "Imported 2 villages, 5 households and 3 links",
    ):
        assert note in notes


def test_links_may_come_as_a_list(tmp_path):
    edges = pd.DataFrame({"ego": [2, 2, 4, 1], "alter": [1, 3, 5, 3], "weight": [1, 2, 1, 0]})
    imported(out=tmp_path, nominations=(), edges=edges)
    assert written(tmp_path) == EXPECTED


def test_a_cell_may_name_several(tmp_path):
    imported(SURVEY.assign(net1=["", "1; 3", "", "5", ""], net2=0), out=tmp_path)
    assert written(tmp_path) == EXPECTED


def test_a_study_of_one_village():
    (village,) = mfdiffusion.villages_from_frames(**imported(village=None))
    assert village.links.pairs.tolist() == [[0, 1], [0, 3], [1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("years", "roles", "adopted", "dates", "periods"),
    [
        ([1, 3, 11, 2, np.nan], {"never": 11}, [1, 1, 0, 1, -1], [1, 3, -1, 2, -1], 3),
        ([0, 2, 9, 1, 9], {"never": 9, "start": 0}, [1, 1, 0, 1, 0], [1, 3, -1, 2, -1], 3),
        (SURVEY["year"], {"periods": 2019}, [1, 0, 0, 1, 0], [1, -1, -1, 2, -1], 2),
        (SURVEY["year"], {"start": 2017, "periods": 9}, [1, 1, 0, 1, 0], [2, 4, -1, 3, -1], 9),
        ([1, 0, 0, np.nan, 0], {"adopted": "told"}, [1, 0, 0, 1, 0], [1, -1, -1, -1, -1], 1),
    ],
)
def test_dates_become_periods(years, roles, adopted, dates, periods):
    tables = imported(SURVEY.assign(year=years), **roles)
    found = tables["households"][["adopted", "adoption_period"]].astype(float).fillna(-1)
    assert found.T.to_numpy().tolist() == [adopted, dates]
    assert list(tables["villages"]["periods"]) == [periods] * 2


def test_outcomes_without_dates_and_periods_from_a_column():
    survey = SURVEY.assign(rounds=[4, 4, 4, 6, 6])
    tables = imported(survey, adoption_period=None, adopted="told", periods="rounds")
    assert list(tables["households"]["adopted"]) == [1, 0, 0, 1, 0]
    assert list(tables["villages"]["periods"]) == [4, 6]


@pytest.mark.parametrize(
    ("columns", "roles", "message"),
    [
        ({}, {"leader": "tolld", "nominations": "nett?"}, "(?s)to tolld: told.*to nett.: net"),
        ({"id": [1, 2, 3, 1, 2]}, {"village": None}, "row 4: id '1' is repeated.*--village"),
        ({"year": [1, 2, 999, 1, 1]}, {}, "row 3: year is '999', past .* --never"),
        ({}, {"never": 11}, "year is never 11"),
        ({}, {"adopted": "told"}, "row 2: year is '2020', which contradicts"),
        ({}, {"adoption_period": None}, "--periods must say"),
        ({}, {"nominations": "phone"}, "no nomination names anyone"),
        ({"id": [0, 2, 3, 4, 5], "net1": 0}, {}, "row 1: names 0 twice"),
    ],
)
def test_faults_are_named(columns, roles, message):
    with pytest.raises(mfdiffusion.InputError, match=message):
        imported(SURVEY.assign(**columns), **roles)


def test_misspelt_villages_and_guarded_text_are_pointed_out(tmp_path, capsys):
    imported(SURVEY.assign(place=["A", "A", "a.", "=B", "=B"]), out=tmp_path)
    notes = capsys.readouterr().err
    assert "'A' and 'a.' count as two villages" in notes
    assert "no links are found in 1 village: 'a.'" in notes
    assert "after an apostrophe: 1 value, such as '=B" in notes


def test_tables_of_the_users_own_are_not_overwritten(tmp_path):
    for _again in range(2):
        imported(out=tmp_path)
    (tmp_path / "edges.csv").write_text("mended by hand")
    with pytest.raises(mfdiffusion.InputError, match=r"edges\.csv: would be overwritten"):
        imported(out=tmp_path)
    assert written(tmp_path) == EXPECTED | {"edges": "mended by hand"}
