"""What release 0e85630 gave its users still holds.

`stored.zip` holds the folders that the release itself wrote for `program.py` (see `record.py`):
imported tables, three fits, advice, and the workflow's files of each village.
"""

from operator import attrgetter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from support.releases import Release

import mfdiffusion
from mfdiffusion.cli.main import main
from mfdiffusion.provenance.verify import verify
from mfdiffusion.villages.storage import read_villages
from mfdiffusion.villages.village import fingerprint

RELEASE = Release(Path(__file__).with_name("release_0e85630"))
PROGRAM = RELEASE.program
TABLES_OF = {"moments": "whole", "likelihood": "gappy", "similarity": "gappy"}

pytestmark = pytest.mark.usefixtures("blank_figures")


@pytest.fixture(autouse=True)
def among_the_releases_folders(tmp_path, monkeypatch):
    monkeypatch.chdir(RELEASE.unpack(tmp_path))


def assert_same_villages(found, expected):
    for one, other in zip(found, expected, strict=True):
        assert (one.name, fingerprint(one)) == (other.name, fingerprint(other))
        assert list(one.households) == list(other.households)
        assert list(one.known("adopted")) == list(other.known("adopted"))
        assert list(one.adoption_period) == list(other.adoption_period)


def test_its_imported_tables_keep_what_is_missing():
    survey = PROGRAM["gappy_survey"]().set_index(["village", "id"])
    villages = mfdiffusion.read_villages("gappy")
    assert sum(village.size for village in villages) == len(survey)
    for village in villages:
        rows = survey.loc[village.name].loc[village.households]
        assert list(village.known("adopted")) == list(rows["member"].notna())
        assert list(village.outcomes["adopted"]) == list(rows["member"].fillna(0) == 1)
        periods = (rows["joined"].replace(9999, pd.NA) - 2017).fillna(0)
        assert list(village.adoption_period) == list(periods)


def test_the_workflows_villages_open_whole():
    stored = read_villages(sorted(Path("out/villages").glob("*/edges.parquet")))
    assert_same_villages(stored, sorted(mfdiffusion.read_villages("whole"), key=attrgetter("name")))


@pytest.mark.parametrize("folder", TABLES_OF)
def test_its_saved_fits_keep_their_villages(folder):
    saved = mfdiffusion.load_estimation(folder)._fit.villages
    assert_same_villages(saved, mfdiffusion.read_villages(TABLES_OF[folder]))


@pytest.mark.slow
@pytest.mark.parametrize("folder", TABLES_OF)
def test_its_saved_fits_give_the_same_tables_and_advice_even_when_saved_again(folder):
    RELEASE.assert_same(PROGRAM["use_saved_fit"](folder, folder))
    mfdiffusion.load_estimation(folder).save("again")
    assert verify(Path("again")).differences == []
    RELEASE.assert_same(PROGRAM["use_saved_fit"]("again", folder))
    saved = mfdiffusion.load_estimation("again")._fit.villages
    assert_same_villages(saved, mfdiffusion.read_villages(TABLES_OF[folder]))


@pytest.mark.slow
def test_the_command_gives_the_same_advice_over_the_releases_own():
    files = ("similarity/tables/seeding_strategies.csv", "similarity/seeding/households.csv")
    released = [pd.read_csv(file) for file in files]
    assert main(PROGRAM["SEED"].split()) == 0
    for file, then in zip(files, released, strict=True):
        pd.testing.assert_frame_equal(pd.read_csv(file)[list(then)], then)
    assert verify(Path("similarity")).differences == []


@pytest.mark.slow
@pytest.mark.parametrize("folder", TABLES_OF)
def test_its_saved_fits_can_be_simulated_and_give_about_the_observed_take_up(folder):
    assert main(["simulate", folder, "--out", "simulated"]) == 0
    last = pd.read_csv("simulated/tables/simulated_adoption.csv").iloc[-1]
    observed = np.mean(PROGRAM["whole_survey"]()["joined"] != 9999)
    assert last["adopted_low"] < observed < last["adopted_high"]
