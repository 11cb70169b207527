"""The welfare file goes through the same readers as own tables."""

import numpy as np
import pandas as pd
import pytest

import mfdiffusion
from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.studies.welfare.bednets import ColumnNames, read_experiment
from mfdiffusion.studies.welfare.synthetic import synthetic_experiment

NAMES = ColumnNames()
FRAME = synthetic_experiment(0, 6, 60)[NAMES.keys]


def read_stata(folder, labels, **columns):
    FRAME.assign(**columns).to_stata(folder / "nets.dta", value_labels=labels)
    return read_experiment(RawFile(folder / "nets.dta"), NAMES)


def test_value_labels_are_followed(tmp_path):
    data = read_stata(
        tmp_path,
        {"purchasednet": {0: "Yes", 1: "No"}, "bg_children": {-99: "Refused"}},
        purchasednet=1 - FRAME["purchasednet"],
        bg_children=FRAME["bg_children"].mask(FRAME.index == 0, -99),
    )
    assert data.incomplete == 1
    assert list(data.purchased) == list(FRAME["purchasednet"][1:])


def test_a_labelled_category_is_no_slope(tmp_path):
    with pytest.raises(mfdiffusion.InputError, match="bg_children is a category"):
        read_stata(tmp_path, {"bg_children": dict(enumerate("ABC"))}, bg_children=FRAME.index % 3)


def test_spaces_separate_and_ditto_marks_are_refused(tmp_path):
    file = tmp_path / "nets.csv"
    FRAME.to_csv(file, sep=" ", index=False)
    assert list(read_experiment(RawFile(file), NAMES).price) == list(FRAME["price"])
    remarks = np.where(FRAME.index.isin([2, 8]), "ditto", "")
    file.write_text(FRAME.assign(remark=remarks).to_csv(index=False).replace("ditto", '"'))
    with pytest.raises(mfdiffusion.InputError, match="line 4: one value swallows"):
        read_experiment(RawFile(file), NAMES)


@pytest.mark.parametrize("name", ["wealth", "constant", "village"])
def test_a_control_may_be_named_like_one_of_our_terms(name):
    def bounds(control):
        return mfdiffusion.analyse_welfare(
            FRAME.rename(columns={"bg_children": control}),
            **{"purchased": NAMES.purchased, "wealth": NAMES.wealth, "village": NAMES.village},
            **{"price_before": 250, "price_after": 50, "wealth_limit": 8000},
            controls=control,
        ).bounds

    pd.testing.assert_frame_equal(bounds(name), bounds("children"))
