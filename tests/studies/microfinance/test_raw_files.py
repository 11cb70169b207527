"""The readers of datav4.0, on files as people save them and as they damage them."""

import zipfile

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from support.villages import write_files, write_raw_folder

from mfdiffusion.core import parquet
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.files import atomic
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.studies.common.archive import stata, write_zip
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.studies.microfinance.raw.canonical import departures
from mfdiffusion.studies.microfinance.raw.census import read_survey
from mfdiffusion.studies.microfinance.synthetic.files import village_files
from mfdiffusion.villages.storage import read_villages, write_village
from mfdiffusion.villages.village import fingerprint


@pytest.fixture
def folder(tmp_path, small_villages):
    return write_raw_folder(tmp_path / "raw", small_villages[:1])


def read(folder):
    return karnataka.read_village(Inventory(folder), "1", 12, None)


def edit(folder, part, change):
    path = folder / karnataka.LAYOUT[part].format(1)
    path.write_text("\n".join(change(path.read_text().splitlines())) + "\n")


SAVED_AS = {
    "as written": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "semicolons": lambda text: text.replace(",", ";").replace("\t", ";").encode(),
    "decimal commas": lambda text: (
        text.replace(",", ";").replace("\t", ";").replace(".", ",").encode()
    ),
    "spaces": lambda text: text.replace(",", " ").replace("\t", " ").encode(),
    "commas for tabs": lambda text: text.replace("\t", ",").encode(),
    "empty rows": lambda text: ("\n" + text.replace("\n", "\n\n", 3) + "\n").encode(),
    "a title": lambda text: ("Données du village\n" + text).encode("cp1252"),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_any_way_of_saving_gives_the_same_village(tmp_path, small_villages, form):
    village = small_villages[0]
    files = {n.upper(): SAVED_AS[form](c.decode()) for n, c in village_files(village).items()}
    assert fingerprint(read(write_files(tmp_path, files))) == fingerprint(village)


def test_zips_are_read_in_place_and_equal_copies_are_fine(folder, small_villages):
    write_zip(folder / "deep" / "er" / "data.zip", village_files(small_villages[0]))
    assert fingerprint(read(folder)) == fingerprint(small_villages[0])
    edit(folder, "take_up", lambda lines: ["1"] * len(lines))
    with pytest.raises(InputError, match=r"MF1\.csv and .*MF1\.csv differ"):
        read(folder)


def flip_last(lines):
    return [lines[0][:-1] + "10"[int(lines[0][-1])], *lines[1:]]


@pytest.mark.parametrize(
    ("part", "change", "message"),
    [
        ("matrix", lambda lines: lines[:-1], "vilno_1.csv: the matrix is not square: 69 rows"),
        ("matrix", flip_last, "vilno_1.csv, line .*not symmetric"),
        (
            "matrix",
            lambda lines: ["0,2" + lines[0][3:], *lines[1:]],
            "line 1, column 2: .* 2, not 0 or 1",
        ),
        ("matrix", lambda lines: ["1" + lines[0][1:], *lines[1:]], "to itself"),
        ("matrix", lambda lines: [*lines[:4], lines[4][:-2], *lines[5:]], "line 5: has 69 values"),
        ("take_up", lambda lines: lines[1:], "MF1.csv: has 69 rows"),
        (
            "take_up",
            lambda lines: [*lines[:2], "yes", *lines[3:]],
            "line 3, column 1: 'yes' is not a",
        ),
        ("take_up", lambda lines: [], "MF1.csv: the file is empty"),
        ("leaders", lambda lines: [line[:-1] + "0" for line in lines], "village 1 has no leaders"),
        ("leaders", lambda lines: lines[::-1], "line 1, column 1: expected row number 1"),
        ("key", lambda lines: [lines[1], *lines[1:]], "line 2, column 1: household .* is repeated"),
        (
            "covariates",
            lambda lines: ["1\t\t1\t1\t1\t1", *lines[1:]],
            "column 2: the value is missing",
        ),
    ],
)
def test_faults_are_named(folder, part, change, message):
    edit(folder, part, change)
    with pytest.raises(InputError, match=message):
        read(folder)


def test_stray_quotes_do_not_swallow_rows(folder):
    edit(folder, "take_up", lambda lines: [*lines[:3], '"' + lines[3], lines[4] + '"', *lines[5:]])
    with pytest.raises(InputError, match=r"MF1\.csv, line 4, column 1: "):
        read(folder)


def test_a_missing_file_or_folder_is_named(folder):
    (folder / karnataka.LAYOUT["covariates"].format(1)).unlink()
    with pytest.raises(InputError, match=r"hhcovariates1\.csv is missing"):
        read(folder)
    with pytest.raises(InputError, match="nowhere: no such folder"):
        read(folder / "nowhere")


def test_damaged_zips_are_named(tmp_path, small_villages):
    archive = tmp_path / "data.zip"
    write_zip(archive, village_files(small_villages[0]))
    whole = archive.read_bytes()
    start = zipfile.ZipFile(archive).infolist()[0].header_offset + 200
    archive.write_bytes(whole[:start] + bytes(20) + whole[start + 20 :])
    with pytest.raises(InputError, match=r"data\.zip/.*cannot be unpacked"):
        read(tmp_path)
    archive.write_bytes(whole[: len(whole) // 2])
    with pytest.raises(InputError, match=r"data\.zip: the zip is cut short"):
        read(tmp_path)


def test_data_that_is_not_the_public_release_is_reported(folder):
    edit(folder, "giant", lambda lines: ["0"] * len(lines))
    notes = list(departures([read(folder)], Inventory(folder), "karnataka"))
    assert "differs from the public release" in notes[0]
    assert "inGiant1.csv is not the giant component" in notes[1]


def test_the_survey_reads_alike_from_stata_and_from_its_export(tmp_path):
    export = (
        "village,hhid,age,resp_status,educ,caste,savings,shgparticipate\n"
        "1,1002,38,Head of Household,S.S.L.C.,OBC,Yes,No\n"
        "1,1002,27,Other,NONE,DO NOT KNOW,Refuse to say,Yes\n"
    )
    codes = [[1, 1002, 38, 1, 10, 3, 1, 2], [1, 1002, 27, 3, 16, -999, -888, 1]]
    frame = pd.DataFrame(codes, columns=export.split("\n")[0].split(","))
    files = {"survey": stata(frame), "survey_export": export.encode()}
    first, second = (
        read_survey(Inventory(write_files(tmp_path / part, {karnataka.LAYOUT[part]: content})))
        for part, content in files.items()
    )
    pd.testing.assert_frame_equal(first, second)
    assert list(first["education"]) == [10, 0]
    assert first["savings"].isna().tolist() == [False, True]


def test_village_parquet_round_trip(tmp_path, small_villages):
    village = small_villages[0]
    write_village(village, tmp_path)
    (back,) = read_villages([tmp_path / "1" / "edges.parquet"])
    assert (back.name, back.months, fingerprint(back)) == ("1", 12, fingerprint(village))
    assert np.array_equal(back.adoption_period, village.adoption_period)


def test_damaged_foreign_and_newer_parquet_files_are_refused(tmp_path):
    path = tmp_path / "x.parquet"
    parquet.write_parquet(path, {"x": np.random.default_rng(0).random(500)})
    whole = path.read_bytes()
    for damaged in (whole[:-50], whole[:900] + bytes(8) + whole[908:], b""):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=r"x\.parquet: .*cut short or damaged"):
            parquet.read_parquet(path)
    pq.write_table(pa.table({"x": [1]}), path)
    with pytest.raises(InputError, match="no format version"):
        parquet.read_parquet(path)
    parquet.write_parquet_parts(path, [{"x": [1]}], {}, version=3)
    with pytest.raises(InputError, match="format version 3"):
        parquet.read_parquet(path)


def test_format_version_1_opens(tmp_path):
    """Written with pyarrow alone, as docs/results.md describes it. Never edit this test's files."""
    details = (
        '{"village": "a", "outcomes": ["adopted"], "covariates": ["x"], '
        '"months": null, "periods": 3}'
    )
    tables = {
        "households": {
            "household": ["h1", "h2"],
            "leader": [True, False],
            "adopted": [False, True],
            "x": [1.5, 2.0],
        },
        "edges": {"source": ["h1"], "target": ["h2"]},
    }
    for name, columns in tables.items():
        metadata = {"mfdiffusion.format_version": "1", "mfdiffusion.details": details}
        pq.write_table(pa.table(columns, metadata=metadata), tmp_path / f"{name}.parquet")
    (village,) = read_villages([tmp_path / "edges.parquet"])
    assert (village.periods, village.links.pairs.tolist(), list(village.covariates["x"])) == (
        3,
        [[0, 1]],
        [1.5, 2],
    )


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path):
    path = tmp_path / "result.csv"
    path.write_text("old")
    with pytest.raises(ZeroDivisionError), atomic(path) as scratch:
        scratch.write_text("half")
        raise ZeroDivisionError
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("result.csv", "old")]
