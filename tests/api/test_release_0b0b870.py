"""What release 0b0b870 gave its users still holds.

`stored.zip` holds the folders that the release itself wrote for `program.py` (see `record.py`):
imported tables, a fit by each method, advice, and a run of the workflow's target `main`.
"""

from pathlib import Path

import pandas as pd
import pytest
from support.releases import Release

import mfdiffusion
from mfdiffusion.cli.main import main
from mfdiffusion.core.files import read_csv
from mfdiffusion.core.parquet import read_frame
from mfdiffusion.pipeline.load import load_config, read_yaml
from mfdiffusion.pipeline.reference import RELATIVE
from mfdiffusion.provenance.verify import verify
from mfdiffusion.villages.storage import read_villages
from mfdiffusion.villages.village import fingerprint

RELEASE = Release(Path(__file__).with_name("release_0b0b870"))
PROGRAM = RELEASE.program
FITS = ("by_moments", "by_likelihood", "advice")

pytestmark = pytest.mark.usefixtures("blank_figures")


@pytest.fixture
def stored(tmp_path, monkeypatch):
    """The release's folders, moved to a new place, which is also the working folder."""
    monkeypatch.chdir(RELEASE.unpack(tmp_path / "stored"))
    return tmp_path / "stored"


def files_in(folder):
    return {path.relative_to(folder) for path in folder.rglob("*") if path.is_file()}


@pytest.mark.slow
def test_a_program_written_for_the_release_gets_its_numbers_and_files(stored, monkeypatch):
    (fresh := stored.parent / "fresh").mkdir()
    monkeypatch.chdir(fresh)
    frames = PROGRAM["results"]()
    assert list(frames) == list(RELEASE.numbers)
    RELEASE.assert_same(frames, fresh_chains=True)
    for folder in ("old", "new", *FITS):
        assert files_in(stored / folder) <= files_in(fresh / folder)
    for folder in FITS:
        then, now = (pd.read_csv(each / folder / "tables/checks.csv") for each in (stored, fresh))
        assert list(now) == list(then) and set(then["check"]) <= set(now["check"])


@pytest.mark.slow
def test_its_saved_fits_give_the_same_advice(stored):
    RELEASE.assert_same(PROGRAM["use_saved_files"]())
    (seeding,) = (command for command in PROGRAM["COMMANDS"] if command.startswith("seed"))
    assert main(seeding.split()) == 0  # Over the release's own advice.
    files = ("advice/tables/seeding_strategies.csv", "advice/seeding/households.csv")
    RELEASE.assert_same({file: pd.read_csv(file, dtype={"village": str}) for file in files})
    assert verify(stored / "advice").differences == []


@pytest.mark.parametrize("folder", ["old", "new", *FITS])
def test_its_folders_verify_from_anywhere(stored, monkeypatch, folder):
    monkeypatch.chdir(stored.parent)
    found = verify(Path("stored", folder))
    assert (found.differences, found.unvouched) == ([], [])
    assert found.checked >= len(files_in(stored / folder))


def test_its_imported_tables_keep_their_ids_dates_and_categories(stored):
    survey = PROGRAM["survey"](PROGRAM["OLD"], 0).set_index(["village", "id"])
    villages = mfdiffusion.read_villages("old")
    assert sorted(village.name for village in villages) == sorted(PROGRAM["OLD"])
    for village in villages:
        rows = survey.loc[village.name].loc[village.households]
        assert len(rows) == PROGRAM["SIZE"]
        assert list(village.leader) == list(rows["told"] == "yes")
        assert list(village.adoption_period) == list((rows["joined"] - 2017).replace(7982, 0))
        assert list(village.covariates["work = farming"]) == list(rows["work"] == "farming")
        assert list(village.covariates["rooms is missing"]) == list(rows["rooms"].isna())
        named = pd.concat([rows["friend1"], rows["friend2"]]).dropna()
        links = village.households[village.links.pairs]
        assert set(map(frozenset, links)) == set(map(frozenset, named.items()))


@pytest.mark.parametrize("folder", FITS)
def test_its_saved_fits_open_whole_and_can_be_saved_again(stored, folder):
    fit = mfdiffusion.load_estimation(folder)
    tables = {"estimates": "estimates/main", "checks": "tables/checks", "logit": "tables/logit"}
    for name, file in tables.items():
        pd.testing.assert_frame_equal(getattr(fit, name), pd.read_csv(f"{folder}/{file}.csv"))
    if fit.method == "moments":
        assert (len(fit.surface), len(fit.bootstrap)) == (36, 15)
    tables_read = mfdiffusion.read_villages("old", covariates=["rooms", "work"])
    for saved, read in zip(fit._fit.villages, tables_read, strict=True):
        assert fingerprint(saved) == fingerprint(read)
        assert list(saved.households) == list(read.households)
        assert list(saved.adoption_period) == list(read.adoption_period)
    before = files_in(stored / folder)
    fit.save(folder)
    assert before <= files_in(stored / folder)  # The advice too, which rests on this fit.
    assert verify(stored / folder).differences == []


def test_its_results_folder_opens_whole(stored):
    out = stored / "out"
    tables = [*map(read_frame, out.rglob("*.parquet")), *map(read_csv, out.rglob("*.csv"))]
    assert len(tables) == 20 and all(map(len, tables))
    differences = verify(out).differences
    assert differences and all("/figures/" in line or "article" in line for line in differences)
    config = load_config(read_yaml(out / "config_used.yaml"))
    raw = {v.name: v for v in mfdiffusion.read_villages("old", covariates=config.covariates)}
    for village in read_villages(sorted(out.glob("villages/*/edges.parquet"))):
        assert fingerprint(village) == fingerprint(raw.pop(village.name))
    assert not raw.keys() & config.villages


def test_its_saved_settings_give_its_estimates(stored):
    assert (
        main(
            ["estimate", "old", "--configfile", "out/config_used.yaml", "--out", "again", "--quiet"]
        )
        == 0
    )
    released = pd.read_csv("out/estimates/main.csv")
    again = pd.read_csv("again/estimates/main.csv")[list(released)]
    pd.testing.assert_frame_equal(again, released, rtol=RELATIVE)
