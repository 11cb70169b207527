"""Two studies of the R package netdiffuseR. The counts and the hazard are those of its data."""

import numpy as np
import pandas as pd
import pytest
from support.fits import LIKELIHOOD

import mfdiffusion
from mfdiffusion.inference.checks.basic import pattern_check
from mfdiffusion.model.specification import SimulationOptions

pytestmark = pytest.mark.slow


@pytest.fixture
def study(data_dir):
    def importing(name, **roles):
        if not (file := data_dir.parent / "outside" / name).exists():
            pytest.skip(f"{file} is not there")
        return mfdiffusion.import_survey(file, household="id", adoption_period="toa", **roles)

    return importing


def test_korea_follows_its_network_until_it_is_shuffled(study):
    tables = study(
        "kfamily.rdata", village="village", nominations="net1?", never=11, covariates="age"
    )
    assert [len(table) for table in tables.values()] == [1047, 2161, 25]
    households, outcomes = tables["households"], ["adopted", "adoption_period"]
    assert households["age"].isna().sum() == 1

    def check():
        return pattern_check(mfdiffusion.villages_from_frames(**tables), SimulationOptions(1), 1)

    assert check().value == 0.001
    rng, passed = np.random.default_rng(0), 0
    for _shuffle in range(5):
        rows = households.groupby("village")["household"].transform(
            lambda own: rng.permutation(own.index)
        )
        households[outcomes] = households.loc[rows, outcomes].to_numpy()
        passed += check().passed
    assert passed <= 2  # Each passes with chance 0.05, so three do with chance 0.001.


@pytest.mark.usefixtures("blank_figures")
def test_the_medical_study_has_its_known_hazard(study, tmp_path):
    tables = study("medInnovations.rdata", village="city", nominations="net*", never=18)
    assert [len(table) for table in tables.values()] == [125, 240, 4]
    mfdiffusion.estimate(mfdiffusion.villages_from_frames(**tables), **LIKELIHOOD).save(tmp_path)
    hazard = pd.read_csv(tmp_path / "tables/adoption_by_period.csv")["hazard"]
    assert list(hazard[1:7].round(2)) == [0.08, 0.09, 0.11, 0.13, 0.15, 0.21]
