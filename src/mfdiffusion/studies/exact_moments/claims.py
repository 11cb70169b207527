"""The claim of Stephan's "Moment-Based Estimation of Diffusion and Adoption Parameters"."""

import math

from mfdiffusion.reporting.claims import rules
from mfdiffusion.reporting.claims.records import Claim, Finding, Source
from mfdiffusion.reporting.results import Results

TABLE = "exact_monte_carlo"


def smaller_spread(results: Results) -> Finding:
    verdicts, printed_smaller = [], []
    for first in results.rows(TABLE, estimator="non_aggregated"):
        second = results.require(TABLE, estimator="two_moment", p=first["p"], q=first["q"])
        for spread in ("sd_p", "sd_q"):
            # Each column of noise is for two runs of one estimator, and here is one run of each.
            noise = math.hypot(first[f"{spread}_noise"], second[f"{spread}_noise"]) / math.sqrt(2)
            verdicts.append(rules.smaller(first[spread], second[spread], noise))
            theirs = [
                results.published_number(
                    TABLE, f"{row['p']:g}, {row['q']:g}, {row['estimator']}: {spread}"
                )
                for row in (first, second)
            ]
            printed_smaller.append(theirs[0] < theirs[1])
    return Finding(
        f"In {sum(printed_smaller)} of {len(printed_smaller)} comparisons: p and q in each case",
        f"Smaller in {verdicts.count(rules.HOLDS)}, larger in {verdicts.count(rules.FAILS)}, and "
        f"a tie within simulation noise in {verdicts.count(rules.TIE)}",
        rules.in_every_case(verdicts),
    )


CLAIMS = (
    Claim(
        "In simulations, one moment for each household gives a smaller spread than two in all",
        Source("Exact moments"),
        place="section 7",
        rule=(
            "Holds if its standard deviation is the smaller beyond noise in some comparison, and "
            "the larger in none."
        ),
        exhibit=TABLE,
        find=smaller_spread,
    ),
)
