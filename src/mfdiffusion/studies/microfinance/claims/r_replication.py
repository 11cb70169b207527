"""The claims that the main analysis tests. It has the R replication's specification."""

import math

from mfdiffusion.reporting.claims import findings, rules
from mfdiffusion.reporting.claims.records import Claim, Finding, Source
from mfdiffusion.reporting.results import Results
from mfdiffusion.studies.microfinance.claims.working_paper import WORKING_PAPER

R_REPLICATION = Source("R replication")


def rates(results: Results) -> Finding:
    rows = [results.require("main_estimates", parameter=name) for name in ("q_n", "q_p")]
    verdict = rules.all_parts(
        rules.within_a_grid_step(
            results.published_number("main_estimates", f"{row['parameter']}: estimate"),
            row["estimate"],
            row["estimate_noise"],
            tied=(math.nan, math.nan),
            otherwise=rules.FAILS,
        )
        for row in rows
    )
    published = findings.printed_rates(results, "main_estimates")
    return Finding(published, findings.our_rates(rows), verdict)


def non_takers_tell(results: Results) -> Finding:
    q_n = results.require("main_estimates", parameter="q_n")
    ours = f"q_n = {findings.with_interval(q_n, '_with_logit')}"
    if full := results.row("likelihood_estimates", model="likelihood", parameter="q_n"):
        ours += (
            f". Our likelihood, with news from outside, gives {findings.with_interval(full)}, but "
            "a taste that neighbours share can give a value near 0 even when non-takers do tell"
        )
    verdict = rules.interval_above_zero(q_n["ci_low_with_logit"])
    return Finding("q_n is significantly different from 0", ours, verdict)


CLAIMS = (
    Claim(
        "The R replication's rates of passing the news follow from the data",
        R_REPLICATION,
        place="Table 2",
        rule="Holds if both of our rates are within a grid step of theirs.",
        exhibit="main_estimates",
        find=rates,
    ),
    Claim(
        "In the paper's model, households that do not take up pass the news on too",
        WORKING_PAPER,
        place="page 24",
        rule=(
            "Holds if the 95% interval, with the logit's error, is above 0. The paper's own grid "
            "starts at 0.05, so we test this as in the R replication, whose grid has 0."
        ),
        exhibit="main_estimates",
        find=non_takers_tell,
    ),
)
