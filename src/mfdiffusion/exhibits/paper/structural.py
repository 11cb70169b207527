"""The working paper's structural tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.frames import stack
from mfdiffusion.diffusion.specification import Points
from mfdiffusion.estimation.bootstrap import interval
from mfdiffusion.estimation.fit import Fit
from mfdiffusion.estimation.refine import Refined
from mfdiffusion.exhibits.main.tables import estimate_rows
from mfdiffusion.exhibits.tables import Table, with_error
from mfdiffusion.scorecard.noise import grid_step, mean_noise, quantile_noise, standard_error_noise

DIFFERENCE = "q_n - q_p"
MODELS = {
    "wp_information": "A.1 Information",
    "single_q": "Information, single q",
    "endorsement_eigenvector": "A.2 Endorsement, eigenvector",
    "endorsement_degree": "Endorsement, degree",
    "endorsement_equal": "Endorsement, equal",
    "endorsement_single_q": "Endorsement, single q",
    "distance": "A.3 Distance",
    "alternative_moments": "B Alternative moments",
    "placebo_tile": "C Tiled roof",
    "nested": "D Nested",
}
TIES = (
    "tie: simulation noise cannot separate the values in this range, so another seed may move the "
    "estimate by more than a grid step."
)
Fits = Mapping[str, tuple[Fit, Refined]]


def estimates_table(fits: Fits, villages: int) -> Table:
    note = "Lettered rows are the paper's panels."
    return refined_table("wp_table6", "Table 6: Structural estimates", fits, villages, note)


def leads_table(fits: Fits, villages: int) -> Table:
    title = "The working paper's information model, under other readings"
    return refined_table("wp_leads", title, fits, villages, "Variations on wp_information.")


def refined_table(name: str, title: str, fits: Fits, villages: int, note: str) -> Table:
    rows = {analysis: _refined_rows(*pair, villages) for analysis, pair in fits.items()}
    data = stack(rows, "analysis")
    cells = data.assign(
        text=[
            with_error(row.estimate, row.se)
            + " e" * row.on_edge
            + tie_text(row.tie_low, row.tie_high)
            for row in data.itertuples()
        ]
    ).pivot(index="analysis", columns="parameter", values="text")
    order = [p for p in ("q_n", "q_p", "lambda", "rho", DIFFERENCE) if p in cells]
    shown = cells.loc[list(fits), order].rename(index=MODELS).rename_axis("model").reset_index()
    shown["draws"] = [f"{refined.draws:,}" for _, refined in fits.values()]
    errors = (
        f"{villages} villages. Draws are those at the estimate, where most were spent. Errors in "
        "parentheses, from the Bayesian bootstrap of the whole grid; e: on the grid's edge."
    )
    return Table(name, title, data, [f"{note} {errors} {TIES}"], shown=shown)


def tie_text(low: float, high: float) -> str:
    return "" if np.isnan(low) else f" tie: {low:g} to {high:g}"


def selection_table(differences: Mapping[tuple[str, str], Floats]) -> Table:
    shares = {"p5": 0.05, "median": 0.5, "p95": 0.95}
    data = pd.DataFrame(
        {
            "first": first,
            "second": second,
            **{label: np.quantile(draws, share) for label, share in shares.items()},
            "share_first_better": (draws < 0).mean(),
            **{f"{label}_noise": quantile_noise(draws, share) for label, share in shares.items()},
        }
        for (first, second), draws in differences.items()
    )
    note = (
        "Percentiles over the bootstrap of the first model's criterion less the second's, at their "
        "estimates and with identity weights, times the root of one less than the number of "
        "villages. Negative values favour the first model."
    )
    shown = data.iloc[:, :6].replace(MODELS)
    return Table("wp_table7", "Table 7: Model selection", data, [note], digits=4, shown=shown)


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
        "period fewer, it is all households. Informed: in time to decide."
    )
    title = "If those who do not take up told nobody"
    return Table("wp_counterfactual", title, data, [note], digits=1, shown=data.iloc[:, :4])


def _refined_rows(fit: Fit, refined: Refined, villages: int) -> pd.DataFrame:
    rows = estimate_rows(fit.surface, fit.draws, villages).set_index("parameter")
    for name, values in fit.surface.grid.points().items():
        estimate, ends = refined.point[name], (values.min(), values.max())
        rows.loc[name, ["estimate", "first_step"]] = estimate, refined.first_step[name]
        rows.loc[name, "on_edge"] = bool(estimate in ends and ends[0] < ends[1])
        rows.loc[name, "estimate_noise"] = grid_step(values, estimate)
        rows.loc[name, ["tie_low", "tie_high"]] = refined.ties.get(name, (np.nan, np.nan))
    if refined.model.has_two_rates:
        rows = pd.concat([rows, pd.DataFrame([_difference(rows, fit.draws)], [DIFFERENCE])])
    rows = rows.assign(tie=rows["tie_low"].notna(), draws=refined.draws)
    return rows.rename_axis("parameter").reset_index()


def _difference(rows: pd.DataFrame, draws: Points) -> dict[str, float]:
    q_n, q_p = rows.loc["q_n"], rows.loc["q_p"]
    gaps = draws["q_n"] - draws["q_p"]
    difference = {
        **{name: round(q_n[name] - q_p[name], 10) for name in ("estimate", "first_step")},
        **dict(zip(("ci_low", "ci_high"), np.round(interval(gaps), 10), strict=True)),
        "se": gaps.std(ddof=1),
        "on_edge": False,
        "estimate_noise": max(q_n["estimate_noise"], q_p["estimate_noise"]),
        "se_noise": standard_error_noise(gaps),
    }
    both = rows.loc[["q_n", "q_p"]]
    if both["tie_low"].notna().any():
        low, high = (both[end].fillna(both["estimate"]) for end in ("tie_low", "tie_high"))
        difference["tie_low"] = round(low["q_n"] - high["q_p"], 10)
        difference["tie_high"] = round(high["q_n"] - low["q_p"], 10)
    return difference
