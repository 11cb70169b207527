"""Every figure in the README's findings and estimates is the snapshot's."""

import re
from collections import Counter

import pytest
from support.snapshot import snapshot_results
from support.workflow import ROOT

from mfdiffusion.studies.microfinance.network.exhibits import printed_degree

RESULTS = snapshot_results()


def section(title):
    """Its text on one line, without the links' addresses."""
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    text = readme.split(f"## {title}\n")[1].split("\n## ")[0]
    return " ".join(re.sub(r"\]\([^)]*\)", "]", text).split())


def printed(table, quantity):
    return RESULTS.published(table, quantity)["published"]


def our_rates(table, style, **keys):
    rows = (RESULTS.require(table, parameter=name, **keys) for name in ("q_n", "q_p"))
    return ", ".join(style.format(**row) for row in rows)


def printed_rates(table, prefix, style):
    cells = [
        {
            part: RESULTS.published(table, f"{prefix}{name}: {part}").get("published")
            for part in ("estimate", "se")
        }
        for name in ("q_n", "q_p")
    ]
    return ", ".join(style.format(**cell) for cell in cells)


def findings():
    rows = RESULTS.rows("scorecard.csv", in_headline=True)
    scores = Counter(row["verdict"] for row in rows)
    agree = scores["matches"] + scores["within noise"]
    explained = sum(row["explained"] for row in rows)
    race = RESULTS.require("wp_table7", first="wp_information_worded")
    theirs = [
        printed("wp_table7", f"{race['first']}, {race['second']}: {p}") for p in ("p5", "p95")
    ]
    worded, fewer = (
        our_rates("wp_table6_readings", "{estimate:.2f}", model="wp_information", reading=reading)
        for reading in ("worded", "coded_fewer")
    )
    coverage = RESULTS.require(
        "audit_coverage", moments="as estimated", method="Bayesian bootstrap", parameter="q_p"
    )
    q_n = RESULTS.require("likelihood_estimates", model="likelihood", parameter="q_n")
    unheard = RESULTS.require("similarity_estimates", model="take-up", parameter="unheard")
    other_prior = RESULTS.require("similarity_checks", check="prior")["note"]
    surveyed, half = (
        RESULTS.require("network_estimates", parameter="q_n", share_added=share)
        for share in (0, 0.5)
    )
    assert half["mean_degree"] == pytest.approx(printed_degree(), abs=0.5)
    claims = Counter(row["verdict"] for row in RESULTS.rows("claims"))
    assert set(claims) == {"holds", "depends on the reading", "cannot be checked"}
    return [
        f"Of {len(rows)} results",
        f"{agree} ({agree / len(rows):.0%}) match",
        f"{scores['data not public']} need data",
        f"For {explained} of the other {scores['differs']},",
        f"from {race['p5']:.3f} to {race['p95']:.3f},",
        f"against its printed {theirs[0]} to {theirs[1]}",
        f"give us ({worded})",
        f"against its ({printed_rates('wp_table6', 'wp_information_worded, ', '{estimate}')})",
        f"gives ({fewer})",
        f"its 95% interval [holds the truth {coverage['coverage']:.0%} of the time",
        "Only 46% of households",  # Checked against the census, in test_network.py.
        f"from {surveyed['estimate']:g} to {half['estimate']:g} "
        f"({half['ci_low']:g} to {half['ci_high']:g})",
        f"`q_n` at {q_n['estimate']:.4f},",
        f"{unheard['ci_low']:g} to {unheard['ci_high']:.1%} under a prior",
        f"(0 to {re.search(r'to (.*?%)', other_prior)[1]} under flat rates)",
        f"judges {claims.total()} of",
        f"{claims['holds']} hold, {claims['depends on the reading']} depend on the reading, and "
        f"{claims['cannot be checked']} cannot be checked",
    ]


def main_estimates():
    ours, both = "{estimate:.2f} ({se:.3f})", "{estimate} ({se})"
    q_n, q_p = (
        RESULTS.require("likelihood_estimates", model="likelihood", parameter=name)
        for name in ("q_n", "q_p")
    )
    return [
        f"(2020) | {printed_rates('main_estimates', '', both)} | "
        f"{our_rates('main_estimates', ours)} |",
        "Science (2013)",
        f"| {printed_rates('science_estimates', 'information, ', '{estimate}')} | "
        f"{our_rates('science_estimates', ours, analysis='information')} |",
        f"(2012) | {printed_rates('wp_table6', 'wp_information_worded, ', both)} | "
        f"{our_rates('wp_table6', ours, analysis='wp_information_worded')} |",
        f"{q_n['estimate']:.4f} ({q_n['se']:.4f}), {q_p['estimate']:.2f} ({q_p['se']:.2f})",
    ]


@pytest.mark.parametrize(
    ("title", "phrases"), [("What we found", findings), ("The main estimates", main_estimates)]
)
def test_the_readme_has_the_snapshots_figures_and_no_others(title, phrases):
    text = section(title)
    for phrase in phrases():
        assert phrase in text
        text = text.replace(phrase, "", 1)
    assert re.findall(r"\S*\d\S*", text) == [], "list each new figure in this test"
