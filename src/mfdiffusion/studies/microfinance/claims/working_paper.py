"""The claims of the working paper. Pages are those of NBER Working Paper 17743.

The paper simulates at its own estimates, so the headline reading does too.
"""

from collections.abc import Callable, Mapping
from functools import partial

from mfdiffusion.reporting.claims import findings, rules
from mfdiffusion.reporting.claims.records import Claim, Finding, Source
from mfdiffusion.reporting.results import Results, Row, figure, percent
from mfdiffusion.studies.microfinance.paper.readings import (
    STATED_RATES,
    WORKING_PAPER_HEADLINE,
    name_under,
)

WORKING_PAPER = Source("Working paper")
GAP = "q_n - q_p"
GAP_RULE = "Holds if the bootstrap's 95% interval of q_n - q_p is below 0."
# One fit's rows of Table 6, by parameter.
RowsOfFit = Mapping[str, Row]


def positive_effect(results: Results, table: str, column: str, term: str) -> Finding:
    row = results.require(table, column=column, term=term)
    published = findings.printed_with_error(results, table, f"{column}, {term}")
    verdict = rules.positive_coefficient(row["estimate"], row["p"])
    return Finding(published, findings.coefficient(row), verdict)


def no_effect_of_degree(results: Results) -> Finding:
    row = results.require("wp_table3", column="2", term="leader_degree")
    published = findings.printed_with_error(results, "wp_table3", "2, leader_degree")
    return Finding(published, findings.coefficient(row), rules.insignificant_coefficient(row["p"]))


def information_beats_distance(results: Results) -> Finding:
    pair = {"first_model": "wp_information", "second_model": "distance"}
    verdicts = {}
    for row in results.rows("wp_table7", **pair):
        better = row["share_first_better"]
        verdicts[row["label"]] = rules.bootstrap_sign(
            better, 1 - better, rules.ONE_SIDED, row["bootstrap_draws"]
        )
    ours = results.require("wp_table7", **pair, reading=WORKING_PAPER_HEADLINE)
    low, high = (
        findings.printed(results, "wp_table7", f"{ours['first']}, {ours['second']}: {end}")
        for end in ("p5", "p95")
    )
    return Finding.across(
        f"The difference in criteria runs from {low} to {high}",
        f"From {figure(ours['p5'], 2)} to {figure(ours['p95'], 2)}; information fits better in "
        f"{percent(ours['share_first_better'])} of bootstrap draws",
        verdicts,
        ours["label"],
    )


def rates(results: Results) -> Finding:
    prefix = _prefix("wp_information")

    def rule(fit: RowsOfFit) -> str:
        return rules.all_parts(
            rules.within_a_grid_step(
                results.published_number("wp_table6", f"{prefix}{name}: estimate"),
                fit[name]["estimate"],
                fit[name]["estimate_noise"],
                tied=(fit[name]["tie_low"], fit[name]["tie_high"]),
                otherwise=rules.NOT_REPRODUCED,
            )
            for name in ("q_n", "q_p")
        )

    return _about_both_rates(results, "wp_information", rule)


def placebo(results: Results) -> Finding:
    def rule(fit: RowsOfFit) -> str:
        if GAP not in fit:  # The config may give the placebo a single rate.
            return rules.OPEN
        high = [rules.close_to_one(fit[q]["estimate"], fit[q]["tie_high"]) for q in ("q_n", "q_p")]
        return rules.all_parts([*high, _no_sign(fit[GAP])])

    return _about_both_rates(results, "placebo_tile", rule)


def takers_tell_more(results: Results, model: str) -> Finding:
    def rule(row: Row) -> str:
        return rules.bootstrap_sign(
            row["share_negative"], row["share_positive"], rules.TWO_SIDED, row["bootstrap_draws"]
        )

    return _about_one_parameter(results, model, GAP, rule)


def no_endorsement(results: Results) -> Finding:
    return _about_one_parameter(results, "endorsement_eigenvector", "lambda", _no_sign)


def a_third(results: Results) -> Finding:
    table = "wp_counterfactual_readings"
    verdicts = {
        _label_with_rates(row): rules.all_parts(
            rules.roughly_a_third(row[f"{name}_fall"], row[f"{name}_fall_noise"])
            for name in ("take_up", "informed")
        )
        for row in results.rows(table, distinct=True)
    }
    ours = results.require(table, reading=WORKING_PAPER_HEADLINE, rates=STATED_RATES)

    def theirs(scenario: str, name: str) -> str:
        quantity = f"the paper's parameters, {scenario}: {name}"
        return findings.printed(results, "wp_counterfactual", quantity)

    return Finding.across(
        f"Without them, take-up falls from {theirs('estimate', 'take_up')}% to "
        f"{theirs('q_n = 0', 'take_up')}%, and the informed from {theirs('estimate', 'informed')}% "
        f"to {theirs('q_n = 0', 'informed')}%",
        f"At the paper's rates, from {figure(ours['take_up'])}% to "
        f"{figure(ours['take_up_silenced'])}%, and from {ours['informed']:.0f}% to "
        f"{ours['informed_silenced']:.0f}%: falls of {ours['take_up_fall']:.0f}% and "
        f"{ours['informed_fall']:.0f}%",
        verdicts,
        _label_with_rates(ours),
    )


def simulated_centrality(results: Results) -> Finding:
    table, cell = "wp_table8_readings", {"column": "1", "term": "leader_eigenvector"}
    verdicts = {
        _label_with_rates(row): rules.positive_coefficient(row["estimate"], row["p"])
        for row in results.rows(table, **cell, distinct=True)
    }
    ours = results.require(table, **cell, reading=WORKING_PAPER_HEADLINE, rates=STATED_RATES)
    return Finding.across(
        findings.printed_with_error(results, "wp_table8", "1, leader_eigenvector"),
        f"{findings.coefficient(ours)}, at the paper's rates",
        verdicts,
        _label_with_rates(ours),
    )


def _about_both_rates(results: Results, model: str, rule: Callable[[RowsOfFit], str]) -> Finding:
    """Apply a rule to the model's fit under each reading."""
    ours = [_headline(results, model, name) for name in ("q_n", "q_p")]
    fits: dict[str, dict[str, Row]] = {}
    for row in results.rows("wp_table6_readings", model=model):
        fits.setdefault(row["label"], {})[row["parameter"]] = row
    return Finding.across(
        findings.printed_rates(results, "wp_table6", _prefix(model)),
        findings.our_rates(ours),
        {label: rule(fit) for label, fit in fits.items()},
        ours[0]["label"],
    )


def _about_one_parameter(
    results: Results, model: str, parameter: str, rule: Callable[[Row], str]
) -> Finding:
    """Apply a rule to the parameter's row under each reading."""
    rows = results.rows("wp_table6_readings", model=model, parameter=parameter)
    ours = _headline(results, model, parameter)
    theirs = findings.printed_with_error(results, "wp_table6", _prefix(model) + parameter)
    estimate = f"{parameter} = {findings.with_interval(ours)}"
    return Finding.across(
        f"{parameter} = {theirs}",
        f"Not significant: {estimate}" if _no_sign(ours) == rules.HOLDS else estimate,
        {row["label"]: rule(row) for row in rows},
        ours["label"],
    )


def _headline(results: Results, model: str, parameter: str) -> Row:
    return results.require(
        "wp_table6_readings", model=model, parameter=parameter, reading=WORKING_PAPER_HEADLINE
    )


def _no_sign(row: Row) -> str:
    return rules.bootstrap_finds_no_sign(
        row["share_negative"], row["share_positive"], row["bootstrap_draws"]
    )


def _prefix(model: str) -> str:
    """What stands before a parameter's name in the scorecard's rows of Table 6."""
    return f"{name_under(model, WORKING_PAPER_HEADLINE)}, "


def _label_with_rates(row: Row) -> str:
    return f"{row['label']}, at {row['rates']}"


CLAIMS = (
    Claim(
        "Take-up is higher where the leaders have a higher eigenvector centrality",
        WORKING_PAPER,
        place="page 18, and Table 3, column 1",
        rule=findings.POSITIVE,
        exhibit="wp_table3",
        find=partial(positive_effect, table="wp_table3", column="1", term="leader_eigenvector"),
    ),
    Claim(
        "Passing information fits better than mere distance to the leaders who take up",
        WORKING_PAPER,
        place="page 25, and Table 7",
        rule="Holds if it fits better in 95% of bootstrap draws.",
        exhibit="wp_table7",
        find=information_beats_distance,
    ),
    Claim(
        "The rates of passing the news are 0.10 for non-takers and 0.50 for takers",
        WORKING_PAPER,
        place="page 24, and Table 6, panel A.1",
        rule=(
            "Holds if both of our rates are within a grid step of theirs. The paper's code is not "
            "public, so a miss is only not reproduced."
        ),
        exhibit="wp_readings",
        find=rates,
    ),
    Claim(
        "Households that take up are significantly more likely to pass the news on",
        WORKING_PAPER,
        place="page 24, and Table 6, panel A.1",
        rule=GAP_RULE,
        exhibit="wp_readings",
        find=partial(takers_tell_more, model="wp_information"),
    ),
    Claim(
        "Once a household has heard, its tellers' take-up does not significantly affect its own",
        WORKING_PAPER,
        place="the abstract, pages 4 and 25, and Table 6, panel A.2",
        rule=(
            "Holds if the bootstrap's 95% interval of lambda has 0 in it. That does not show that "
            "there is no effect."
        ),
        exhibit="wp_readings",
        find=no_endorsement,
    ),
    Claim(
        "Those who do not take up account for roughly a third of hearing and of take-up",
        WORKING_PAPER,
        place="the abstract, and page 25",
        rule="Holds if both fall by a third, give or take 10 points, when q_n is set to 0.",
        exhibit="wp_counterfactual_readings",
        find=a_third,
    ),
    Claim(
        "The leaders' number of links is not significantly related to take-up",
        WORKING_PAPER,
        place="page 18, and Table 3, column 2",
        rule="Holds unless p < 0.1. That does not show that there is no effect.",
        exhibit="wp_table3",
        find=no_effect_of_degree,
    ),
    Claim(
        "The leaders' eigenvector centrality matters more as time passes",
        WORKING_PAPER,
        place="page 18, and Table 4, column 1",
        rule=findings.POSITIVE,
        exhibit="wp_table4",
        find=partial(positive_effect, table="wp_table4", column="1", term="leader_eigenvector"),
    ),
    Claim(
        "In simulated take-up too, the leaders' centrality matters more as time passes",
        WORKING_PAPER,
        place="page 29, and Table 8, column 1",
        rule=findings.POSITIVE,
        exhibit="wp_table8_readings",
        find=simulated_centrality,
    ),
    Claim(
        "The gap between the rates stays significant with the alternative moments",
        WORKING_PAPER,
        place="page 27, and Table 6, panel B",
        rule=GAP_RULE,
        exhibit="wp_readings",
        find=partial(takers_tell_more, model="alternative_moments"),
    ),
    Claim(
        "The gap between the rates stays significant given the distance to leaders who take up",
        WORKING_PAPER,
        place="page 28, and Table 6, panel D",
        rule=GAP_RULE,
        exhibit="wp_readings",
        find=partial(takers_tell_more, model="nested"),
    ),
    Claim(
        "For tiled roofs, which cannot spread, the rates are close to 1 and no different",
        WORKING_PAPER,
        place="pages 27 and 28, and Table 6, panel C",
        rule=(
            "Holds if both rates are at least 0.75, a grid step below the paper's lower one, and "
            "the 95% interval of their difference has 0 in it."
        ),
        exhibit="wp_readings",
        find=placebo,
    ),
)
