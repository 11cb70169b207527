"""The papers' claims, each with a verdict that a stated rule computes from the result tables."""

from collections.abc import Iterator
from typing import NamedTuple

from mfdiffusion.article.results import Results, Row, figure, known, percent
from mfdiffusion.scorecard.verdicts import MATCHES, NOT_PUBLIC, WITHIN_NOISE

HOLDS, WEAKER, FAILS, OPEN = VERDICTS = ("holds", "weaker", "does not hold", "cannot be checked")
# The diffusion paper marks coefficients from 10%, so its claims are judged at that level.
LEVEL, STRICT_LEVEL = 0.1, 0.05
R, WORKING_PAPER, QUILTS = "R replication", "Working paper", "Social Quilts"
SCIENCE = "Science, from the authors' .dta files"
# Claims about a coefficient: its source, table, column and term, and whether it is said to matter.
COEFFICIENTS = {
    "Take-up is higher where the leaders are more central":
        (WORKING_PAPER, "wp_table3", "1", "leader_eigenvector", True),
    "The leaders' number of links does not predict take-up":
        (WORKING_PAPER, "wp_table3", "2", "leader_degree", False),
    "Take-up grows faster where the leaders are more central":
        (WORKING_PAPER, "wp_table4", "1", "leader_eigenvector", True),
    "The leaders' diffusion centrality predicts take-up":
        (SCIENCE, "science_table3", "2", "diffusion_centrality", True),
    "Simulated take-up tracks observed take-up over time, given controls":
        (SCIENCE, "science_table2", "2", "simulated", True),
}  # fmt: skip


class Claim(NamedTuple):
    """`exhibit` is the table that bears on it."""

    source: str
    statement: str
    published: str
    ours: str
    verdict: str
    rule: str
    exhibit: str


def judge(results: Results, targets: list[str]) -> list[Claim]:
    """Of the targets that were built on the published sample."""
    judges = {
        "main": _main,
        "paper": _paper,
        "quilts": _quilts,
        "exact": _exact,
        "welfare": _welfare,
    }
    return [
        claim for name, claims in judges.items() if name in targets for claim in claims(results)
    ]


def _main(results: Results) -> Iterator[Claim]:
    q_n, q_p = (results.row("main_estimates", parameter=name) for name in ("q_n", "q_p"))
    if not (q_n and q_p):
        return
    yield _replicates(results, R, "The R replication's rates", "main_estimates", "")
    share, above = q_p["share_above_q_n"], q_p["estimate"] > q_n["estimate"]
    yield Claim(
        R,
        "Households that take up tell more than those that do not",
        _printed_rates(results, "main_estimates", ""),
        f"q_p is above q_n in {percent(share, 1)} of bootstrap draws that carry the logit's error",
        HOLDS if known(share) and share >= 1 - STRICT_LEVEL else WEAKER if above else FAILS,
        "Holds if that share is 95% or more; weaker if only the estimate is above.",
        "main_estimates",
    )
    full = results.row("likelihood_estimates", model="likelihood", parameter="q_n")
    by_moments, by_likelihood = q_n["ci_low_with_logit"] > 0, not full or full["ci_low"] > 0
    also = f"; by the likelihood, with news from outside, {_interval(full)}" if full else ""
    yield Claim(
        R,
        "Households that do not take up pass the news on too",
        f"q_n = {_printed(results, 'main_estimates', 'q_n')}",
        f"By the moments, {_interval(q_n, '_with_logit')}{also}",
        (FAILS, WEAKER, HOLDS)[by_moments + by_likelihood if full else 2 * by_moments],
        "Holds if the 95% interval excludes 0 by each method that was run; weaker if by one.",
        "likelihood_estimates" if full else "main_estimates",
    )


def _paper(results: Results) -> Iterator[Claim]:
    yield _replicates(
        results, WORKING_PAPER, "The working paper's rates", "wp_table6", "wp_information"
    )
    strength = results.row("wp_table6", analysis="endorsement_eigenvector", parameter="lambda")
    if strength:
        yield Claim(
            WORKING_PAPER,
            "Once a household has heard, its tellers' own take-up does not win it over",
            f"lambda = {_printed(results, 'wp_table6', 'endorsement_eigenvector, lambda')}",
            f"lambda = {_interval(strength)}",
            FAILS if strength["ci_low"] > 0 else HOLDS if known(strength["ci_low"]) else OPEN,
            "Holds unless the 95% interval of endorsement lies above 0.",
            "wp_table6",
        )
    race = results.row("wp_table7", first="wp_information", second="distance")
    theirs = (
        results.published("wp_table7", f"wp_information, distance: {end}") for end in ("p5", "p95")
    )
    yield Claim(
        WORKING_PAPER,
        "Passing information fits better than mere distance to the leaders",
        "The difference in criteria runs from {} to {}".format(
            *(_minus(row["published"]) for row in theirs)
        ),
        (
            f"From {figure(race['p5'], 2)} to {figure(race['p95'], 2)}; better in "
            f"{percent(race['share_first_better'])} of draws"
        ),
        HOLDS if race["p95"] < 0 else FAILS,
        "Holds if the bootstrap's 95th percentile of the difference is below 0.",
        "wp_table7",
    )
    for statement, (source, table, column, term, some) in COEFFICIENTS.items():
        row = results.row(table, column=column, term=term)
        clear, positive = row["p"] < LEVEL, row["estimate"] > 0
        verdict = (HOLDS if clear else WEAKER) if positive else FAILS
        yield Claim(
            source,
            statement,
            _printed(results, table, f"{column}, {term}"),
            f"{figure(row['estimate'])} ({figure(row['se'])}), p = {figure(row['p'], 2)}",
            OPEN if not known(row["p"]) else verdict if some else FAILS if clear else HOLDS,
            "Holds if the coefficient is positive with p < 0.1; weaker if it is only positive."
            if some
            else "Holds unless p < 0.1.",
            table,
        )


def _quilts(results: Results) -> Iterator[Claim]:
    support, clustering = (
        results.row("quilts_table1", measure=m)["Fav"] for m in ("Support", "Clustering, pooled")
    )
    theirs = (
        results.published("quilts_table1", f"{m}: Fav")["published"]
        for m in ("Support", "Clustering, pooled")
    )
    yield Claim(
        QUILTS,
        "Most favors are supported by a common friend, far more than clustering suggests",
        "Support {}, clustering {}".format(*theirs),
        f"Support {figure(support)}, clustering {figure(clustering)}",
        HOLDS if support > max(0.5, 2 * clustering) else WEAKER if support > clustering else FAILS,
        "Holds if support is above a half, and above twice clustering.",
        "quilts_table1",
    )
    pair = results.row("quilts_comparisons", context="All", base="Fav", other="H")
    yield Claim(
        QUILTS,
        "Favors are more often supported than merely social links",
        f"In {results.published('quilts_table2', 'Fav: H')['published']} villages",
        f"In {pair['above']:.0f} villages, and less often in {pair['below']:.0f}",
        FAILS if pair["above"] <= pair["below"] else HOLDS if pair["p"] < STRICT_LEVEL else WEAKER,
        "Holds if so in most villages, with p < 0.05 in a sign test.",
        "quilts_comparisons",
    )
    villages = [row for row in results.rows("quilts_random_graph") if row["village"].isdigit()]
    above, mean = (
        sum(row["ci_low"] > 0 for row in villages),
        results.rows("scorecard.csv", table="quilts_random_graph"),
    )
    yield Claim(
        QUILTS,
        "A common friend makes a favor link likelier, even given distance",
        f"Mean coefficient {mean[0]['published']}",
        f"Its interval is above 0 in {above} of {len(villages)} villages"
        + ", without distance" * (not villages[0]["full_data"]),
        OPEN if not villages[0]["full_data"] else HOLDS if 2 * above > len(villages) else FAILS,
        "Holds if so in most villages. It needs GPS, which is not public.",
        "quilts_random_graph_intervals",
    )


def _exact(results: Results) -> Iterator[Claim]:
    rows = results.rows("exact_monte_carlo", estimator="non_aggregated")
    pairs = [
        (row, results.row("exact_monte_carlo", estimator="two_moment", p=row["p"], q=row["q"]))
        for row in rows
    ]
    better = sum(first["sd_q"] < second["sd_q"] for first, second in pairs)
    printed = [
        row
        for row in results.rows("scorecard.csv", table="exact_monte_carlo")
        if row["quantity"].endswith("sd_q")
    ]
    firsts, seconds = (
        [float(r["published"]) for r in printed if name in r["quantity"]]
        for name in ("non_aggregated", "two_moment")
    )
    yield Claim(
        "Exact moments",
        "One moment for each household estimates q more precisely than two in all",
        (
            f"In {sum(a < b for a, b in zip(firsts, seconds, strict=True))} of {len(firsts)} "
            "simulated cases"
        ),
        f"In {better} of {len(pairs)}",
        HOLDS if better == len(pairs) else WEAKER if 2 * better > len(pairs) else FAILS,
        "Holds if its standard deviation is the smaller in every case; weaker if in most.",
        "exact_monte_carlo",
    )


def _welfare(results: Results) -> Iterator[Claim]:
    bounds, naive = (
        results.row("welfare_bounds", specification=name, group="eligible")
        for name in ("logit", "logit_no_spillover")
    )
    if not (bounds and naive):
        return
    public = not results.rows("scorecard.csv", source="Welfare", verdict=NOT_PUBLIC)
    yield Claim(
        "Welfare",
        "Ignoring spillovers misstates the gain from a subsidy",
        "We have not seen its tables",
        (
            f"A gain of {figure(bounds['gain_lower'])} to {figure(bounds['gain_upper'])}, "
            f"against {figure(naive['gain_lower'])} without spillovers, for the eligible"
        ),
        OPEN
        if not public
        else FAILS
        if bounds["gain_lower"] <= naive["gain_lower"] <= bounds["gain_upper"]
        else HOLDS,
        (
            "Holds if the gain without spillovers is outside the bounds. It needs the paper's "
            "whole sample."
        ),
        "welfare_bounds",
    )


def _replicates(results: Results, source: str, whose: str, table: str, analysis: str) -> Claim:
    prefix = f"{analysis}, " if analysis else ""
    rows = [results.published(table, f"{prefix}{name}: estimate") for name in ("q_n", "q_p")]
    return Claim(
        source,
        f"{whose} of passing the news follow from the data",
        _printed_rates(results, table, prefix),
        "q_n = {}, q_p = {}".format(*(figure(row["ours"]) for row in rows)),
        HOLDS if all(row["verdict"] in (MATCHES, WITHIN_NOISE) for row in rows) else FAILS,
        "Holds if both of ours are within a grid step of theirs.",
        table,
    )


def _printed(results: Results, table: str, row: str) -> str:
    estimate, error = (
        results.published(table, f"{row}: {part}").get("published") for part in ("estimate", "se")
    )
    return _minus(f"{estimate} ({error})" if error else str(estimate))


def _printed_rates(results: Results, table: str, prefix: str) -> str:
    return ", ".join(
        f"{name} = {_printed(results, table, prefix + name)}" for name in ("q_n", "q_p")
    )


def _interval(row: Row, kind: str = "") -> str:
    return (
        f"{figure(row['estimate'], 2)} ({figure(row['ci_low' + kind], 2)} to "
        f"{figure(row['ci_high' + kind], 2)})"
    )


def _minus(text: str) -> str:
    return text.replace("-", "\u2212")
