"""No fit depends on a covariate's origin or unit."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from support.fits import LIKELIHOOD

import mfdiffusion
from mfdiffusion.importing.formats.sheet import sheet_from_frame
from mfdiffusion.inference.checks.prediction import baseline_predictors
from mfdiffusion.inference.moments.logit import fit_leader_logit
from mfdiffusion.inference.regression.standard import standardise
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.studies.welfare import bednets, spatial
from mfdiffusion.studies.welfare.policy import Policy, apply_policy
from mfdiffusion.studies.welfare.specifications import SPECIFICATIONS, Assumptions, logit
from mfdiffusion.studies.welfare.synthetic import synthetic_experiment

# A year, a latitude, and money in a small unit.
CHANGES = [(2023, 1), (12.97, 1e-4), (0, 1e9)]
POLICY, ASSUMED = Policy(250, 50, 8000), Assumptions()


def moved(villages, shift, scale):
    first = next(iter(villages[0].covariates))
    return [
        replace(v, covariates=v.covariates | {first: shift + scale * v.covariates[first]})
        for v in villages
    ]


def experiment(shift=0, scale=1):
    frame, names = synthetic_experiment(0, 8, 50), bednets.ColumnNames()
    frame["bg_children"] = shift + scale * frame["bg_children"]
    location = frame[list(bednets.COORDINATES)].to_numpy()
    return bednets.parse_experiment(sheet_from_frame(frame, "test", names.keys), names, location)


@pytest.mark.parametrize("seed", range(5))
def test_standard_columns_are_the_originals_times_back(seed):
    rng = np.random.default_rng(seed)
    columns = (rng.normal(size=(30, 3)) + rng.normal(0, 100, 3)) * 10.0 ** rng.integers(-9, 9, 3)
    original = np.column_stack([np.ones(30), columns])
    design, back = standardise(original)
    np.testing.assert_allclose(original @ back, design, atol=1e-9)
    np.testing.assert_allclose(
        [design.mean(axis=0), design.var(axis=0)], [[1, 0, 0, 0], [0, 1, 1, 1]], atol=1e-9
    )


@pytest.mark.parametrize(("shift", "scale"), CHANGES)
def test_the_leaders_logit(small_villages, shift, scale):
    plain, other = map(fit_leader_logit, (small_villages, moved(small_villages, shift, scale)))
    assert other.z[1:] == pytest.approx(plain.z[1:], rel=1e-6)
    slope = other.coefficients[1]
    restored = other.coefficients[0] + slope * shift, slope * scale
    assert restored == pytest.approx(plain.coefficients[:2], rel=1e-6)


@pytest.mark.parametrize(("shift", "scale"), CHANGES)
def test_the_held_out_logits(small_villages, shift, scale):
    other = moved(small_villages, shift, scale)
    for fit in baseline_predictors(SimulationOptions(1)).values():
        assert fit(other[1:])(other[0]) == pytest.approx(fit(small_villages[1:])(small_villages[0]))


def test_the_likelihood(small_villages):
    # Chains follow each other only if no rounding differs, as with a power of 2 and whole numbers.
    plain, other = (
        mfdiffusion.estimate(each, **LIKELIHOOD)
        for each in (small_villages[:2], moved(small_villages[:2], 2**40, 2**20))
    )
    pd.testing.assert_frame_equal(plain.estimates, other.estimates)
    assert other.logit["estimate"][1] * 2**20 == pytest.approx(plain.logit["estimate"][1])


@pytest.mark.parametrize("name", SPECIFICATIONS)
def test_every_specification_of_demand(name):
    plain = SPECIFICATIONS[name](experiment(), ASSUMED)
    for shift, scale in CHANGES:
        other = SPECIFICATIONS[name](experiment(shift, scale), ASSUMED)
        restored = other.coefficients["price"], other.coefficients["bg_children"] * scale
        expected = plain.coefficients["price"], plain.coefficients["bg_children"]
        assert (*restored, other.interaction) == pytest.approx((*expected, plain.interaction), 1e-4)


def test_the_spatial_fits():
    def fits(data):
        outcome = apply_policy(data, logit(data, ASSUMED), POLICY)
        errors = spatial.logit_errors_by_range(outcome, ASSUMED, [0.1])
        return errors, spatial.finite_player_by_range(data, ASSUMED, POLICY, [0.1])

    for plain, other in zip(fits(experiment()), fits(experiment(12.97, 1e-4)), strict=True):
        assert plain.select_dtypes(float).iloc[0, :3].notna().all()
        pd.testing.assert_frame_equal(plain, other, rtol=1e-3)
