"""Saved fits: what saving may replace, what it keeps, and what it records."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pytest
from support.fits import LIKELIHOOD, MOMENTS, SEEDING, quickly
from support.villages import own_frames, write_own_folder

import mfdiffusion
from mfdiffusion.provenance.verify import verify

pytestmark = pytest.mark.usefixtures("blank_figures")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def data(small_villages):
    return write_own_folder(Path("study/data"), small_villages[:2])


def fit_of(folder):
    return mfdiffusion.estimate(mfdiffusion.read_villages(folder), **LIKELIHOOD)


def inputs_of(folder):
    return set(json.loads(Path(folder, "manifest.json").read_text())["inputs"])


def tables_in(folder):
    return {f"{folder}/{table}.csv" for table in ("households", "edges", "villages")}


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


def test_neither_the_api_nor_the_command_saves_over_imported_tables(small_villages, capsys):
    frames = own_frames(small_villages[:2])
    mfdiffusion.import_survey(
        frames["households"], "old", household="household", village="village", leader="leader",
        adopted="adopted", edges=frames["edges"], periods=4,
    )  # fmt: skip
    before, fit = contents("old"), fit_of("old")
    for result in (fit, mfdiffusion.choose_seeds(fit, 1, **SEEDING)):
        with pytest.raises(mfdiffusion.InputError, match="old: holds imported tables"):
            result.save("old")
    assert quickly("estimate", Path("old"), "old") == 1
    assert "old: holds imported tables" in capsys.readouterr().err
    assert contents("old") == before


def test_advice_that_is_read_as_a_list_of_seeds_is_not_replaced(data, capsys):
    fit, listed = fit_of(data), "out/seeding/households.csv"
    mfdiffusion.choose_seeds(fit, 1, **SEEDING).save("out")
    before = contents("out")
    with pytest.raises(mfdiffusion.InputError, match="is an input, but writing to out would"):
        mfdiffusion.choose_seeds(fit, 2, seeds=listed, **SEEDING).save("out")
    capsys.readouterr()
    assert quickly("seed", data, "out", "--seeds", listed, "--method", "likelihood") == 1
    printed = capsys.readouterr()
    assert "is an input" in printed.err and not printed.out  # It stopped before the fit.
    assert contents("out") == before


def test_advice_stays_with_its_own_fit_and_keeps_its_inputs(data):
    shutil.copytree(data, "new")
    shutil.copytree(data, "copy")
    new = mfdiffusion.read_villages("new")
    mfdiffusion.choose_seeds(fit_of(data), 1, villages=new, **SEEDING).save("out")
    advice = Path("out/seeding/households.csv").read_bytes()
    fit_of("copy").save("out")
    assert Path("out/seeding/households.csv").read_bytes() == advice
    assert "Advising on 2 villages" in Path("out/article.html").read_text(encoding="utf-8")
    assert inputs_of("out") == tables_in("copy") | tables_in("new")
    assert verify(Path("out")).differences == []


def test_a_fit_of_renumbered_households_does_not_keep_the_advice(data, small_villages):
    renumbered = [replace(v, households=v.households + 1) for v in small_villages[:2]]
    first, second = fit_of(data), fit_of(write_own_folder(Path("b"), renumbered))
    pd.testing.assert_frame_equal(first.estimates, second.estimates)
    mfdiffusion.choose_seeds(first, 1, **SEEDING).save("out")
    second.save("out")
    assert not list(Path("out").rglob("*seeding*"))
    assert inputs_of("out") == tables_in("b")


def test_advice_that_is_no_longer_whole_is_removed(data):
    fit = fit_of(data)
    mfdiffusion.choose_seeds(fit, 1, **SEEDING).save("out")
    Path("out/tables/seeding_strategies.csv").unlink()
    fit.save("out")
    assert not list(Path("out").rglob("*seeding*"))


def test_inputs_are_found_whichever_folder_each_step_is_run_from(data, tmp_path, monkeypatch):
    monkeypatch.chdir("study")
    villages = mfdiffusion.read_villages("data")
    fit_of("data").save("fit")
    monkeypatch.chdir(tmp_path)
    mfdiffusion.estimate(villages, **LIKELIHOOD).save("later")
    assert quickly("seed", Path("study/fit"), "advice") == 0
    monkeypatch.chdir("advice")
    mfdiffusion.load_estimation(".").save("../again")
    monkeypatch.chdir(tmp_path.parent)
    moved = tmp_path.rename(tmp_path.with_name(f"{tmp_path.name}_moved"))
    for folder in ("study/fit", "later", "advice", "again"):
        assert len(inputs_of(moved / folder)) == 3
        assert verify(moved / folder).differences == []
    (moved / "study/data/edges.csv").unlink()
    (difference,) = verify(moved / "advice").differences
    assert difference.endswith("study/data/edges.csv: the raw input is missing.")


def test_villages_of_two_readings_record_the_files_of_both(data, small_villages):
    write_own_folder(Path("more"), small_villages[2:3])
    villages = mfdiffusion.read_villages(data) + mfdiffusion.read_villages("more")
    mfdiffusion.estimate(villages, **LIKELIHOOD).save("out")
    assert inputs_of("out") == tables_in(data) | tables_in("more")


def test_verify_overlooks_what_file_managers_leave_and_nothing_else(data):
    fit_of(data).save("out")
    left = ("Thumbs.db", "desktop.ini", ".DS_Store", "._checks.csv", "~$checks.xlsx", "Icon\r")
    for folder in ("out", "out/tables"):
        for name in left:
            Path(folder, name).write_bytes(b"left")
    found = verify(Path("out"))
    assert (found.differences, found.unvouched) == ([], [])
    Path("out/tables/thumbs.csv").write_bytes(b"mine")
    assert len(verify(Path("out")).differences) == 1


@pytest.mark.parametrize("method", [MOMENTS, LIKELIHOOD], ids=["moments", "likelihood"])
def test_a_saved_fit_has_its_villages_as_they_were(small_villages, method):
    frames = own_frames(small_villages)
    if method is LIKELIHOOD:
        gaps = frames["households"].index % 9 == 0
        frames["households"].loc[gaps, ["adopted", "adoption_period"]] = None
    villages = mfdiffusion.villages_from_frames(**frames)
    mfdiffusion.estimate(villages, **method).save("out")
    loaded = mfdiffusion.load_estimation("out/fit")._fit.villages
    for read, saved in zip(villages, loaded, strict=True):
        assert (read.name, read.periods) == (saved.name, saved.periods)
        for part in ("households", "leader", "adoption_period"):
            assert getattr(read, part).tolist() == getattr(saved, part).tolist()
        assert read.links.pairs.tolist() == saved.links.pairs.tolist()
        assert list(read.outcome()) == list(saved.outcome())
        assert list(read.known("adopted")) == list(saved.known("adopted"))
        assert pd.DataFrame(read.covariates).equals(pd.DataFrame(saved.covariates))
