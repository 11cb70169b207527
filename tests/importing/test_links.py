"""Who names whom: ids in any spelling, cells that are no ids, and tables of links."""

from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.surveys import SIZE, imported, links_of, ring_links, ring_survey, values_of
from support.table_files import write_workbook

import mfdiffusion
from mfdiffusion import ConfigError, InputError

SURVEY, RING = ring_survey(), ring_links()
LIST = SURVEY[["village", "id", "friend1"]].set_axis(["village", "source", "target"], axis=1)
NORTH = SURVEY[:SIZE]


def padded(column):
    return column.map("{:03}".format)


def test_an_id_without_its_zeros_is_found_at_both_ends(capsys):
    survey = SURVEY.assign(id=padded(SURVEY["id"]))
    for options in ({}, {"edges": LIST}):
        tables = imported(survey, **options)
        assert links_of(tables) == RING
        assert set(tables["edges"]["source"]) <= set(survey["id"])
    assert "spelled another way: '1' as '001'" in capsys.readouterr().err
    assert links_of(imported(SURVEY, edges=LIST.assign(source=padded(LIST["source"])))) == RING


def test_two_ids_that_differ_only_in_zeros_stay_two():
    survey = pd.DataFrame({"village": "A", "id": ["7", "007", "8", "9"]})
    edges = imported(survey.assign(friend1=["8", "9", "07", "08"]))["edges"]
    assert edges[["source", "target"]].values.tolist() == [["7", "8"], ["007", "9"], ["8", "9"]]


@pytest.mark.parametrize(
    "cell", ["{} 99", "{};{}", "{}, -99, 0", "[{}, {}]", "c({}, NA)", "('{}',)", "{}|Don't know"]
)
def test_a_cell_of_several_ids_gives_each(cell):
    friends = SURVEY["friend1"].map(lambda friend: cell.format(friend, friend))
    assert links_of(imported(SURVEY.assign(friend1=friends))) == RING


def test_a_separator_of_thousands_does_not_part_an_id():
    survey = SURVEY.assign(
        id=SURVEY["id"] + 1000, friend1=(SURVEY["friend1"] + 1000).map("{:,}".format)
    )
    assert {(v, a - 1000, b - 1000) for v, a, b in links_of(imported(survey))} == RING


def test_a_remark_stops_at_either_end_of_a_listed_link():
    for end in ("source", "target"):
        links = LIST.assign(**{end: ["near 7", *LIST[end][1:]]})
        with pytest.raises(InputError, match="'near 7' in row 1 of edges"):
            imported(SURVEY, edges=links)


def test_lists_in_a_data_frame_give_each_id():
    assert links_of(imported(SURVEY.assign(friend1=[[n, n] for n in SURVEY["friend1"]]))) == RING


def test_a_name_is_not_cut_at_its_spaces_or_its_comma():
    survey = pd.DataFrame(
        {
            "village": "A",
            "id": ["Rao, Anil", "Asha Devi", "Lata", "Uma"],
            "friend1": ["Asha Devi; Lata", "Lata,Uma", "Meena Bai", "Rao, Anil"],
        }
    )
    (village,) = mfdiffusion.villages_from_frames(**imported(survey))
    assert village.links.pairs.tolist() == [[0, 1], [0, 2], [0, 3], [1, 2], [2, 3]]


def test_a_remark_with_a_number_names_nobody():
    survey = SURVEY.assign(friend2=["lives 5 km away", *[""] * 23])
    with pytest.raises(InputError, match=r"'lives 5 km away' in row 1 .*--allow remarks"):
        imported(survey)
    assert links_of(imported(survey, allow="remarks")) == RING
    assert links_of(imported(SURVEY.assign(friend2=["a cousin", *[""] * 23]))) == RING


@pytest.mark.parametrize("label", ["Don't know", "Ne sait pas", "Someone else"])
def test_a_labelled_code_is_not_the_household_of_that_number(tmp_path, label):
    survey = ring_survey(110)
    survey["friend2"] = survey["friend1"].mask(survey.index % 4 == 0, 99)
    survey.to_stata(tmp_path / "s.dta", value_labels={"friend2": {99: label}})
    assert links_of(imported(tmp_path / "s.dta")) == ring_links(110)


def test_a_code_may_be_unknown_in_one_column_only():
    survey = ring_survey(110).assign(friend2=[99, np.nan] * 110, age=[99, 98] * 110)
    tables = imported(survey, unknown="friend2=99", covariates="age")
    assert links_of(tables) == ring_links(110)
    assert values_of(tables, "age")[:2] == [99, 98]
    with pytest.raises(InputError, match="--unknown names frend2"):
        imported(survey, unknown="frend2=99")


NAMES = {number: f"Person {'abcdefghijkl'[number - 1]}" for number in range(1, SIZE + 1)}


@pytest.mark.parametrize("labelled", [["id"], ["friend1"]])
def test_codes_serve_where_only_one_column_has_labels(tmp_path, labelled):
    SURVEY.to_stata(tmp_path / "s.dta", value_labels=dict.fromkeys(labelled, NAMES))
    assert links_of(imported(tmp_path / "s.dta")) == RING


@pytest.mark.parametrize("id_type", [str, int])
@pytest.mark.parametrize("cell", ["{}", "{} 40"])
def test_encoded_nominations_go_by_their_labels(tmp_path, id_type, cell):
    """As text, 10 comes before 2; so the codes are other households' ids."""
    friends = SURVEY["friend1"].map(cell.format).astype("category")
    SURVEY.astype({"id": id_type}).assign(friend1=friends).to_stata(tmp_path / "s.dta")
    assert links_of(imported(tmp_path / "s.dta")) == RING


def test_labels_that_neither_match_nor_agree_are_refused(tmp_path):
    labels = {"id": NAMES | {2: NAMES[1]}, "friend1": {n % SIZE + 1: NAMES[n] for n in NAMES}}
    SURVEY.to_stata(tmp_path / "s.dta", value_labels=labels)
    with pytest.raises(InputError, match="the columns' labels disagree"):
        imported(tmp_path / "s.dta")


@pytest.mark.parametrize("codes", [np.array([98, 99]), pd.Series([98, 99]), range(98, 100)])
def test_codes_may_come_in_any_kind_of_list(codes):
    tables = imported(SURVEY.assign(age=[30, 98, 99] * 8), unknown=codes, covariates="age")
    assert tables["households"]["age"].isna().tolist() == [False, True, True] * 8


def test_codes_with_commas_between_are_not_taken_for_one():
    with pytest.raises(ConfigError, match=r"as a list, such as \[98,99\]"):
        imported(SURVEY, unknown="98,99")


def test_another_villages_links_are_not_added_to_the_only_village():
    links = LIST[:SIZE].drop(columns="village")
    with pytest.raises(InputError, match="seems to hold another village's links"):
        imported(NORTH, edges={"North": links, "South": links})
    for kinds in (("friends", "kin"), ("friends_North", "kin_North")):
        tables = imported(NORTH, edges=dict(zip(kinds, (links[:5], links[5:]), strict=True)))
        assert links_of(tables) == ring_links(villages=["North"])


def boxes(heading, yes=1, no=0):
    ticks = {heading.format(n): np.where(SURVEY["friend1"] == n, yes, no) for n in range(1, 13)}
    return SURVEY.drop(columns="friend1").assign(**ticks)


def test_tick_boxes_may_be_words_and_stand_beside_their_summary():
    survey = boxes("friends/{}", "Checked", "Unchecked").assign(friends=SURVEY["friend1"])
    assert links_of(imported(survey)) == RING


def test_tick_boxes_that_look_like_columns_of_ids_are_refused():
    with pytest.raises(InputError, match=r"hold only 0 and 1.*--tick-boxes 'friend\*'"):
        imported(boxes("friend{}"))
    assert links_of(imported(boxes("friend{}"), tick_boxes="friend*")) == RING


@pytest.mark.parametrize("heading", ["Friend {}", "friend-{}", "friend - {}", "friend ({})"])
def test_one_pattern_reads_tick_boxes_however_their_names_are_parted(heading):
    assert links_of(imported(boxes(heading), tick_boxes="friend_*")) == RING


def test_questions_in_a_group_are_no_tick_boxes():
    survey = SURVEY.rename(columns={"friend1": "net/1"}).assign(**{"net/2": 0})
    assert links_of(imported(survey, nominations="net/*")) == RING


def test_the_unsurveyed_are_kept_with_unknown_outcomes(capsys):
    survey = SURVEY.assign(age=40 + SURVEY["id"], friend2=[-99, "a cousin", "05", *[0] * 21])
    survey = survey[survey["id"] != 5]
    roles = {"adoption_period": "joined", "covariates": "age"}
    assert len(imported(survey, **roles)["edges"]) == len(RING) - 4
    assert "3 outside the sample" in capsys.readouterr().err
    tables = imported(survey, keep_unsurveyed=True, **roles)
    assert links_of(tables) == RING - {(v, 5, 6) for v in ("North", "South")} | {("North", 3, 5)}
    for village in mfdiffusion.villages_from_frames(**tables):
        assert village.size == SIZE
        assert list(map(int, village.households[~village.known("adopted")])) == [5]
        assert village.covariates["age is missing"].sum() == 1


def test_a_likely_code_is_not_kept_as_a_household():
    survey = SURVEY.assign(friend2=[999, *[0] * 23])
    with pytest.raises(InputError, match=r"999 would be kept .*--unknown.*--allow codes"):
        imported(survey, keep_unsurveyed=True)
    assert len(imported(survey, keep_unsurveyed=True, unknown=999)["households"]) == 24


PAIRS = pd.DataFrame(
    [
        (village, *pair, int((village, *pair) in RING))
        for village in ("North", "South")
        for pair in combinations(range(1, SIZE + 1), 2)
    ],
    columns=["village", "ego", "alter", "kin"],
)


def test_all_pairs_need_the_column_that_says_which_are_linked():
    with pytest.raises(InputError, match=r"kin is 0 in 108 rows.*--linked kin"):
        imported(SURVEY, edges=PAIRS)
    with pytest.raises(InputError, match=r"tie is 0 in 108 rows"):
        imported(SURVEY, edges=PAIRS.assign(tie=PAIRS["kin"], weight=PAIRS["kin"]))
    halves = PAIRS.assign(
        kin=PAIRS["kin"] * (PAIRS["ego"] < 5), ally=PAIRS["kin"] * (PAIRS["ego"] > 4)
    )
    assert links_of(imported(SURVEY, edges=halves, linked=["kin", "ally"])) == RING


def test_a_negative_entry_is_no_link_until_it_is_explained():
    pairs = PAIRS.assign(kin=PAIRS["kin"].mask(PAIRS.index == 3, -9))
    with pytest.raises(InputError, match=r"row 4: kin is '-9'.*--unknown"):
        imported(SURVEY, edges=pairs, linked="kin")
    assert links_of(imported(SURVEY, edges=pairs, linked="kin", unknown=-9)) == RING


@pytest.mark.parametrize("form", ["{}", "H{}"])
def test_a_first_link_is_not_taken_for_a_header(tmp_path, form):
    ids = NORTH[["id", "friend1"]].map(form.format)
    ids.to_csv(tmp_path / "links.txt", sep=" ", header=False, index=False)
    survey = NORTH.assign(id=ids["id"])
    with pytest.raises(InputError, match=r"seems to have no header.*--no-header"):
        imported(survey, edges=tmp_path / "links.txt")
    tables = imported(survey, edges=tmp_path / "links.txt", no_header=True)
    assert links_of(tables) == ring_links(villages=["North"])


@pytest.mark.parametrize("title", [[], [["Who names whom", None, None], [None] * 3]])
def test_a_sheet_without_a_header_is_read_from_its_first_link(tmp_path, title):
    links = NORTH[["id", "friend1"]].assign(kind=None).to_numpy().tolist()[::-1]
    links[-1][-1] = "kin"
    pd.DataFrame([*title, *links]).to_excel(tmp_path / "links.xlsx", header=False, index=False)
    tables = imported(NORTH, edges=tmp_path / "links.xlsx", no_header=True, source="1", target="2")
    assert links_of(tables) == ring_links(villages=["North"])


@pytest.mark.parametrize("no_header", [False, True])
def test_a_village_may_have_a_matrix_of_zeros(capsys, no_header):
    ring = nx.to_pandas_adjacency(nx.cycle_graph(range(1, SIZE + 1)))
    tables = imported(SURVEY, edges={"North": ring, "South": 0 * ring}, no_header=no_header)
    assert links_of(tables) == ring_links(villages=["North"])
    assert "no links are found in 1 village: 'South'" in capsys.readouterr().err


def test_a_matrix_as_read_csv_names_its_columns():
    matrix = nx.to_pandas_adjacency(nx.cycle_graph(range(1, SIZE + 1))).add_prefix("X")
    assert links_of(imported(NORTH, edges=matrix.reset_index())) == ring_links(villages=["North"])


@pytest.mark.parametrize(
    ("edges", "options", "message"),
    [
        (LIST.set_axis(["village", "a", "b"], axis=1).assign(c="kin"), {}, "--source and --target"),
        (LIST[["source", "target"]], {}, "does not say which village"),
        (LIST.assign(source=LIST["source"] - 1, target=LIST["target"] - 1), {}, "count from 0"),
        (
            {"North": pd.DataFrame(np.eye(5)), "South": pd.DataFrame(np.eye(5))},
            {"no_header": True},
            "has 5 rows, but village 'North' has 12",
        ),
    ],
)
def test_links_that_cannot_be_placed_are_refused(edges, options, message):
    with pytest.raises(InputError, match=message):
        imported(SURVEY, edges=edges, **options)


def test_the_links_of_other_villages_are_not_mixed_in():
    with pytest.raises(InputError, match="the same ids in several villages"):
        imported(NORTH, village=None, edges=LIST)


def test_of_several_sheets_of_links_the_user_chooses(tmp_path):
    book = tmp_path / "all.xlsx"
    write_workbook(book, people=SURVEY, kin=LIST[:10], advice=LIST[10:])
    with pytest.raises(InputError, match=r"people, kin, advice.*--edges-sheet"):
        imported(book, edges=book)
    assert links_of(imported(book, edges=book, edges_sheet=["kin", "advice"])) == RING


@pytest.mark.parametrize(
    "options",
    [{"source": "a", "target": "b"}, {"start": 0}, {"no_header": True}, {"allow": "everything"}],
)
def test_an_option_that_would_have_no_effect_is_refused(options):
    with pytest.raises(ConfigError, match=r"which is not given|--allow takes"):
        imported(SURVEY, **options)
