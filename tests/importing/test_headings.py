"""Nothing that the user typed is dropped: repeated flags, lists, patterns and whole headings."""

import pandas as pd
import pytest
from support.surveys import imported, links_of, ring_links, ring_survey, values_of

import mfdiffusion
from mfdiffusion import ConfigError, InputError
from mfdiffusion.cli.options import make_parser
from mfdiffusion.importing.formats.headings import matching, split_list

SURVEY = ring_survey()
QUESTION = "Last month, whom did you ask [or tell]?"


def parsed(words):
    return make_parser().parse_args(words)


def test_flags_of_columns_add_up_and_others_keep_the_last_with_a_note(capsys):
    flags = parsed(
        [
            "estimate",
            "f",
            "--out",
            "o",
            "--covariates",
            "a,b",
            "--covariates",
            "c",
            "--seed",
            "1",
            "--seed",
            "2",
        ]
    )
    assert (flags.covariates, flags.seed) == (["a", "b", "c"], 2)
    assert capsys.readouterr().err.count("--seed is repeated, but takes one value: 2 is used") == 1
    flags = parsed(
        [
            "import",
            "s",
            "--out",
            "o",
            "--household",
            "a",
            "--household",
            "b",
            "--village",
            "c,d",
            "--village",
            "e",
        ]
    )
    assert (flags.household, flags.village) == (["a", "b"], ["c,d", "e"])
    assert parsed(["estimate", "f", "--out", "o", "--covariates", ""]).covariates == []
    assert parsed(["estimate", "f", "--out", "o"]).covariates is None
    parsed(["compare", "--reference", "other"])  # It has a default, which nobody typed.
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("pattern", "keys", "expected"),
    [
        ("Who?", ["who?", "whom"], ["who?"]),
        ("f[*]/id", ["f[1]/id", "f[12]/id", "f1/id"], ["f[1]/id", "f[12]/id"]),
        ("f[1-2]", ["f1", "f2", "f3"], ["f1", "f2"]),
        ("Who? [*]", ["who?_[a]", "who?_[b]", "who?"], ["who?_[a]", "who?_[b]"]),
    ],
)
def test_what_a_heading_has_is_text(pattern, keys, expected):
    assert matching(keys, pattern) == expected


def test_only_the_header_tells_a_list_from_a_heading():
    keys = ["a", "b", "a,_b", "c,_d,_e1", "c,_d,_e2"]
    assert split_list("b,a, b,c, d, e*,a", keys) == ["b", "a, b", "c, d, e*", "a"]
    assert split_list("a*,b*", keys) == ["a*", "b*"]


@pytest.mark.parametrize(
    "options",
    [{"nominations": QUESTION}, {"nominations": (), "layer_columns": f"talk={QUESTION}"}],
)
def test_a_question_serves_as_a_heading(options):
    survey = SURVEY.rename(columns={"friend1": QUESTION, "id": "Name, or number"})
    survey = survey.assign(**{"Age, in years": [99, 30, 40] * 8, "rooms": [1, 2] * 12})
    tables = imported(
        survey,
        household="Name, or number",
        covariates="rooms,Age, in years",
        unknown=["Age", "in years=99"],
        **options,
    )
    assert links_of(tables) == ring_links()
    assert values_of(tables, "age,_in_years")[:2] == [None, 30]
    villages = mfdiffusion.villages_from_frames(**tables, covariates=["Age", "in years"])
    assert "age,_in_years" in villages[0].covariates and "rooms" not in villages[0].covariates


@pytest.mark.parametrize(
    ("heading", "options"),
    [
        ("Whom, then? (choice={})", {"tick_boxes": "Whom, then?*"}),
        ("Whom? (choice='{}')", {"tick_boxes": "*(choice=*)"}),
        ("Whom? (choice={})", {"nominations": "Whom*"}),
        ("Whom? (choice={})", {"nominations": (), "layer_columns": "kin=Whom? (choice=*)"}),
        ("Whom? [{}]", {"tick_boxes": "Whom? [*]"}),
        ("knows_{}_well", {"tick_boxes": "knows_*_well"}),
    ],
)
def test_the_id_in_the_heading_of_a_tick_box(heading, options):
    boxes = {heading.format(number): SURVEY["friend1"] == number for number in range(1, 13)}
    assert links_of(imported(SURVEY.assign(**boxes), **options)) == ring_links()


def in_parts(ids):
    return (ids - 1) // 4 + 1, (ids - 1) % 4 + 1


OWN, NAMED = in_parts(SURVEY["id"]), in_parts(SURVEY["friend1"])
KEYED = pd.DataFrame({"state": SURVEY["village"], "village": 1, "yard": OWN[0], "door": OWN[1]})
CELLS = [f"0{yard}-{door}" for yard, door in zip(*NAMED, strict=True)]


@pytest.mark.parametrize(
    ("columns", "options"),
    [
        ({"friend": [f"{cell} 9-9" for cell in CELLS]}, {}),
        ({"friend_door": NAMED[1], "friend_yard": NAMED[0]}, {}),
        (
            {},
            {"edges": KEYED.assign(a=NAMED[0], b=NAMED[1]), "source": "yard,door", "target": "a,b"},
        ),
        (
            {},
            {"edges": KEYED.assign(village="01", to=CELLS), "source": "yard,door", "target": "to"},
        ),
    ],
)
def test_ids_of_several_columns(columns, options):
    keys = {"village": ["state", "village"], "household": "yard,door"}
    tables = imported(KEYED.assign(**columns), direction="to-named", **keys, **options)
    rows = zip(KEYED["state"], *OWN, *NAMED, strict=True)
    expected = [[f"{state} 1", f"{a} {b}", f"{c} {d}"] for state, a, b, c, d in rows]
    assert sorted(tables["edges"].values.tolist()) == sorted(expected)


def test_keys_that_cannot_be_read_are_refused():
    with pytest.raises(InputError, match="give the same id once they are joined"):
        imported(SURVEY.assign(a=["x y", "x"] * 12, b=["z", "y z"] * 12), village="a,b")
    with pytest.raises(InputError, match="--source names 2 columns"):
        imported(SURVEY, edges=SURVEY, source=["id", "joined"], target="friend1")
    with pytest.raises(ConfigError, match="--household"):
        imported(SURVEY, household="")


def test_a_village_may_be_called_na(capsys):
    tables = imported(ring_survey(villages=["NA", "Nan"]))
    (first, second) = mfdiffusion.villages_from_frames(**tables)
    assert (first.name, second.name, len(first.links)) == ("NA", "Nan", 12)
    assert "'NA' in 12 rows: read as a name" in capsys.readouterr().err
    for villages in (["A"] * 12 + ["."] * 12, ["A"] * 12 + ["B"] * 11 + ["NA"]):
        with pytest.raises(InputError, match="village is missing"):
            imported(SURVEY.assign(village=villages))
