"""The working paper's structural tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.frames import stack
from mfdiffusion.diffusion.specification import Points
from mfdiffusion.estimation.bootstrap import interval
from mfdiffusion.estimation.criterion import Surface
from mfdiffusion.estimation.fit import Fit
from mfdiffusion.exhibits.main.tables import estimate_rows
from mfdiffusion.exhibits.tables import Table, with_error
from mfdiffusion.scorecard.noise import mean_noise, quantile_noise, standard_error_noise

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
Fits = Mapping[str, tuple[Surface, Points]]


def estimates_table(fits: Fits, villages: int) -> Table:
    note = "Lettered rows are the paper's panels."
    return _estimates("wp_table6", "Table 6: Structural estimates", fits, villages, note)


def leads_table(fits: Mapping[str, Fit], villages: int) -> Table:
    pairs = {name: (fit.surface, fit.draws) for name, fit in fits.items()}
    title = "The working paper's information model, under other readings"
    return _estimates("wp_leads", title, pairs, villages, "Variations on wp_information.")


def _estimates(name: str, title: str, fits: Fits, villages: int, note: str) -> Table:
    rows = {analysis: _with_difference(*fit, villages) for analysis, fit in fits.items()}
    data = stack(rows, "analysis")
    cells = data.assign(
        text=[
            with_error(row.estimate, row.se) + (" e" if row.on_edge else "")
            for row in data.itertuples()
        ]
    ).pivot(index="analysis", columns="parameter", values="text")
    order = [p for p in ("q_n", "q_p", "lambda", "rho", DIFFERENCE) if p in cells]
    shown = cells.loc[list(fits), order].rename(index=MODELS).rename_axis("model").reset_index()
    errors = (
        f"{villages} villages. Bayesian bootstrap errors in parentheses; e: on the grid's edge."
    )
    return Table(name, title, data, [f"{note} {errors}"], shown=shown)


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
        "Percent of households in the average village, at each variant's own estimate. The base is "
        "the giant component; with one period fewer, it is all households. Informed: in time to "
        "decide."
    )
    title = "If those who do not take up told nobody"
    return Table("wp_counterfactual", title, data, [note], digits=1, shown=data.iloc[:, :4])


def _with_difference(surface: Surface, draws: Points, villages: int) -> pd.DataFrame:
    rows = estimate_rows(surface, draws, villages)
    if "q_p" not in surface.grid.axes:
        return rows
    q_n, q_p = (rows.set_index("parameter").loc[name] for name in ("q_n", "q_p"))
    gaps = draws["q_n"] - draws["q_p"]
    difference = {
        "parameter": DIFFERENCE,
        **{name: round(q_n[name] - q_p[name], 10) for name in ("estimate", "first_step")},
        **dict(zip(("ci_low", "ci_high"), np.round(interval(gaps), 10), strict=True)),
        "se": gaps.std(ddof=1),
        "on_edge": False,
        "estimate_noise": max(q_n["estimate_noise"], q_p["estimate_noise"]),
        "se_noise": standard_error_noise(gaps),
    }
    return pd.concat([rows, pd.DataFrame([difference])])
