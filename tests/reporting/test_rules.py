"""Each rule of verdict, on numbers that give each of its verdicts, near its thresholds."""

import inspect
from math import nan

import pytest

from mfdiffusion.reporting.claims import rules
from mfdiffusion.reporting.claims.rules import (
    DEPENDS,
    FAILS,
    HOLDS,
    NOT_REPRODUCED,
    NOT_SIGNIFICANT,
    OPEN,
    TIE,
)

NO_TIE = (nan, nan)
# With 1,000 draws, noise cannot tell 5% from 2.8 to 8.8%, nor 2.5% from 1.1 to 5.6%.
CASES = {
    rules.across_readings: [
        ([HOLDS, HOLDS], HOLDS),
        ([TIE, HOLDS], HOLDS),
        ([HOLDS, FAILS, FAILS], DEPENDS),
        ([NOT_SIGNIFICANT, HOLDS], DEPENDS),
        ([TIE, NOT_REPRODUCED, HOLDS], DEPENDS),
        ([FAILS, FAILS], FAILS),
        ([FAILS, NOT_SIGNIFICANT], NOT_SIGNIFICANT),
        ([FAILS, NOT_REPRODUCED, TIE], NOT_REPRODUCED),
        ([FAILS, TIE], TIE),
        ([FAILS, OPEN], OPEN),
        ([TIE], TIE),
    ],
    rules.all_parts: [
        ([HOLDS, HOLDS], HOLDS),
        ([HOLDS, TIE], TIE),
        ([TIE, NOT_SIGNIFICANT], NOT_SIGNIFICANT),
        ([NOT_SIGNIFICANT, NOT_REPRODUCED], NOT_REPRODUCED),
        ([NOT_REPRODUCED, OPEN], OPEN),
        ([OPEN, FAILS], FAILS),
    ],
    rules.positive_coefficient: [
        (0.01, 0.099, HOLDS),
        (0.01, 0.1, NOT_SIGNIFICANT),
        (-0.01, 0.101, NOT_SIGNIFICANT),
        (-0.01, 0.099, FAILS),
        (nan, nan, OPEN),
    ],
    rules.insignificant_coefficient: [(0.1, HOLDS), (0.5, HOLDS), (0.099, FAILS), (nan, OPEN)],
    rules.interval_above_zero: [(0.001, HOLDS), (0, NOT_SIGNIFICANT), (nan, OPEN)],
    rules.bootstrap_sign: [
        (0.973, 0.027, 0.05, 1000, HOLDS),
        (0.972, 0.028, 0.05, 1000, TIE),
        (0.912, 0.088, 0.05, 1000, TIE),
        (0.911, 0.089, 0.05, 1000, NOT_SIGNIFICANT),
        (0.028, 0.972, 0.05, 1000, NOT_SIGNIFICANT),
        (0.027, 0.973, 0.05, 1000, FAILS),
        (0.5, 0.0, 0.05, 1000, NOT_SIGNIFICANT),  # Draws at 0 have neither sign.
        (0.0, 0.5, 0.05, 1000, NOT_SIGNIFICANT),
        (1.0, 0.0, 0.05, 50, TIE),  # So few draws decide nothing.
    ],
    rules.bootstrap_finds_no_sign: [
        (0.943, 0.057, 1000, HOLDS),
        (0.057, 0.943, 1000, HOLDS),
        (0.944, 0.056, 1000, TIE),
        (0.989, 0.011, 1000, TIE),
        (0.990, 0.010, 1000, FAILS),
        (0.010, 0.990, 1000, FAILS),
    ],
    rules.within_a_grid_step: [
        (0.35, 0.30, 0.05, NO_TIE, FAILS, HOLDS),
        (0.15, 0.20, 0.05, NO_TIE, FAILS, HOLDS),  # In floats, this gap is above 0.05.
        (0.36, 0.30, 0.05, NO_TIE, FAILS, FAILS),
        (0.10, 0.30, 0.05, NO_TIE, NOT_REPRODUCED, NOT_REPRODUCED),
        (0.50, 0.30, 0.05, (0.2, 0.45), FAILS, TIE),
        (0.15, 0.30, 0.05, (0.2, 0.45), FAILS, TIE),
        (0.55, 0.30, 0.05, (0.2, 0.45), FAILS, FAILS),
        (0.10, 0.30, 0.05, (0.2, 0.45), FAILS, FAILS),
    ],
    rules.comes_out_of_some_runs: [
        (0.089, 1000, HOLDS),
        (0.088, 1000, TIE),
        (0.028, 1000, TIE),
        (0.027, 1000, NOT_REPRODUCED),
    ],
    rules.roughly_a_third: [
        (24.4, 1, HOLDS),
        (42.3, 1, HOLDS),
        (24.3, 1, TIE),
        (44.3, 1, TIE),
        (22.3, 1, NOT_REPRODUCED),
        (43.4, 0, NOT_REPRODUCED),
        (43.3, 0, HOLDS),
    ],
    rules.close_to_one: [
        (0.75, nan, HOLDS),
        (0.95, nan, HOLDS),
        (0.7, 0.75, TIE),
        (0.5, 0.9, TIE),
        (0.5, 0.7, NOT_REPRODUCED),
        (0.7, nan, NOT_REPRODUCED),
    ],
    rules.smaller: [(1, 2, 0.9, HOLDS), (1, 2, 1, TIE), (2, 1, 1.1, TIE), (2, 1, 0.9, FAILS)],
    rules.in_every_case: [
        ([HOLDS, TIE], HOLDS),
        ([TIE, TIE], TIE),
        ([HOLDS, TIE, FAILS], FAILS),
        ([], OPEN),
    ],
    rules.in_most_villages: [
        (50, 25, 0.049, HOLDS),
        (50, 25, 0.05, NOT_SIGNIFICANT),
        (25, 50, 0.3, NOT_SIGNIFICANT),
        (25, 50, 0.049, FAILS),
    ],
    rules.on_the_papers_data: [
        (True, True, HOLDS),
        (False, True, FAILS),
        (True, False, OPEN),
        (False, False, OPEN),
    ],
}


@pytest.mark.parametrize(
    ("rule", "case"), [(rule, case) for rule, cases in CASES.items() for case in cases]
)
def test_a_rule_gives_its_verdict(rule, case):
    *numbers, verdict = case
    assert rule(*numbers) == verdict


def test_every_rule_has_cases():
    public = {
        function
        for name, function in inspect.getmembers(rules, inspect.isfunction)
        if function.__module__ == rules.__name__ and not name.startswith("_")
    }
    assert public == set(CASES)
