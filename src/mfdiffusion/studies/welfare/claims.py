"""The claim of "Demand and Welfare Analysis in Discrete Choice Models with Social Interactions"."""

from mfdiffusion.reporting.claims import rules
from mfdiffusion.reporting.claims.records import Claim, Finding, Source
from mfdiffusion.reporting.results import Results, figure
from mfdiffusion.reporting.scorecard.verdicts import NOT_PUBLIC


def spillovers_lower_the_gain(results: Results) -> Finding:
    bounds = results.require("welfare_bounds", specification="logit", group="eligible")
    naive = results.require("welfare_bounds", specification="logit_no_spillover", group="eligible")
    has_the_data = not results.rows("scorecard.csv", source="Welfare", verdict=NOT_PUBLIC)
    return Finding(
        "The bounds with spillovers do not contain the gain without them",
        f"A gain of {figure(bounds['gain_lower'])} to {figure(bounds['gain_upper'])}, against "
        f"{figure(naive['gain_lower'])} without spillovers",
        rules.on_the_papers_data(naive["gain_lower"] > bounds["gain_upper"], has_the_data),
    )


CLAIMS = (
    Claim(
        "Ignoring spillovers appears to overstate what eligible households gain from a subsidy",
        Source("Welfare", unseen="Our copy lacks its tables and most of its numbers."),
        place="section 6, on Table 5",
        rule=(
            "Holds if the gain without spillovers is above the bounds. It needs the paper's 11 "
            "villages, of which 6 are public."
        ),
        exhibit="welfare_bounds",
        find=spillovers_lower_the_gain,
    ),
)
