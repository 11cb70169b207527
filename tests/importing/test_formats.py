"""What each format declares of its cells is kept, and what cannot be read is named."""

import struct

import numpy as np
import openpyxl
import pyreadstat
import pytest
from support.surveys import imported, links_of, ring_links, ring_survey, values_of
from support.table_files import R_NA, r_frame, r_vector, write_rdata, write_rds, write_workbook

from mfdiffusion import InputError
from mfdiffusion.importing.formats import labelled

SURVEY, RING = ring_survey(4, ["Alūr"]), ring_links(4, ["Alūr"])
R_COLUMNS = {name: r_vector(SURVEY[name].tolist()) for name in ("village", "id", "friend1")}
# haven's missing value .d: R's NA, with the letter in its upper half.
TAGGED_D = struct.pack(">II", 0x7FF00000 | ord("d"), 1954)


@pytest.fixture
def from_r(tmp_path):
    def importing(columns, **options):
        write_rds(tmp_path / "s.rds", r_frame(list((R_COLUMNS | columns).items()), 4))
        return imported(tmp_path / "s.rds", **options)

    return importing


def test_r_ids_of_64_bits(from_r):
    def long(numbers):
        return r_vector([struct.pack(">q", n) for n in numbers], 14, class_=["integer64"])

    ids = [2**53 + number for number in (1, 2, 3, 4)]
    edges = from_r({"id": long(ids), "friend1": long([ids[1], -(2**63), ids[3], 0])})["edges"]
    assert edges.values.tolist() == [["Alūr", *map(str, ends)] for ends in (ids[:2], ids[2:])]


@pytest.mark.parametrize(
    ("column", "expected"),
    [
        (r_vector([21.0, 97.0, 23.0, 24.0], na_values=[97.0]), [21, None, 23, 24]),
        (r_vector([21.0, 97.0, 99.0, 24.0], na_range=[90.0, np.inf]), [21, None, None, 24]),
        (
            r_vector([1.0, 2.0, 1.0, 1.0], labels=r_vector([1.0, 2.0], names=["Yes", "No"])),
            [1, 0, 1, 1],
        ),
        (r_vector([1, 2, 3, R_NA], levels=["a", "b", None], class_=["factor"]), ["a", "b", "", ""]),
        (r_vector([-1.5, 0.0, 0.5, 1.0], dim=[4, 1]), [-1.5, 0, 0.5, 1]),
    ],
)
def test_r_covariates_mean_what_r_says(from_r, column, expected):
    assert values_of(from_r({"x": column}, covariates="x"), "x") == expected


@pytest.mark.parametrize(
    ("column", "length"),
    [
        (r_vector([18627.0, 18628.0, TAGGED_D, np.nan], class_=["Date"]), "year"),
        (r_vector([2020 + 11 / 12, 2021.0, TAGGED_D, np.nan], class_=["yearmon"]), None),
        (
            # Midnight in India is still the day before in UTC.
            r_vector(
                [1609353000.0, 1609439400.0, TAGGED_D, np.nan],
                class_=["POSIXct"],
                tzone=["Asia/Kolkata"],
            ),
            "year",
        ),
        (r_vector([1.0, 2.0, TAGGED_D, np.nan]), None),
    ],
)
def test_r_dates(from_r, column, length):
    tables = from_r({"joined": column}, adoption_period="joined", period_length=length)
    assert values_of(tables, "adoption_period") == [1, 2, None, None]
    assert values_of(tables, "adopted") == [1, 1, None, 0]


def test_an_r_column_of_lists_holds_several_ids(from_r):
    lists = r_vector([r_vector([2, 4]), r_vector([], 13), r_vector([2.0, 4.0]), r_vector([1])])
    assert links_of(from_r({"friend1": lists})) == RING


def test_an_odd_r_column_matters_only_if_it_is_asked_for(from_r):
    wide = {"x": r_vector(np.arange(8.0), dim=[4, 2])}
    assert links_of(from_r(wide)) == RING
    with pytest.raises(InputError, match="x is an R matrix or list, which cannot be read"):
        from_r(wide, covariates="x")


def test_two_r_columns_of_one_name_are_refused(tmp_path):
    write_rds(tmp_path / "s.rds", r_frame([*R_COLUMNS.items(), ("id", R_COLUMNS["friend1"])], 4))
    with pytest.raises(InputError, match="two columns are named id"):
        imported(tmp_path / "s.rds")


def test_what_the_r_reader_cannot_parse_is_named(tmp_path):
    write_rdata(tmp_path / "s.rdata", blob=struct.pack(">ii", 24, 1) + b"x")
    with pytest.raises(InputError, match=r"cannot parse .*RAW.*saveRDS"):
        imported(tmp_path / "s.rdata")


def test_spss_declares_its_missing_values(tmp_path):
    ranges = {"age": [{"lo": 97, "hi": 99}], "work": ["X"]}
    survey = SURVEY.assign(age=[21, 97, 99, 24], work=["farm", "X", "trade", "farm"])
    pyreadstat.write_sav(survey, tmp_path / "s.sav", missing_ranges=ranges)
    tables = imported(tmp_path / "s.sav", covariates=["age", "work"])
    assert values_of(tables, "age") == [21, None, None, 24]
    assert values_of(tables, "work") == ["farm", "", "trade", "farm"]


@pytest.mark.parametrize("cells", [1, 5, 15, 16])
def test_a_long_stata_file_is_read_whole_in_blocks(tmp_path, monkeypatch, cells):
    monkeypatch.setattr(labelled, "BLOCK_CELLS", cells)
    SURVEY.to_stata(tmp_path / "s.dta", version=118)
    assert links_of(imported(tmp_path / "s.dta")) == RING


@pytest.mark.parametrize(
    ("cell", "message"), [("#REF!", "'#REF!', the error"), ("=1+1", "a formula without a value")]
)
def test_a_cell_with_an_error_is_not_blank(tmp_path, cell, message):
    write_workbook(tmp_path / "s.xlsx", data=SURVEY)
    book = openpyxl.load_workbook(tmp_path / "s.xlsx")
    book.active["D4"] = cell
    book.save(tmp_path / "s.xlsx")
    with pytest.raises(InputError, match=f"row 4: joined is {message}"):
        imported(tmp_path / "s.xlsx", adoption_period="joined")
    assert links_of(imported(tmp_path / "s.xlsx")) == RING


def test_the_user_chooses_between_two_sheets_that_fit(tmp_path):
    write_workbook(tmp_path / "s.xlsx", pilot=SURVEY[:2], final=SURVEY)
    with pytest.raises(InputError, match=r"both have the needed columns.*--sheet"):
        imported(tmp_path / "s.xlsx")
    assert links_of(imported(tmp_path / "s.xlsx", sheet="Final")) == RING


def test_qualtrics_row_of_questions_without_import_ids(tmp_path):
    text = SURVEY.assign(StartDate="2024-01-01").to_csv(index=False)
    (tmp_path / "s.csv").write_text(text.replace("\n", "\nWhere?,Who?,Whom?,When?,Start Date\n", 1))
    assert len(imported(tmp_path / "s.csv")["households"]) == 4


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.net", '*Vertices 2\n1 "1"\n2 "2"\n*Ties\n1 2 1\n', r"a section \*ties"),
        ("a.net", '*Vertices 3\n1 "1"\n2 "2"\n3 "2"\n*Edges\n1 3\n', "declares 3 vertices"),
        ("a.net", "*Vertices 3\n", "not a Pajek file"),
        ("a.graphml", "<graphml><graph>", "not a GraphML file"),
        ("a.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "declares XML entities"),
        ("a.mat", "", "MATLAB files are not read. Save it as CSV"),
        ("a.sav", "id,friend\n", "not an SPSS file"),
    ],
)
def test_a_file_that_would_be_misread_is_refused(tmp_path, name, text, message):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=message):
        imported(SURVEY, edges=tmp_path / name)


def test_pajek_with_several_relations(tmp_path):
    vertices = "".join(f'{5 - number} "{number}"\n' for number in (4, 3, 2, 1))
    links = '*Arcs :1 "kin"\n1 2\n2 3\n*Arcs :2 "help"\n3 4\n1 3 0\n*Edges\n4 1 2.5\n'
    (tmp_path / "a.net").write_text(f"% A comment\n*Vertices 4\n{vertices}{links}")
    assert links_of(imported(SURVEY, edges=tmp_path / "a.net")) == RING
