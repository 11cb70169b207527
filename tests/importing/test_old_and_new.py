"""Covariates and ids mean the same after an import, and in a new survey as in the fitted one."""

import json

import numpy as np
import pandas as pd
import pytest
from support.surveys import imported, ring_survey

import mfdiffusion
from mfdiffusion import InputError
from mfdiffusion.importing.formats.sheet import sheet_from_frame
from mfdiffusion.importing.survey.recoding import coding_of, recode, with_placebo
from mfdiffusion.importing.survey.seed_list import COLUMNS, read_seed_list

SURVEY = ring_survey(6, ["North"])


@pytest.fixture
def villages(tmp_path):
    def with_covariate(values, labels=None):
        survey = SURVEY.assign(x=np.resize(values, 6).tolist())
        if labels:
            survey.to_stata(tmp_path / "s.dta", value_labels={"x": labels})
            survey = tmp_path / "s.dta"
        return mfdiffusion.villages_from_frames(**imported(survey, covariates="x"))

    return with_covariate


def as_fitted(new, old):
    """The first two households' terms, and the notes."""
    (village,), notes = recode(new, coding_of(old))
    return {term: list(values[:2]) for term, values in village.covariates.items()}, notes


def test_two_labels_with_their_codes_swapped(villages):
    old = villages([1, 1, 2], {1: "labour", 2: "trade"})
    new = villages([1, 2], {1: "trade", 2: "labour"})
    assert as_fitted(new, old) == ({"x = trade": [1, 0]}, [])


def test_new_villages_may_lack_a_labelled_level(villages):
    labels = {1: "farm", 2: "no work", 3: "trade"}
    found = as_fitted(villages([2, 3], labels), villages([1, 1, 1, 2, 3], labels))
    assert found == ({"x = no work": [1, 0], "x = trade": [0, 1]}, [])


def test_a_level_called_no_is_a_level_like_any_other(villages):
    old = villages(["own", "own", "own", "no", "shared"])
    assert as_fitted(villages(["shared", "own"]), old) == (
        {"x = no": [0, 0], "x = shared": [1, 0]},
        [],
    )
    assert as_fitted(villages(["no"]), old) == ({"x = no": [1, 1], "x = shared": [0, 0]}, [])


def test_levels_as_an_earlier_release_wrote_them(villages):
    old = villages(["level no", "level no", "level own"])
    assert as_fitted(villages(["own", "no"]), old) == ({"x = level own": [1, 0]}, [])


def test_a_fit_on_bare_codes_takes_labelled_ones_aloud(villages):
    terms, (note,) = as_fitted(villages([2, 1], {1: "labour", 2: "trade"}), villages([1, 2]))
    assert terms == {"x": [2, 1]}
    assert "Check that they meant the same there" in note


def test_numbers_are_not_taken_for_a_fits_levels(villages):
    with pytest.raises(InputError, match="x is numbers, but was a category in the fit"):
        as_fitted(villages([1, 2]), villages(["labour", "trade"]))


def test_what_is_filled_in_is_returned_and_not_printed(villages, capsys):
    new, old = villages([np.nan, 80]), villages([20, 40])
    capsys.readouterr()
    terms, (note,) = as_fitted(new, old)
    assert terms == {"x": [30, 80]} and "the fit's mean, 30" in note
    assert not capsys.readouterr().err
    assert any("its mean, 80" in note for note in new[0].source.notes)
    assert not any("its mean" in note for note in new[0].source.reading_notes)


def test_a_labelled_column_of_0_and_1_can_be_the_placebo(villages):
    (village,), name = with_placebo(villages([0, 1, 1], {0: "thatch", 1: "tile"}), "x")
    assert list(village.outcome(name)) == [0, 1, 1] * 2


def test_imported_types_are_not_guessed_again(tmp_path):
    survey = ring_survey(24, ["North"])
    survey = survey.assign(
        index=survey["id"],
        loan=survey["id"].where(survey["id"] < 5) * 2.5,
        ward=pd.Categorical(survey["id"] % 3),
        remarks=np.where(survey["id"] % 3, "=none", "'=some"),
    )
    tables = imported(survey, out=tmp_path, covariates=["index", "loan", "ward", "remarks"])
    terms = ["index", "loan", "loan is missing", "remarks = '=some", "ward = 1", "ward = 2"]
    for (village,) in (
        mfdiffusion.read_villages(tmp_path),
        mfdiffusion.villages_from_frames(**tables),
    ):
        assert list(village.covariates) == terms
    assert str(tmp_path / "columns.json") in mfdiffusion.read_villages(tmp_path)[0].source.files
    assert ",=" not in (tmp_path / "households.csv").read_text()

    (tmp_path / "columns.json").write_text(json.dumps({"of": "the user"}))
    assert "index" not in mfdiffusion.read_villages(tmp_path)[0].covariates


def test_a_column_that_is_changed_after_the_import_is_read_as_it_is():
    tables = imported(
        SURVEY.assign(age=[20, 60] * 3, work=["a", "b"] * 3), covariates=["age", "work"]
    )
    tables["households"]["age"] = ["young", "old"] * 3
    tables["households"]["work"] = [0, 1] * 3
    (village,) = mfdiffusion.villages_from_frames(**tables)
    assert list(village.covariates) == ["age = young", "work"]


def test_a_counter_is_left_out_in_any_order_of_rows():
    tables = imported(ring_survey())
    counted = tables["households"].assign(serial=np.arange(1, 25))
    for households in (counted, counted.sample(frac=1, random_state=0)):
        assert not mfdiffusion.villages_from_frames(**tables | {"households": households})[
            0
        ].covariates


def test_an_unexplained_code_in_a_covariate_is_pointed_out(villages, capsys):
    villages([20, 30, -999])
    assert "x is -999 or the like in 2 rows" in capsys.readouterr().err


def seeds_of(villages, **columns):
    sheet = sheet_from_frame(pd.DataFrame({"village": "North", **columns}), "seeds", COLUMNS)
    rows, notes = read_seed_list(sheet, villages, villages)
    return list(villages[0].households[rows["North"]]), " ".join(notes)


def test_an_id_that_begins_with_a_plus_can_be_a_seed(tmp_path):
    imported(
        SURVEY.assign(**{n: "+00-" + SURVEY[n].astype(str) for n in ("id", "friend1")}),
        out=tmp_path,
    )
    assert seeds_of(mfdiffusion.read_villages(tmp_path), household=["+00-4", "'+00-5"])[0] == [
        "+00-4",
        "+00-5",
    ]
    (tmp_path / "columns.json").unlink()  # As an earlier release left the tables.
    assert seeds_of(mfdiffusion.read_villages(tmp_path), household=["+00-4"])[0] == ["'+00-4"]


def test_a_list_of_everyone_with_a_flag_tells_only_the_flagged(villages):
    old, flag = villages([1, 2]), [0, 1, 0, 0, 1, 0]
    assert seeds_of(old, household=SURVEY["id"], pick=flag)[0] == ["2", "5"]
    assert seeds_of(old, household=[1, 2], chosen=["no", "yes"])[0] == ["2"]
    assert seeds_of(old, household=[1, 2], chosen=[1, 1])[0] == ["1", "2"]
    for marks in ([0, 0], ["x", None]):
        with pytest.raises(InputError, match="chosen seems to say which rows are the seeds"):
            seeds_of(old, household=[1, 2], chosen=marks)
    seeds, notes = seeds_of(old, household=[1, 2], female=[0, 1])
    assert seeds == ["1", "2"] and "whatever its female" in notes
    with pytest.raises(InputError, match="any of pick, female may say"):
        seeds_of(old, household=SURVEY["id"], pick=flag, female=flag[::-1])
