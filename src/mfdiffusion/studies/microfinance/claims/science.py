"""The claims of the Science version, as far as others quote it and its files show."""

from dataclasses import replace

from mfdiffusion.reporting.claims import findings, rules
from mfdiffusion.reporting.claims.records import Claim, Finding, Source
from mfdiffusion.reporting.results import Results, figure, percent
from mfdiffusion.studies.microfinance.paper.readings import SCIENCE_HEADLINE

SCIENCE = Source("Science", unseen="We have not seen its text or tables.")


def rates(results: Results) -> Finding:
    theirs = {
        name: results.published_number("science_estimates", f"information, {name}: estimate")
        for name in ("q_n", "q_p")
    }

    def share_of_runs(reading: str, name: str) -> float:
        row = results.row(
            "fresh_draws_shares", reading=reading, parameter=name, estimate=theirs[name]
        )
        return float(row.get("share", 0))

    runs = results.require("fresh_draws_shares")["runs"]
    verdicts = {
        row["label"]: rules.all_parts(
            rules.comes_out_of_some_runs(share_of_runs(row["reading"], name), runs)
            for name in theirs
        )
        for row in results.rows("science_estimates", model="information", parameter="q_p")
    }
    ours = [
        results.require("science_estimates", analysis="information", parameter=name)
        for name in theirs
    ]
    q_n, q_p = (row["estimate"] for row in ours)
    ratio = f", or {figure(q_p / q_n, 2)} times" if q_n else ""
    return Finding.across(
        f"{findings.printed_rates(results, 'science_estimates', 'information, ')}, as the R "
        "replication quotes them",
        f"{findings.our_rates(ours)}{ratio}. With fresh draws at each grid point, "
        f"{percent(share_of_runs(SCIENCE_HEADLINE, 'q_p'))} of runs give their q_p",
        verdicts,
        ours[0]["label"],
    )


def a_third(results: Results) -> Finding:
    table = "science_counterfactual"
    fitted, silenced = (results.require(table, scenario=s) for s in ("published", "q_n = 0"))
    fall = 100 * (1 - silenced["take_up"] / fitted["take_up"])
    noise = 100 * (fitted["take_up_noise"] + silenced["take_up_noise"]) / fitted["take_up"]
    return Finding(
        f"Median take-up falls from {findings.printed(results, table, 'published: take_up')}% to "
        f"{findings.printed(results, table, 'q_n = 0: take_up')}%, in Jackson's course slides",
        f"At the published rates, from {figure(fitted['take_up'])}% to "
        f"{figure(silenced['take_up'])}%: a fall of {fall:.0f}%",
        rules.roughly_a_third(fall, noise),
    )


def diffusion_centrality(results: Results) -> Finding:
    row = results.require("science_table3", column="2", term="diffusion_centrality")
    theirs = findings.printed_with_error(results, "science_table3", "2, diffusion_centrality")
    return Finding(
        f"{theirs}, as Omodei and Arenas (2016) quote it",
        findings.coefficient(row),
        rules.positive_coefficient(row["estimate"], row["p"]),
    )


def simulated_tracks_observed(results: Results) -> Finding:
    row = results.require("science_table2", column="2", term="simulated")
    theirs = findings.printed_with_error(results, "science_table2", "2, simulated")
    return Finding(
        f"Not seen. Our own regression on the authors' files gives {theirs}",
        findings.coefficient(row),
        rules.positive_coefficient(row["estimate"], row["p"]),
    )


CLAIMS = (
    Claim(
        "Households that take up are seven times as likely to pass the news on",
        SCIENCE,
        place="the abstract, at second hand",
        rule=(
            "The authors' run had no seed. Holds if each of their rates comes out of at least 5% "
            "of our runs with 75 fresh draws at each grid point."
        ),
        exhibit="science_readings",
        find=rates,
    ),
    Claim(
        "At those rates, households that do not take up account for roughly a third of take-up",
        SCIENCE,
        place="the abstract, at second hand",
        rule="Holds if median take-up falls by a third, give or take 10 points, when q_n is 0.",
        exhibit="science_counterfactual",
        find=a_third,
    ),
    Claim(
        "The leaders' diffusion centrality predicts take-up, given five controls",
        SCIENCE,
        place="Table 3, column 2",
        rule=findings.POSITIVE,
        exhibit="science_table3",
        find=diffusion_centrality,
    ),
    Claim(
        "Simulated take-up tracks observed take-up over time, given controls",
        replace(SCIENCE, unseen=f"{SCIENCE.unseen} We infer this claim from the authors' files."),
        place="Table 2, column 2",
        rule=findings.POSITIVE,
        exhibit="science_table2",
        find=simulated_tracks_observed,
    ),
)
