"""A row for each member of a household, or for each wave."""

import pandas as pd
import pytest
from support.surveys import imported, values_of

from mfdiffusion import ConfigError, InputError

MEMBERS = pd.DataFrame(
    [
        (1, 2, 0, 0, 0, None, 0, 0),
        (2, 3, None, None, None, 30, 3, 1),
        (1, 3, 1, 0, 0, 40, 4, 1),
        (3, 3, 0, 0, None, 50, 0, 0),
        (1, 2, 1, 1, 0, 41, 2, None),
        (2, None, 1, 0, None, 30, None, 0),
    ],
    columns=["id", "friend", "took", "told", "knew", "age", "joined", "asked"],
).assign(village="V")


def panel(answers, waves=(1, 2, 3)):
    """All name household 1. `answers` has a letter a wave: 0, 1, ? for blank or - for no row."""
    rows = [
        ("V", number, wave, {"0": 0, "1": 1}.get(answer), 1, 20 + at)
        for number, row in enumerate(answers, 1)
        for at, (wave, answer) in enumerate(zip(waves, row, strict=True))
        if answer != "-"
    ]
    return pd.DataFrame(rows[::-1], columns=["village", "id", "round", "took", "friend", "age"])


def by_id(tables, name):
    pairs = sorted(zip(tables["households"]["household"], values_of(tables, name), strict=True))
    return [value for _, value in pairs]


def test_members_are_joined_and_their_conflicts_are_told(capsys):
    roles = {"adopted": "took", "leader": "told", "heard": "knew", "surveyed": "asked"}
    links = {"direction": "to-named", "weight_from": "repeats"}
    tables = imported(
        MEMBERS, members=True, adoption_period="joined", covariates="age", **roles, **links
    )
    expected = {"adopted": [1, 1, 0], "adoption_period": [2, 3, None], "leader": [1, 0, 0]}
    expected |= {"heard": [0, None, None], "surveyed": [1, 1, 0], "age": [40, 30, 50]}
    assert {name: by_id(tables, name) for name in expected} == expected
    assert tables["edges"].values[:, 1:].tolist() == [["1", "2", 2], ["1", "3", 1], ["2", "3", 1]]
    notes = capsys.readouterr().err
    assert "6 rows are joined into 3 households" in notes
    assert "took differs between the rows of 1 household: it is 1 if it is in any row" in notes
    assert "joined differs between the rows of 1 household: the earliest date is kept" in notes
    assert "age differs between the rows of 1 household: the first row that has" in notes


def test_a_member_who_took_up_without_a_date_outweighs_one_who_never_did():
    survey = MEMBERS.assign(joined=[0, 3, None, 0, None, None])
    tables = imported(survey, members=True, adopted="took", adoption_period="joined")
    assert (by_id(tables, "adopted"), by_id(tables, "adoption_period")) == (
        [1, 1, 0],
        [None, 3, None],
    )


def test_a_refusal_names_the_flags_and_the_faulty_row():
    with pytest.raises(InputError, match=r"row 3: id '1' is repeated.*--members.*--wave"):
        imported(MEMBERS)
    with pytest.raises(InputError, match="row 6: took is '7'"):
        imported(MEMBERS.assign(took=[0] * 5 + [7]), members=True, adopted="took")


@pytest.mark.parametrize(
    ("waves", "options"),
    [
        ((1, 2, 3), {}),
        ((0, 1, 2), {}),
        ((2019, 2020, 2021), {}),
        ((2016, 2018, 2020), {"period_length": "2 years"}),
        (("2021-11", "2021-12", "2022-01"), {}),
        (("Wave 1", "Wave 2", "Wave 3"), {}),
    ],
)
def test_an_adoption_is_dated_by_its_first_wave(waves, options, capsys):
    survey = panel(["011", "000", "100", "0?1", "00-", "-?0"], waves)
    roles = {"wave": "round", "adopted": "took", "covariates": "age", "periods": None}
    tables = imported(survey, **roles, **options)
    assert by_id(tables, "adopted") == [1, 0, 1, 1, None, 0]
    assert by_id(tables, "adoption_period") == [2, None, 1, 3, None, None]
    assert by_id(tables, "age") == [20] * 5 + [21]
    assert list(tables["villages"]["periods"]) == [3]
    notes = capsys.readouterr().err
    assert "goes back from 1 to 0 in 1 household" in notes
    assert "not known just before its first 1 in 1 household" in notes
    assert "no answer in the last wave, in 1 household" in notes


def test_the_periods_may_end_before_the_waves_or_after_them():
    for periods, adopted in ((2, [1, 0, 0]), (5, [1, 1, 0])):
        tables = imported(
            panel(["011", "001", "000"]), wave="round", adopted="took", periods=periods
        )
        assert by_id(tables, "adopted") == adopted


def test_members_within_waves():
    survey = pd.concat([panel(["001", "000"]), panel(["011", "000"])])
    with pytest.raises(InputError, match=r"repeated within round.*also pass --members"):
        imported(survey, wave="round", adopted="took")
    tables = imported(survey, wave="round", adopted="took", members=True)
    assert by_id(tables, "adoption_period") == [2, None]


def test_waves_without_an_order_are_refused():
    with pytest.raises(
        InputError, match=r"round is 'end'\. A wave must be a whole number or a date"
    ):
        imported(panel(["01", "00"], ["base", "end"]), wave="round")
    with pytest.raises(ConfigError, match="is the wave"):
        imported(panel(["011", "000"]), wave="round", household="id,round")
