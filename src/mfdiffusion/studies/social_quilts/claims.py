"""The claims of "Social Capital and Social Quilts"."""

from mfdiffusion.reporting.claims import findings, rules
from mfdiffusion.reporting.claims.records import Claim, Finding, Source
from mfdiffusion.reporting.results import Results, figure

QUILTS = Source("Social Quilts", unseen="We have the values of its tables, but not its text.")


def support_above_clustering(results: Results) -> Finding:
    measures = ("Support", "Clustering, pooled")
    support, clustering = (results.require("quilts_table1", measure=m)["Fav"] for m in measures)
    theirs = [findings.printed(results, "quilts_table1", f"{m}: Fav") for m in measures]
    return Finding(
        f"Support {theirs[0]}, clustering {theirs[1]}",
        f"Support {figure(support)}, clustering {figure(clustering)}",
        rules.smaller(2 * clustering, support, noise=0),
    )


def favors_above_hedonic(results: Results) -> Finding:
    pair = results.require("quilts_comparisons", context="All", base="Fav", other="H")
    return Finding(
        f"In {findings.printed(results, 'quilts_table2', 'Fav: H')} villages",
        f"In {pair['above']:.0f} villages, and less often in {pair['below']:.0f}",
        rules.in_most_villages(pair["above"], pair["below"], pair["p"]),
    )


def support_given_distance(results: Results) -> Finding:
    has_distance = results.require("quilts_random_graph", village="mean")["full_data"]
    villages = [row for row in results.rows("quilts_random_graph") if row["village"] != "mean"]
    above = sum(row["ci_low"] > 0 for row in villages)
    ours = f"Its 99% interval is above 0 in {above} of {len(villages)} villages"
    return Finding(
        f"Mean coefficient {findings.printed(results, 'quilts_random_graph', 'mean: support')}",
        ours if has_distance else f"{ours}, without distance",
        rules.on_the_papers_data(2 * above > len(villages), has_distance),
    )


CLAIMS = (
    Claim(
        "Favors are supported by a common friend far more often than clustering suggests",
        QUILTS,
        place="Table 1",
        rule="Holds if support is over twice clustering.",
        exhibit="quilts_table1",
        find=support_above_clustering,
    ),
    Claim(
        "Favors are more often supported than merely social links",
        QUILTS,
        place="Table 2",
        rule="Holds if so in most villages, with p < 0.05 in a sign test.",
        exhibit="quilts_comparisons",
        find=favors_above_hedonic,
    ),
    Claim(
        "A favor link is likelier between people with a common friend, even given distance",
        QUILTS,
        place="section 6.6",
        rule="Holds if so in most villages. It needs GPS, which is not public.",
        exhibit="quilts_random_graph_intervals",
        find=support_given_distance,
    ),
)
