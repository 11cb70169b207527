"""The working paper's structural tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.frames import stack
from mfdiffusion.inference.moments.refine import Refined
from mfdiffusion.inference.moments.search import GridSearch
from mfdiffusion.reporting.scorecard.noise import mean_noise, quantile_noise
from mfdiffusion.reporting.scorecard.published import printed_values
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.microfinance.paper.exhibits.estimates import (
    DIFFERENCE,
    ERRORS,
    by_parameter,
    estimate_text,
    refined_rows,
    tied_range,
)
from mfdiffusion.studies.microfinance.paper.readings import (
    CODED,
    WORKING_PAPER_HEADLINE,
    Reading,
    name_under,
)
from mfdiffusion.studies.microfinance.paper.selection import Comparison
from mfdiffusion.studies.microfinance.published import OF_PAPER

MODELS = {
    "wp_information": "A.1 Information",
    "single_q": "Information, single q",
    "endorsement_eigenvector": "A.2 Endorsement",
    "endorsement_degree": "Endorsement, degree weights",
    "endorsement_equal": "Endorsement, equal weights",
    "endorsement_single_q": "Endorsement, single q",
    "distance": "A.3 Distance",
    "alternative_moments": "B Alternative moments",
    "placebo_tile": "C Tiled roof",
    "nested": "D Nested",
}
PERCENTILES = {"p5": 0.05, "median": 0.5, "p95": 0.95}
Fits = Mapping[str, tuple[GridSearch, Refined]]


def rows_by_reading(
    model: str, fits: Fits, readings: Mapping[str, Reading], villages: int
) -> pd.DataFrame:
    """One model's estimates under each reading that `fits` has."""
    parts = {
        name_under(model, reading): refined_rows(*pair, villages).assign(
            model=model, reading=reading, label=readings[reading].label
        )
        for reading, pair in fits.items()
    }
    return stack(parts, "analysis")


def estimates_table(rows: pd.DataFrame, villages: int) -> Table:
    """Table 6 on the headline reading. The CSV file starts with the config's own analyses."""
    headline = rows[rows["reading"] == WORKING_PAPER_HEADLINE]
    data = pd.concat([rows[rows["reading"] == CODED], headline])
    shown = by_parameter(
        headline, headline["model"].map(MODELS), printed_values(OF_PAPER, "wp_table6")
    )
    note = (
        f"{villages} villages, on the moments as the paper words them. The CSV file adds those of "
        f"the 2013 code. A.2 weighs tellers by their eigenvector centrality. {ERRORS}"
    )
    return Table("wp_table6", "Table 6: Structural estimates", data, [note], shown=shown)


def readings_table(rows: pd.DataFrame, villages: int) -> Table:
    """Every model under every reading, with a line for each."""
    lines = []
    for model, of_model in rows.groupby("model", sort=False):
        lines.append({"model and reading": f"Model: {MODELS[str(model)]}"})
        for _, fit in of_model.groupby("reading", sort=False):
            lines.append(_reading_line(fit[fit["parameter"] != DIFFERENCE]))
    columns = ["model and reading", "q_n", "q_p", "lambda or rho", "tied"]
    note = (
        f"{villages} villages. Lettered models are the paper's panels; the others are variants, "
        f"run as coded only. e: at the grid's edge. {ERRORS}"
    )
    shown = pd.DataFrame(lines, columns=columns)
    return Table("wp_table6_readings", "Table 6 under every reading", rows, [note], shown=shown)


def leads_table(fits: Fits, villages: int) -> Table:
    data = stack({name: refined_rows(*pair, villages) for name, pair in fits.items()}, "analysis")
    title = "The working paper's information model, with variations on the 2013 code"
    shown = by_parameter(data, data["analysis"], {})
    return Table("wp_leads", title, data, [f"{villages} villages. {ERRORS}"], shown=shown)


def selection_table(
    differences: Mapping[Comparison, Floats], readings: Mapping[str, Reading]
) -> Table:
    """Table 7 under each reading, and the comparisons of the other models."""
    data = pd.DataFrame(
        {
            "first": name_under(pair.first, pair.reading),
            "second": name_under(pair.second, pair.reading),
            **{name: np.quantile(draws, share) for name, share in PERCENTILES.items()},
            "share_first_better": (draws < 0).mean(),
            **{f"{name}_noise": quantile_noise(draws, at) for name, at in PERCENTILES.items()},
            "first_model": pair.first,
            "second_model": pair.second,
            "reading": pair.reading,
            "label": readings[pair.reading].label,
            "bootstrap_draws": len(draws),
        }
        for pair, draws in differences.items()
    )
    models = data["first_model"].map(MODELS) + " against " + data["second_model"].map(MODELS)
    shown = pd.DataFrame(
        {
            "models": models.where(~models.duplicated(), ""),
            "reading": data["label"],
            "5th percentile": data["p5"],
            "median": data["median"],
            "95th percentile": data["p95"],
            "share first better": data["share_first_better"],
        }
    )
    note = (
        "Percentiles over the bootstrap of the first model's criterion less the second's, at their "
        "estimates and with identity weights, times the root of one less than the number of "
        "villages. Negative values favour the first model. The paper has only the first pair."
    )
    return Table("wp_table7", "Table 7: Model selection", data, [note], shown=shown)


def counterfactual_table(shares: Mapping[tuple[str, str], Mapping[str, Floats]]) -> Table:
    data = pd.DataFrame(
        {
            "variant": variant,
            "scenario": scenario,
            **{name: draws.mean() for name, draws in outcome.items()},
            **{f"{name}_noise": mean_noise(draws) for name, draws in outcome.items()},
        }
        for (variant, scenario), outcome in shares.items()
    )
    note = (
        "Percent of households in the average village: at each variant's own estimate, and last at "
        "the paper's stated q_n = 0.1 and q_p = 0.5. The base is the giant component; with one "
        "period fewer, it is all households, a choice that we found by comparison with the paper. "
        "Informed: in time to decide."
    )
    title = "If those who do not take up told nobody"
    return Table("wp_counterfactual", title, data, [note], digits=1, shown=data.iloc[:, :4])


def _reading_line(fit: pd.DataFrame) -> dict[str, str]:
    """One fit's parameters side by side, and then the ranges of those that are tied."""
    line, ties = {"model and reading": fit["label"].iloc[0]}, []
    for _, row in fit.iterrows():
        column = row["parameter"] if row["parameter"] in ("q_n", "q_p") else "lambda or rho"
        line[column] = estimate_text(row) + (" e" if row["on_edge"] else "")
        if row["tie"]:
            ties.append(f"{row['parameter']} {tied_range(row)}")
    return line | {"tied": "; ".join(ties)}
