"""The claims' verdicts follow the tables, and nothing else."""

from math import nan

import pytest
from support.snapshot import REFERENCE, snapshot_results

from mfdiffusion.core.files import read_csv
from mfdiffusion.core.layout import caption_file
from mfdiffusion.reporting.claims.judging import judge
from mfdiffusion.reporting.claims.rules import (
    DEPENDS,
    FAILS,
    HOLDS,
    NOT_REPRODUCED,
    NOT_SIGNIFICANT,
    OPEN,
    TIE,
)
from mfdiffusion.reporting.results import Results
from mfdiffusion.studies.registry import CLAIMS

ALL = dict.fromkeys(CLAIMS, "")
EVERY_CLAIM = [claim for claims in CLAIMS.values() for claim in claims]
TABLE6 = "wp_table6_readings"
GAP = {"parameter": "q_n - q_p"}
NEGATIVE = {"share_negative": 1.0, "share_positive": 0.0}
POSITIVE = {"share_negative": 0.0, "share_positive": 1.0}
EITHER = {"share_negative": 0.5, "share_positive": 0.5}
BORDERLINE = {"share_negative": 0.975, "share_positive": 0.025}
UNTIED = {"tie_low": nan, "tie_high": nan}


def judged(words, *changes):
    """The one claim with these words, after setting cells in the rows with the given keys."""
    results = snapshot_results()
    for table, keys, cells in changes:
        rows = results.rows(table, **keys)
        assert rows
        for row in rows:
            row.update(cells)
    (claim,) = (claim for claim in EVERY_CLAIM if words in claim.statement)
    return claim.find(results)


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


@pytest.mark.parametrize(
    ("words", "table", "keys"),
    [
        ("higher eigenvector", "wp_table3", {"column": "1", "term": "leader_eigenvector"}),
        ("eigenvector centrality matters", "wp_table4", {"column": "1"}),
        ("In simulated take-up", "wp_table8_readings", {"column": "1"}),
        ("diffusion centrality", "science_table3", {"column": "2"}),
        ("tracks observed", "science_table2", {"column": "2"}),
    ],
)
def test_claims_of_a_positive_coefficient(words, table, keys):
    def found(estimate, p):
        return judged(words, (table, keys, {"estimate": estimate, "se": 1.0, "p": p}))

    assert found(3.0, 0.01).verdict == HOLDS
    assert found(-3.0, 0.01).verdict == FAILS
    unclear = found(0.5, 0.1)
    assert unclear.verdict == NOT_SIGNIFICANT
    assert unclear.ours.startswith("Not significant: 0.5 (\u22121.5 to 2.5), p = 0.1")


RACE = {"second_model": "distance"}
INFORMATION, ROOF = {"model": "wp_information"}, {"model": "placebo_tile"}
FALLS = ("wp_counterfactual_readings", {})
SPREADS = ("exact_monte_carlo", {"estimator": "non_aggregated"})
WITH_GPS = ("quilts_random_graph", {}, {"full_data": True})
ELEVEN_VILLAGES = ("scorecard.csv", {"source": "Welfare"}, {"verdict": "matches"})
NAIVE = ("welfare_bounds", {"specification": "logit_no_spillover"})


def rates(model, q_n, q_p):
    return [
        (TABLE6, model | {"parameter": name}, UNTIED | {"estimate": value})
        for name, value in (("q_n", q_n), ("q_p", q_p))
    ]


@pytest.mark.parametrize(
    ("words", "changes", "verdict"),
    [
        ("number of links", [("wp_table3", {"column": "2"}, {"p": 0.09})], FAILS),
        ("mere distance", [("wp_table7", RACE, {"share_first_better": 0.99})], HOLDS),
        ("mere distance", [("wp_table7", RACE, {"share_first_better": 0.95})], TIE),
        ("mere distance", [("wp_table7", RACE, {"share_first_better": 0.9})], NOT_SIGNIFICANT),
        ("mere distance", [("wp_table7", RACE, {"share_first_better": 0.01})], FAILS),
        ("are 0.10", rates(INFORMATION, 0.15, 0.45), HOLDS),
        ("are 0.10", rates(INFORMATION, 0.2, 0.5), NOT_REPRODUCED),
        ("are 0.10", rates(INFORMATION, 0.1, 0.4), NOT_REPRODUCED),
        (
            "are 0.10",
            [*rates(INFORMATION, 0.1, 0.3), (TABLE6, {}, {"tie_low": 0.2, "tie_high": 0.5})],
            TIE,
        ),
        ("significantly more likely", [(TABLE6, INFORMATION | GAP, NEGATIVE)], HOLDS),
        ("significantly more likely", [(TABLE6, INFORMATION | GAP, BORDERLINE)], TIE),
        ("significantly more likely", [(TABLE6, INFORMATION | GAP, EITHER)], NOT_SIGNIFICANT),
        ("significantly more likely", [(TABLE6, INFORMATION | GAP, POSITIVE)], FAILS),
        ("alternative", [(TABLE6, {"model": "alternative_moments"}, POSITIVE)], FAILS),
        ("given the distance", [(TABLE6, {"model": "nested"}, EITHER)], NOT_SIGNIFICANT),
        ("tellers' take-up", [(TABLE6, {"parameter": "lambda"}, POSITIVE)], FAILS),
        ("tellers' take-up", [(TABLE6, {"parameter": "lambda"}, BORDERLINE)], TIE),
        ("tellers' take-up", [(TABLE6, {"reading": "coded"}, NEGATIVE)], DEPENDS),
        ("of hearing and", [(*FALLS, {"take_up_fall": 33, "informed_fall": 33})], HOLDS),
        ("of hearing and", [(*FALLS, {"take_up_fall": 33, "informed_fall": 5})], NOT_REPRODUCED),
        ("of hearing and", [(*FALLS, {"take_up_fall": 23.4, "informed_fall": 33})], TIE),
        ("tiled roofs", [*rates(ROOF, 0.75, 0.95), (TABLE6, ROOF | GAP, EITHER)], HOLDS),
        ("tiled roofs", [*rates(ROOF, 0.9, 0.7), (TABLE6, ROOF | GAP, EITHER)], NOT_REPRODUCED),
        ("tiled roofs", [*rates(ROOF, 0.75, 0.95), (TABLE6, ROOF | GAP, NEGATIVE)], FAILS),
        ("tiled roofs", [(TABLE6, ROOF | GAP, {"parameter": "other"})], OPEN),
        ("seven times", [("fresh_draws_shares", {}, {"share": 0.0})], NOT_REPRODUCED),
        ("seven times", [("science_estimates", {}, {"reading": "two_step"})], HOLDS),
        (
            "At those rates",
            [("science_counterfactual", {"scenario": "q_n = 0"}, {"take_up": 19.0})],
            NOT_REPRODUCED,
        ),
        ("At those rates", [("science_counterfactual", {}, {"take_up_noise": 0.65})], TIE),
        ("At those rates", [("science_counterfactual", {}, {"take_up_noise": 0.5})], HOLDS),
        ("R replication's", [("main_estimates", {"parameter": "q_p"}, {"estimate": 0.25})], HOLDS),
        ("R replication's", [("main_estimates", {"parameter": "q_p"}, {"estimate": 0.2})], FAILS),
        ("on too", [("main_estimates", {}, {"ci_low_with_logit": 0.0})], NOT_SIGNIFICANT),
        ("clustering", [("quilts_table1", {"measure": "Support"}, {"Fav": 0.5})], HOLDS),
        ("clustering", [("quilts_table1", {"measure": "Support"}, {"Fav": 0.48})], FAILS),
        ("merely social", [("quilts_comparisons", {}, {"p": 0.2})], NOT_SIGNIFICANT),
        ("merely social", [("quilts_comparisons", {}, {"above": 2.0})], FAILS),
        ("even given distance", [WITH_GPS], HOLDS),
        ("even given distance", [WITH_GPS, ("quilts_random_graph", {}, {"ci_low": 0.0})], FAILS),
        ("smaller spread", [(*SPREADS, {"sd_q": 1.0})], FAILS),
        ("smaller spread", [(*SPREADS, {"sd_p_noise": 1.0, "sd_q_noise": 1.0})], TIE),
        ("spillovers", [ELEVEN_VILLAGES], HOLDS),
        ("spillovers", [ELEVEN_VILLAGES, (*NAIVE, {"gain_lower": 30.0})], FAILS),
    ],
)
def test_a_changed_table_changes_the_verdict(words, changes, verdict):
    assert judged(words, *changes).verdict == verdict


def test_the_headline_is_the_papers_words_even_where_another_reading_fits_better():
    found = judged(
        "mere distance",
        ("wp_table7", RACE, {"share_first_better": 0.01}),
        ("wp_table7", RACE | {"reading": "coded"}, {"share_first_better": 1.0}),
    )
    assert (found.verdict, found.headline) == (DEPENDS, FAILS)
    assert found.readings["As coded"] == HOLDS
    assert "better in 1% of" in found.ours
