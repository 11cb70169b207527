"""The rules of verdict. Each takes numbers, and knows nothing of tables or of any one paper.

A rule that rests on simulation calls a gap within its noise a tie, so that the seed decides no
verdict. Noise is three standard deviations of the difference between two runs, as in the scorecard.
"""

import math
from collections.abc import Collection, Iterable

from mfdiffusion.reporting.scorecard.noise import between_runs
from mfdiffusion.reporting.scorecard.verdicts import FLOAT_SLACK

HOLDS = "holds"
DEPENDS = "depends on the reading"
TIE = "tie"
NOT_SIGNIFICANT = "not significant"
NOT_REPRODUCED = "not reproduced"
FAILS = "does not hold"
OPEN = "cannot be checked"
MEANINGS = {
    HOLDS: "We find what the source states.",
    DEPENDS: "It holds under some readings of the source, and not under others.",
    TIE: "The gap that would decide it is within simulation noise.",
    NOT_SIGNIFICANT: "We find neither the effect nor its opposite.",
    NOT_REPRODUCED: "We cannot get the number, and do not know the authors' whole procedure.",
    FAILS: "We find otherwise, under every reading.",
    OPEN: "It needs data that is not public, or a table that this run lacks.",
}

# The diffusion paper stars coefficients from 10%, so its regressions are judged at that level.
REGRESSION_LEVEL = 0.1
# The share of bootstrap draws beyond each end of a 95% interval, and in a one-sided test at 5%.
TWO_SIDED, ONE_SIDED = 0.025, 0.05
# In percent.
A_THIRD, ROUGHLY = 100 / 3, 10
# The lower of the rates that the working paper calls "close to 1", less a grid step.
CLOSE_TO_ONE = 0.75


def across_readings(verdicts: Iterable[str]) -> str:
    """One verdict from those of several readings. A tie defers to the readings that decide."""
    found = set(verdicts)
    decided = found - {TIE, OPEN}
    if HOLDS in decided:
        return HOLDS if decided == {HOLDS} else DEPENDS
    if found == {FAILS}:
        return FAILS
    # No reading holds, but not every one fails: say the mildest thing that is true of them.
    for verdict in (NOT_SIGNIFICANT, NOT_REPRODUCED, TIE):
        if verdict in found:
            return verdict
    return OPEN


def all_parts(verdicts: Iterable[str]) -> str:
    """A claim of several parts is as weak as its weakest."""
    weakest_first = (FAILS, OPEN, NOT_REPRODUCED, NOT_SIGNIFICANT, TIE, HOLDS)
    return min(verdicts, key=weakest_first.index)


def positive_coefficient(estimate: float, p: float) -> str:
    if math.isnan(p):
        return OPEN
    if p >= REGRESSION_LEVEL:
        return NOT_SIGNIFICANT
    return HOLDS if estimate > 0 else FAILS


def insignificant_coefficient(p: float) -> str:
    if math.isnan(p):
        return OPEN
    return HOLDS if p >= REGRESSION_LEVEL else FAILS


def interval_above_zero(low: float) -> str:
    if math.isnan(low):
        return OPEN
    return HOLDS if low > 0 else NOT_SIGNIFICANT


def bootstrap_sign(as_claimed: float, opposite: float, level: float, draws: float) -> str:
    """From the shares of bootstrap draws that have the claimed sign, and the opposite one."""
    against = 1 - as_claimed
    if abs(against - level) <= _share_noise(against, draws):
        return TIE
    if against < level:
        return HOLDS
    return FAILS if 1 - opposite + _share_noise(opposite, draws) < level else NOT_SIGNIFICANT


def bootstrap_finds_no_sign(negative: float, positive: float, draws: float) -> str:
    """For a claim that an effect is not significant, from the shares of draws of each sign."""
    commoner, rarer = max(negative, positive), min(negative, positive)
    effect = bootstrap_sign(commoner, rarer, TWO_SIDED, draws)
    return {HOLDS: FAILS, TIE: TIE, NOT_SIGNIFICANT: HOLDS}[effect]


def within_a_grid_step(
    published: float, estimate: float, step: float, tied: tuple[float, float], otherwise: str
) -> str:
    """`tied` is the range that noise cannot tell from the estimate, or NaN. `otherwise` is the
    verdict on a miss: only a procedure that we know can fail."""
    reach = step * FLOAT_SLACK
    if abs(published - estimate) <= reach:
        return HOLDS
    return TIE if tied[0] - reach <= published <= tied[1] + reach else otherwise


def comes_out_of_some_runs(share: float, runs: float) -> str:
    """For one unseeded published run, from the share of our runs that give its estimate."""
    if abs(share - ONE_SIDED) <= _share_noise(share, runs):
        return TIE
    return HOLDS if share > ONE_SIDED else NOT_REPRODUCED


def roughly_a_third(percent: float, noise: float) -> str:
    miss = abs(percent - A_THIRD) - ROUGHLY
    if abs(miss) <= noise:
        return TIE
    return HOLDS if miss < 0 else NOT_REPRODUCED


def close_to_one(estimate: float, tied_high: float) -> str:
    """`tied_high` is the highest value that noise cannot tell from the estimate, or NaN."""
    if estimate >= CLOSE_TO_ONE:
        return HOLDS
    return TIE if tied_high >= CLOSE_TO_ONE else NOT_REPRODUCED


def smaller(first: float, second: float, noise: float) -> str:
    if abs(first - second) <= noise:
        return TIE
    return HOLDS if first < second else FAILS


def in_every_case(verdicts: Collection[str]) -> str:
    """A claim about several cases fails by any one of them. A tie speaks neither way."""
    if not verdicts:
        return OPEN
    if FAILS in verdicts:
        return FAILS
    return HOLDS if HOLDS in verdicts else TIE


def in_most_villages(above: float, below: float, p: float) -> str:
    """From the counts of villages on each side, and the p value of their sign test."""
    if p >= ONE_SIDED:
        return NOT_SIGNIFICANT
    return HOLDS if above > below else FAILS


def on_the_papers_data(is_true: bool, has_the_data: bool) -> str:
    """What we find on other data than the paper's says nothing on its claim."""
    if not has_the_data:
        return OPEN
    return HOLDS if is_true else FAILS


def _share_noise(share: float, draws: float) -> float:
    """With one more draw on each side, so that a share of 0 or 1 has some noise too."""
    share = (share * draws + 1) / (draws + 2)
    return between_runs(math.sqrt(share * (1 - share) / draws))
