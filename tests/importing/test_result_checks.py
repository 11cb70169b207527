"""A result that looks wrong stops the import, with the option that overrides the stop."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.surveys import imported, ring_survey

import mfdiffusion
from mfdiffusion import InputError
from mfdiffusion.cli.options import make_parser
from mfdiffusion.importing.survey.checks import CHECKS

SMALL, LARGE = ring_survey(), ring_survey(110)
MANY = ring_survey(110, list("ABCD"))
DATED = {"adoption_period": "joined"}
EVERYONE = " ".join(map(str, range(1, 13)))
WRONG = {
    "other ids": ("unmatched", SMALL.assign(friend2=100, friend3=200), {}, "48 of 72 nominations"),
    "other ids in a column": (
        "unmatched",
        LARGE.assign(friend2=LARGE["friend1"], friend3=LARGE["id"] + 500),
        {},
        "220 of the 220 nominations in friend3",
    ),
    "other ids in a village": (
        "unmatched",
        MANY.assign(friend1=MANY["friend1"] + 500 * (MANY["village"] == "C")),
        {},
        "in village 'C'",
    ),
    "a code as an id": (
        "hub",
        LARGE.assign(friend2=np.where((LARGE.index % 8 < 2) & (LARGE.index < 110), 99, 0)),
        {},
        "household '99' has 29 of the 137 links of village 'North'",
    ),
    "a rarer code in every village": (
        "hub",
        MANY.assign(friend2=np.where(MANY["id"] % 12 == 0, 99, 0)),
        {},
        "household '99' has by far the most links in 4 villages",
    ),
    "everyone's friend": ("hub", SMALL.assign(friend2=1), {}, "household '1' has 11 of the 21"),
    "a column of counts": (
        "hub",
        LARGE.assign(friend_count=LARGE["id"] % 9 + 1),
        {},
        "in friend_count go to only 18 households",
    ),
    "all pairs": ("dense", SMALL.assign(friend1=EVERYONE), {}, "66 of 66 pairs are linked"),
    "a code as a date": (
        "gap",
        SMALL.assign(joined=SMALL["joined"].mask(SMALL.index == 0, 99)),
        DATED | {"periods": 3},
        "the 95 periods before '99'",
    ),
    "years of two digits": ("gap", SMALL.assign(joined=SMALL["joined"] + 17), DATED, "--start"),
    "a later village": (
        "starts",
        LARGE.assign(joined=LARGE["joined"] + np.where(LARGE["village"] == "South", 2016, 2014)),
        DATED,
        "none of the 55 adoptions in village 'South' is before '2017'",
    ),
}


@pytest.mark.parametrize("case", WRONG)
def test_a_stop_names_its_cause_and_can_be_overridden(tmp_path, capsys, case):
    check, survey, options, finding = WRONG[case]
    with pytest.raises(InputError, match=f"{finding}.*--allow {check}"):
        imported(survey, out=tmp_path / "out", **options)
    assert not (tmp_path / "out").exists()
    with pytest.raises(InputError, match=f"--allow {check}"):
        imported(survey, allow=set(CHECKS) - {check}, **options)
    assert len(imported(survey, allow=check, **options)["households"]) == len(survey)
    assert f"This passes with --allow {check}" in capsys.readouterr().err


@pytest.mark.parametrize("seed", range(10))
def test_random_samples_of_villages_pass(seed):
    """Half of each village is surveyed, some households are popular, and takers come at random."""
    rng, rows = np.random.default_rng(seed), []
    for village, size in enumerate(rng.integers(20, 200, 8)):
        popularity = rng.lognormal(0, 0.6, size)
        for household in rng.choice(size, size // 2 + 1, replace=False) + 1:
            friends = rng.choice(size, 4, p=popularity / popularity.sum()) + 1
            rows.append((village, household, list(friends), rng.integers(0, 8)))
    survey = pd.DataFrame(rows, columns=["village", "id", "friends", "joined"])
    assert len(imported(survey, **DATED)["villages"]) == 8


def test_tables_of_ones_own_get_a_note_and_no_stop(capsys):
    graphs = {"full": nx.complete_graph(12), "star": nx.star_graph(30)}
    assert len(mfdiffusion.villages_from_graphs(graphs, 3)) == 2
    notes = capsys.readouterr().err
    assert (
        "village 'full' is nearly complete" in notes and "household '0' has 30 of the 30" in notes
    )


def test_households_without_a_link_are_counted(capsys):
    imported(SMALL.assign(friend1=SMALL["friend1"].mask(SMALL["id"] < 4)))
    assert "no link is found for 4 of the 24 households" in capsys.readouterr().err


def test_the_help_names_every_check(capsys):
    with pytest.raises(SystemExit):
        make_parser().parse_args(["import", "--help"])
    assert ", ".join(CHECKS) in " ".join(capsys.readouterr().out.split())


@pytest.mark.slow
def test_karnataka_passes_as_a_users_survey(real_villages):
    people = [pd.DataFrame({"village": v.name, "id": v.households}) for v in real_villages]
    links = {
        v.name: pd.DataFrame(v.households[v.links.pairs], columns=["ego", "alter"])
        for v in real_villages
    }
    tables = imported(pd.concat(people), edges=links)
    assert len(tables["edges"]) == sum(len(village.links) for village in real_villages)
