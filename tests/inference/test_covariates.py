"""Covariates that a fit can learn little from, and new values outside its range."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.fits import LIKELIHOOD
from support.villages import from_graph

import mfdiffusion
from mfdiffusion.inference.covariates import out_of_range
from mfdiffusion.inference.moments.estimator import MomentsFit
from mfdiffusion.inference.regression.degenerate import find_degenerate, standardise_for_prior
from mfdiffusion.inference.regression.standard import standardise
from mfdiffusion.model.prepared import design_matrix
from mfdiffusion.model.specification import SimulationOptions

AGES = np.arange(20, 70)


def village_with(values):
    village = from_graph(nx.path_graph(len(values)), [])
    return replace(village, covariates={"x": np.array(values, float)})


@pytest.mark.parametrize(
    ("fitted", "new", "words", "is_slip"),
    [
        (AGES, [*AGES, -999], "-999 may be a code", True),
        (AGES, [*AGES, 999], "999 may be a code", True),
        (AGES, [*AGES, -9], "-9 may be a code", True),
        (AGES, [*AGES, -1], "-1 may be a code", True),
        (AGES, np.arange(950, 1000), "another unit", True),  # 999 is among them by chance.
        (AGES, 2020 - AGES, "another unit", True),
        (AGES, 12 * AGES, "another unit", True),
        ([0, 1], [1, 2] * 10, "another unit or coding", True),
        (AGES, [*AGES, 4500], "household 50: x is 4500, but", True),
        (AGES, [*AGES, 130], "extends the fit's logit", False),
        ([30, 50], [70] * 20, "extends the fit's logit", False),
        (AGES, AGES / 10, "x runs from 2 to 6.9, but in the fit it runs from 20 to 69", False),
        ([2018, 2018], [2024] * 5, "another unit", True),
    ],
)
def test_values_far_outside_the_range_are_named(fitted, new, words, is_slip):
    (finding,) = out_of_range([village_with(fitted)], [village_with(new)], ["x"])
    assert words in finding.message and finding.is_slip == is_slip


@pytest.mark.parametrize(
    ("fitted", "new"), [(AGES, [*AGES, 15, 99, 117]), ([-5, 5], [-9, 0, 1]), ([0.3], [0.1 + 0.2])]
)
def test_values_near_the_range_pass(fitted, new):
    assert not list(out_of_range([village_with(fitted)], [village_with(new)], ["x"]))


def test_one_village_in_another_unit_is_found_among_many():
    new = [*[village_with(AGES)] * 40, replace(village_with(4 * AGES), name="odd")]
    (finding,) = out_of_range([village_with(AGES)], new, ["x"])
    assert finding.is_slip and finding.message.startswith("village odd")


def test_karnataka_passes_whichever_villages_are_new(real_villages):
    terms = list(real_villages[0].covariates)
    for number, village in enumerate(real_villages):
        others = real_villages[:number] + real_villages[number + 1 :]
        assert not any(each.is_slip for each in out_of_range(others, [village], terms))
    for fold in range(5):
        found = out_of_range(real_villages[fold::5], real_villages, terms)
        assert not any(each.is_slip for each in found)


def test_karnataka_has_no_degenerate_covariate(real_villages):
    design = np.concatenate([design_matrix(village) for village in real_villages])
    takes = np.concatenate([village.outcome() for village in real_villages])
    cautious = standardise_for_prior(design, takes, np.ones(len(takes), bool))
    assert all(map(np.array_equal, cautious, standardise(design)))


def test_redundant_and_sparse_columns_are_told_from_the_rest():
    rows = np.arange(1000)
    takes, age = rows % 2 == 0, 20 + rows % 47
    columns = {
        "intercept": np.ones(1000),
        "age": age,
        "year": np.full(1000, 2018),
        "born": 2018 - age,
        "twenty": rows < 20,
        "all but twenty": (rows < 100) | (rows >= 120),
        "twenty-one": (rows >= 200) & (rows < 221),
        "sixty takers": takes & (rows >= 880),
        "half the takers": takes & (rows < 500),
    }
    found = find_degenerate(np.column_stack(list(columns.values())), takes)
    names = np.array(list(columns))
    assert list(names[found.redundant]) == ["year", "born"]
    assert list(names[found.sparse]) == ["twenty", "all but twenty", "sixty takers"]


def test_only_households_with_a_known_outcome_count_and_the_index_is_kept():
    rows = np.arange(400)
    known = rows < 300
    design = np.column_stack([np.ones(400), rows % 7, ~known, rows < 3])
    standard = standardise_for_prior(design, rows % 2 == 0, known)
    assert standard.design == pytest.approx(design @ standard.back)
    assert not standard.back[2].any()
    assert standard.back[3, 2] == pytest.approx(1)  # So the prior is of the indicator's own effect.


def test_an_indicator_of_a_few_takers_gets_no_wild_coefficient(small_villages, capsys):
    def with_indicator(village):
        first_taker = np.arange(village.size) == village.outcome().argmax()
        return replace(village, covariates={"rare": first_taker * (village.name in "12") * 1.0})

    villages = list(map(with_indicator, small_villages))
    row = mfdiffusion.estimate(villages, **LIKELIHOOD).logit.set_index("term").loc["rare"]
    # The likelihood only rises with it, so the posterior is at most the prior's upper half.
    assert 0 < row["estimate"] < 4 and row["se"] < 4
    assert "a narrower prior keeps it near 0: rare." in capsys.readouterr().err


def test_every_covariate_with_a_slope_of_either_sign_has_its_range_checked():
    village = replace(village_with(AGES), covariates=dict.fromkeys(["up", "held", "down"], AGES))
    logit = pd.DataFrame({"estimate": [1, 0.01, 0, -0.01]})
    fitted = MomentsFit(
        villages=[village],
        options=SimulationOptions(1),
        seed=0,
        estimates=None,
        logit=logit,
        logit_note="",
        draws=None,
        search=None,
    )
    assert fitted.effective_terms == ["up", "down"]
