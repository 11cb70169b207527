"""Dates of adoption become the right periods, and an unknown one is never read as never."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
from support.surveys import imported, ring_survey, values_of

from mfdiffusion import InputError
from mfdiffusion.cli.main import main

SURVEY = ring_survey(4, ["North"])


def periods_of(dates, survey=SURVEY, **options):
    tables = imported(survey.assign(joined=dates), adoption_period="joined", **options)
    return values_of(tables, "adoption_period"), list(tables["villages"]["periods"])


def outcomes_of(survey, **options):
    return values_of(imported(survey, adoption_period="joined", **options), "adopted")


@pytest.mark.parametrize(
    ("dates", "options"),
    [
        ([202111, 202112, 202202], {}),
        (["2021-11", "2021/12", "2022m2"], {}),
        (["Nov 2021", "December 2021", "02/2022"], {}),
        (["2021q3", "Q4 2021", "2022-Q2"], {}),
        (["2021-11-30", "01dec2021", "Feb 28, 2022"], {"period_length": "month"}),
        (["30/11/2021", "01/12/2021", "02/02/2022"], {"period_length": "month"}),
        (["11/30/2021", "12/01/2021", "02/02/2022"], {"period_length": "month"}),
        ([20211227, 20220103, 20220123], {"period_length": "week"}),
        (["2020-12-31 23:59:00", "2021-01-01T08:00", "2023-06-01"], {"period_length": "year"}),
        (["2021-02", "2021-06", "2022-05"], {"period_length": "4 months", "start": "2021-02"}),
        (["Nov-21", "Dec-21", "Feb-22"], {"date_format": "%b-%y"}),
        (pd.to_datetime(["2021-03-31", "2021-04-01", "2021-12-31"]), {"period_length": "quarter"}),
    ],
)
def test_each_form_of_date(dates, options):
    assert periods_of([*dates, None], **options) == ([1, 2, 4, None], [4])


@pytest.mark.parametrize(
    ("unit", "dates", "length"),
    [
        ("ty", ["2018", "2019", "2021"], None),
        ("th", ["2018-07", "2019-01", "2020-01"], None),
        ("tq", ["2018-10", "2019-01", "2019-07"], None),
        ("tm", ["2018-12", "2019-01", "2019-03"], None),
        ("tw", ["2019-01-01", "2019-01-08", "2019-01-22"], "week"),
        ("td", ["2018-12-31", "2019-01-01", "2019-03-31"], "month"),
        ("tc", ["2018-12-31", "2019-01-01", "2019-03-31"], "month"),
    ],
)
def test_each_of_statas_dates(tmp_path, unit, dates, length):
    survey = SURVEY.assign(joined=pd.to_datetime([*dates, None]))
    survey.to_stata(tmp_path / "s.dta", convert_dates={"joined": unit})
    tables = imported(tmp_path / "s.dta", adoption_period="joined", period_length=length)
    assert values_of(tables, "adoption_period") == [1, 2, 4, None]


def test_spss_dates(tmp_path):
    survey = SURVEY.assign(joined=pd.to_datetime(["2018-12-31", "2019-01-01", "2019-03-31", None]))
    pyreadstat.write_sav(survey, tmp_path / "s.sav")
    tables = imported(tmp_path / "s.sav", adoption_period="joined", period_length="month")
    assert values_of(tables, "adoption_period") == [1, 2, 4, None]


@pytest.mark.parametrize(
    ("dates", "options", "message"),
    [
        (["2021-03-15"] * 4, {}, "holds days.*--period-length"),
        (["01/02/2021", "03/02/2021"] * 2, {"period_length": "month"}, "--date-format"),
        ([2018, 2019] * 2, {"period_length": "month"}, "cannot be put into periods of one month"),
        ([1, 2] * 2, {"period_length": "month"}, "holds no dates"),
        ([2018, 2019, 2019, 99], {}, "row 4: joined is '99', among dates"),
        ([2018, 2019, 2019, -98], {}, "row 4: joined is '-98'.*--never or --unknown"),
        ([2021.1, 2021.11] * 2, {}, "not a whole period or a date"),
        ([2018, 2019] * 2, {"start": 2019}, "row 1: joined is '2018', before the start"),
        ([2018, 2019] * 2, {"start": 1}, "--start must be a date"),
    ],
)
def test_dates_that_could_be_misread_are_refused(dates, options, message):
    with pytest.raises(InputError, match=message):
        periods_of(dates, **options)


def test_a_last_date_ends_the_periods():
    dates = ["2021-11", "2021-12", "2022-02", None]
    assert periods_of(dates, periods=2021) == ([1, 2, None, None], [2])
    assert periods_of(dates, periods="2022-03") == ([1, 2, 4, None], [5])


def test_each_village_may_have_its_own_start():
    survey = ring_survey(2).assign(entered=[2015, None, 2018, 2018])
    dates = [2015, 2016, 2019, 2020]
    assert periods_of(dates, survey, start="entered") == ([1, 2, 2, 3], [6, 3])
    assert periods_of(dates, survey, start="earliest", periods=4) == ([1, 2, 1, 2], [4, 4])
    with pytest.raises(InputError, match="entered differs within village 'North'"):
        periods_of(dates, survey.assign(entered=dates), start="entered")


def test_codes_add_up_and_may_be_negative(tmp_path):
    ring_survey(6, ["A"]).assign(joined=[1, -99, -88, 98, -1, -2]).to_csv(tmp_path / "s.csv")
    flags = "--household id --nominations friend1 --adoption-period joined"
    codes = "--never -99,-88 --never 98 --unknown -1,-2"
    assert main(f"import {tmp_path}/s.csv --out {tmp_path}/out {flags} {codes}".split()) == 0
    found = pd.read_csv(tmp_path / "out/households.csv")["adopted"]
    assert list(found.fillna(-1)) == [1, 0, 0, 0, -1, -1]


def test_a_date_that_is_not_known_is_not_never(tmp_path):
    survey = SURVEY.assign(joined=[1, 2, -98, np.nan])
    survey.to_stata(tmp_path / "s.dta", value_labels={"joined": {-98: "Don't know"}})
    pyreadstat.write_sav(survey, tmp_path / "s.sav", missing_ranges={"joined": [-98]})
    tagged = SURVEY.assign(joined=[1.0, 2.0, "d", np.nan])
    pyreadstat.write_dta(tagged, tmp_path / "tagged.dta", missing_user_values={"joined": ["d"]})
    worded = SURVEY.assign(joined=[1, 2, "Don't know", ""])
    for each in (tmp_path / "s.dta", tmp_path / "s.sav", tmp_path / "tagged.dta", worded):
        assert outcomes_of(each) == [1, 1, None, 0]
    known = survey.assign(member=[1, 1, 1, 0])
    assert outcomes_of(known, adopted="member", unknown=-98) == [1, 1, 1, 0]


def test_beside_a_code_for_never_a_blank_is_unknown(tmp_path):
    survey = SURVEY.assign(joined=[1, 2, 9, np.nan])
    survey.to_stata(tmp_path / "s.dta", value_labels={"joined": {9: "Never joined"}})
    assert outcomes_of(tmp_path / "s.dta") == outcomes_of(survey, never=9) == [1, 1, 0, None]
    assert outcomes_of(survey, never=[9, "blank"]) == [1, 1, 0, 0]


def test_encoded_dates_go_by_their_labels(tmp_path):
    joined = pd.Categorical(["Dec 2021", "Nov 2021", "Feb 2022", "2"])
    SURVEY.assign(joined=joined).to_stata(tmp_path / "s.dta")
    tables = imported(tmp_path / "s.dta", adoption_period="joined", never=2)
    assert values_of(tables, "adoption_period") == [2, 1, 4, None]
