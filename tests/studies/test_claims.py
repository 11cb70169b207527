"""The claims' verdicts follow the tables, and nothing else."""

from support.claims import EVERY_CLAIM, judged
from support.snapshot import REFERENCE, snapshot_results

from mfdiffusion.core.files import read_csv
from mfdiffusion.core.layout import caption_file
from mfdiffusion.reporting.claims.judging import judge
from mfdiffusion.reporting.claims.rules import DEPENDS, FAILS, HOLDS, OPEN
from mfdiffusion.reporting.results import Results
from mfdiffusion.studies.registry import CLAIMS

ALL = dict.fromkeys(CLAIMS, "")
TABLE6, RACE = "wp_table6_readings", {"second_model": "distance"}


def test_the_snapshots_claims_follow_from_its_tables():
    assert judge(CLAIMS, snapshot_results(), ALL) == read_csv(REFERENCE / "tables" / "claims.csv")


def test_the_table_starts_with_the_promised_columns():
    first = judge(CLAIMS, snapshot_results(), {"main": ""})[0]
    assert list(first)[:7] == ["claim", "source", "place", "published", "ours", "verdict", "rule"]


def test_each_claim_has_a_place_and_an_exhibit_and_admits_what_we_have_not_seen():
    for claim in EVERY_CLAIM:
        assert claim.place and caption_file(claim.exhibit).exists()
        assert "page" in claim.place or claim.source.name != "Working paper"
    unseen = {claim.source.name for claim in EVERY_CLAIM if claim.source.unseen}
    assert unseen == {"Science", "Social Quilts", "Welfare"}


def test_only_the_runs_targets_are_judged_and_only_on_the_published_sample():
    rows = judge(CLAIMS, snapshot_results(), {"main": "", "exact": "Synthetic data.", "audit": ""})
    assert [(row["target"], row["verdict"]) for row in rows] == [
        ("main", HOLDS),
        ("main", HOLDS),
        ("exact", OPEN),
    ]
    assert (rows[2]["published"], rows[2]["ours"]) == ("", "Synthetic data.")


def test_without_its_tables_no_claim_is_judged():
    assert {row["verdict"] for row in judge(CLAIMS, Results(REFERENCE, frozenset()), ALL)} == {OPEN}


def test_a_coefficient_that_is_not_significant_is_given_with_its_interval():
    cells = {"estimate": 0.5, "se": 1.0, "p": 0.1}
    found = judged("higher eigenvector", ("wp_table3", {"column": "1"}, cells))
    assert found.ours == "Not significant: 0.5 (\u22121.5 to 2.5), p = 0.1"


def test_one_reading_that_finds_an_effect_makes_its_absence_depend_on_the_reading():
    negative = (TABLE6, {"reading": "coded"}, {"share_negative": 1.0, "share_positive": 0.0})
    assert judged("tellers' take-up", negative).verdict == DEPENDS


def test_a_placebo_with_a_single_rate_cannot_be_checked():
    no_gap = (TABLE6, {"model": "placebo_tile", "parameter": "q_n - q_p"}, {"parameter": "other"})
    assert judged("tiled roofs", no_gap).verdict == OPEN


def test_the_headline_is_the_papers_words_even_where_another_reading_fits_better():
    found = judged(
        "mere distance",
        ("wp_table7", RACE, {"share_first_better": 0.01}),
        ("wp_table7", RACE | {"reading": "coded"}, {"share_first_better": 1.0}),
    )
    assert (found.verdict, found.headline) == (DEPENDS, FAILS)
    assert found.readings["As coded"] == HOLDS
    assert "better in 1% of" in found.ours
