"""Every claim, just on each side of the rule that it states.

The boundaries are written out from the rules' words, and use no constant of the library. Only the
rows that a claim is about are moved, so a claim that looks up another row fails too.
"""

from collections.abc import Callable
from math import nan, sqrt
from typing import NamedTuple

import pytest
from scipy.optimize import brentq
from support.claims import EVERY_CLAIM, RESULTS, claim_with, judged

from mfdiffusion.reporting.claims.rules import FAILS, HOLDS, NOT_REPRODUCED, NOT_SIGNIFICANT, TIE

HAIR = 1e-4
# So many draws that their noise is far below a hair.
COUNTLESS = 1e12
TABLE6, GAP = "wp_table6_readings", "q_n - q_p"


class Boundary(NamedTuple):
    """The verdicts just `below` and `above` a value `at`, and `on` it if the rule says which.

    `changes` turns a value into changes of the tables, which follow those that are `given`.
    """

    words: str
    changes: Callable
    at: float
    below: str
    above: str
    on: str | None = None
    given: tuple = ()


def cell(table, keys, column):
    return lambda value: [(table, keys, {column: value})]


def positive_coefficient(words, table, column, term):
    row = (table, {"column": column, "term": term})
    positive, significant = [(*row, {"estimate": 1.0})], [(*row, {"p": 0.01})]
    yield Boundary(words, cell(*row, "p"), 0.1, HOLDS, NOT_SIGNIFICANT, NOT_SIGNIFICANT, positive)
    yield Boundary(words, cell(*row, "estimate"), 0, FAILS, HOLDS, FAILS, significant)


def regressions():
    for place in (
        ("higher eigenvector", "wp_table3", "1", "leader_eigenvector"),
        ("eigenvector centrality matters", "wp_table4", "1", "leader_eigenvector"),
        ("In simulated take-up", "wp_table8_readings", "1", "leader_eigenvector"),
        ("diffusion centrality", "science_table3", "2", "diffusion_centrality"),
        ("tracks observed", "science_table2", "2", "simulated"),
    ):
        yield from positive_coefficient(*place)
    degree = cell("wp_table3", {"column": "2", "term": "leader_degree"}, "p")
    yield Boundary("number of links", degree, 0.1, FAILS, HOLDS, on=HOLDS)


def share_near(words, changes, level, below, above, count):
    """A share of 1,000 draws ties within three s.d. of the difference between two runs."""

    def past_noise(share):
        smoothed = (1000 * share + 1) / 1002
        return abs(share - level) - 3 * sqrt(2 * smoothed * (1 - smoothed) / 1000)

    table, column = count
    given = [(table, {}, {column: 1000})]
    yield Boundary(words, changes, brentq(past_noise, 0, level), below, TIE, given=given)
    yield Boundary(words, changes, brentq(past_noise, level, 1), TIE, above, given=given)
    yield Boundary(words, changes, level, below, above, TIE, [(table, {}, {column: COUNTLESS})])


def signs(model, parameter, column):
    """Sets that share of the bootstrap's draws, and gives the other sign the rest."""
    (other,) = {"share_negative", "share_positive"} - {column}
    keys = {"model": model, "parameter": parameter}
    return lambda share: [(TABLE6, keys, {column: share, other: 1 - share})]


def bootstrap_shares():
    count = (TABLE6, "bootstrap_draws")
    countless = [(TABLE6, {}, {"bootstrap_draws": COUNTLESS})]
    for words, model in (
        ("significantly more likely", "wp_information"),
        ("alternative moments", "alternative_moments"),
        ("given the distance", "nested"),
    ):
        negative = signs(model, GAP, "share_negative")
        yield from share_near(words, negative, 0.975, NOT_SIGNIFICANT, HOLDS, count)
        yield Boundary(words, negative, 0.025, FAILS, NOT_SIGNIFICANT, given=countless)
        # Draws in which the rates are equal count against the claim.
        never_positive = [*countless, (TABLE6, {}, {"share_positive": 0.0})]
        alone = cell(TABLE6, {"model": model, "parameter": GAP}, "share_negative")
        yield Boundary(words, alone, 0.975, NOT_SIGNIFICANT, HOLDS, given=never_positive)
    for column in ("share_negative", "share_positive"):
        effect = signs("endorsement_eigenvector", "lambda", column)
        yield from share_near("tellers' take-up", effect, 0.975, HOLDS, FAILS, count)

    race = {"first_model": "wp_information", "second_model": "distance"}
    better, count = cell("wp_table7", race, "share_first_better"), ("wp_table7", "bootstrap_draws")
    yield from share_near("mere distance", better, 0.95, NOT_SIGNIFICANT, HOLDS, count)
    countless = [("wp_table7", {}, {"bootstrap_draws": COUNTLESS})]
    yield Boundary("mere distance", better, 0.05, FAILS, NOT_SIGNIFICANT, given=countless)


def within_a_step(words, table, keys, published, miss):
    rows = {name: (table, keys | {"parameter": name}) for name in published}
    given = [(*rows[name], {"estimate": value}) for name, value in published.items()]
    given += [(table, keys, {"estimate_noise": 0.05}), (TABLE6, {}, {"tie_low": nan})]
    for name, value in published.items():
        estimate = cell(*rows[name], "estimate")
        yield Boundary(words, estimate, value - 0.05, miss, HOLDS, HOLDS, given)
        yield Boundary(words, estimate, value + 0.05, HOLDS, miss, HOLDS, given)


def published_rates():
    theirs = {"q_n": 0.05, "q_p": 0.3}
    yield from within_a_step("R replication's", "main_estimates", {}, theirs, FAILS)
    q_n = cell("main_estimates", {"parameter": "q_n"}, "ci_low_with_logit")
    yield Boundary("on too", q_n, 0, NOT_SIGNIFICANT, HOLDS, on=NOT_SIGNIFICANT)

    model, theirs = {"model": "wp_information"}, {"q_n": 0.1, "q_p": 0.5}
    yield from within_a_step("are 0.10", TABLE6, model, theirs, NOT_REPRODUCED)
    far_off = [
        (TABLE6, model, {"estimate": 1, "estimate_noise": 0.05, "tie_low": 0, "tie_high": 1})
    ]
    low, high = (cell(TABLE6, model | {"parameter": "q_p"}, end) for end in ("tie_low", "tie_high"))
    yield Boundary("are 0.10", low, 0.55, TIE, NOT_REPRODUCED, given=far_off)
    yield Boundary("are 0.10", high, 0.45, NOT_REPRODUCED, TIE, given=far_off)


def seven_times(parameter, published):
    table, keys = "fresh_draws_shares", {"parameter": parameter, "estimate": published}

    def share_of_runs(share):
        one_reading = ("science_estimates", {}, {"reading": "two_step"})
        return [one_reading, (table, {}, {"share": 1.0}), (table, keys, {"share": share})]

    return share_near("seven times", share_of_runs, 0.05, NOT_REPRODUCED, HOLDS, (table, "runs"))


def placebo():
    words, model = "tiled roofs", {"model": "placebo_tile"}
    alike = {"share_negative": 0.5, "share_positive": 0.5, "bootstrap_draws": COUNTLESS}
    high = [(TABLE6, model, alike | {"estimate": 0.9, "tie_high": nan})]
    for name in ("q_n", "q_p"):
        row = (TABLE6, model | {"parameter": name})
        yield Boundary(words, cell(*row, "estimate"), 0.75, NOT_REPRODUCED, HOLDS, HOLDS, high)
        low = [*high, (*row, {"estimate": 0.5})]
        yield Boundary(words, cell(*row, "tie_high"), 0.75, NOT_REPRODUCED, TIE, TIE, low)
    for column in ("share_negative", "share_positive"):
        yield Boundary(words, signs("placebo_tile", GAP, column), 0.975, HOLDS, FAILS, given=high)


def a_third(words, fall, given):
    """Give or take 10 points, where the fall's noise is 1 point."""
    lowest, highest = 100 / 3 - 10, 100 / 3 + 10
    yield Boundary(words, fall, lowest - 1, NOT_REPRODUCED, TIE, given=given)
    yield Boundary(words, fall, lowest + 1, TIE, HOLDS, given=given)
    yield Boundary(words, fall, highest - 1, HOLDS, TIE, given=given)
    yield Boundary(words, fall, highest + 1, TIE, NOT_REPRODUCED, given=given)


def counterfactuals():
    table, falls = "wp_counterfactual_readings", ("take_up_fall", "informed_fall")
    clear = dict.fromkeys(falls, 33) | {f"{name}_noise": 0 for name in falls}
    for name in falls:
        given = [(table, {}, clear | {f"{name}_noise": 1})]
        yield from a_third("of hearing and", cell(table, {}, name), given)

    fitted, silenced = (
        ("science_counterfactual", {"scenario": name}) for name in ("published", "q_n = 0")
    )
    yield from a_third(
        "At those rates",
        lambda fall: [(*silenced, {"take_up": 20 * (1 - fall / 100)})],
        [(*fitted, {"take_up": 20, "take_up_noise": 0.15}), (*silenced, {"take_up_noise": 0.05})],
    )


def quilts():
    clustering = [("quilts_table1", {"measure": "Clustering, pooled"}, {"Fav": 0.3})]
    support = cell("quilts_table1", {"measure": "Support"}, "Fav")
    yield Boundary("clustering", support, 0.6, FAILS, HOLDS, given=clustering)

    pair = ("quilts_comparisons", {"context": "All", "base": "Fav", "other": "H"})
    yield Boundary("merely social", cell(*pair, "p"), 0.05, HOLDS, NOT_SIGNIFICANT, NOT_SIGNIFICANT)
    given = [(*pair, {"below": 30})]
    yield Boundary("merely social", cell(*pair, "above"), 30, FAILS, HOLDS, FAILS, given)

    # One village of the 75 decides, since 37 of the others are above 0.
    table = "quilts_random_graph"
    names = [row["village"] for row in RESULTS.rows(table) if row["village"] != "mean"]
    given = [(table, {}, {"full_data": True, "ci_low": -1.0})]
    given += [(table, {"village": name}, {"ci_low": 1.0}) for name in ["mean", *names[:37]]]
    decider = cell(table, {"village": names[37]}, "ci_low")
    yield Boundary("even given distance", decider, 0, FAILS, HOLDS, FAILS, given)


def exact_moments():
    """One run of each of two estimators, whose noises are 1 and 7, has the noise 5."""
    words, table = "smaller spread", "exact_monte_carlo"
    first, second = {"estimator": "non_aggregated"}, {"estimator": "two_moment"}
    tied = [
        (table, keys, {"sd_p": 10, "sd_q": 10, "sd_p_noise": noise, "sd_q_noise": noise})
        for keys, noise in ((first, 1), (second, 7))
    ]
    one_is_smaller = [*tied, (table, first | {"p": 0.1, "q": 0.1}, {"sd_p": 1})]
    for column in ("sd_p", "sd_q"):
        spread = cell(table, first | {"p": 0.5, "q": 0.5}, column)
        yield Boundary(words, spread, 5, HOLDS, TIE, given=tied)
        yield Boundary(words, spread, 15, HOLDS, FAILS, given=one_is_smaller)


def welfare():
    eligible = {"group": "eligible"}
    given = [
        ("scorecard.csv", {"source": "Welfare"}, {"verdict": "matches"}),
        ("welfare_bounds", eligible | {"specification": "logit"}, {"gain_upper": 50}),
    ]
    naive = cell("welfare_bounds", eligible | {"specification": "logit_no_spillover"}, "gain_lower")
    yield Boundary("spillovers", naive, 50, FAILS, HOLDS, FAILS, given)


BOUNDARIES = [
    *regressions(), *bootstrap_shares(), *published_rates(), *placebo(), *counterfactuals(),
    *seven_times("q_n", 0.05), *seven_times("q_p", 0.35), *quilts(), *exact_moments(), *welfare(),
]  # fmt: skip


@pytest.mark.parametrize("boundary", BOUNDARIES, ids=lambda each: f"{each.words} at {each.at:.3g}")
def test_the_verdict_turns_where_the_rule_says(boundary):
    def verdict(value):
        return judged(boundary.words, *boundary.given, *boundary.changes(value)).verdict

    assert verdict(boundary.at - HAIR) == boundary.below
    assert verdict(boundary.at + HAIR) == boundary.above
    assert boundary.on is None or verdict(boundary.at) == boundary.on


def test_every_claim_has_a_boundary_at_which_it_stops_holding():
    tested = [
        claim_with(each.words)
        for each in BOUNDARIES
        if (each.below == HOLDS) != (each.above == HOLDS)
    ]
    assert [claim.statement for claim in EVERY_CLAIM if claim not in tested] == []
