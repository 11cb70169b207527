"""Refined structural estimates as rows of numbers, and their layout for readers."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.moments.bootstrap import interval
from mfdiffusion.inference.moments.refine import Refined
from mfdiffusion.inference.moments.search import GridSearch
from mfdiffusion.reporting.fit.grid_tables import estimate_rows, interval_text
from mfdiffusion.reporting.scorecard.noise import grid_step, standard_error_noise
from mfdiffusion.reporting.tables import number

DIFFERENCE = "q_n - q_p"
TIE_MEANING = (
    "simulation noise cannot separate the values in this range, so another seed may move the "
    "estimate by more than a grid step."
)
ERRORS = (
    "Errors, in parentheses, and intervals are from the Bayesian bootstrap of the whole grid. "
    f"Tied: {TIE_MEANING} The CSV file has the draws behind each estimate."
)
# Published cells, by the scorecard's row and column.
PrintedCells = Mapping[tuple[str, str], str]


def refined_rows(search: GridSearch, refined: Refined, villages: int) -> pd.DataFrame:
    """One row for each parameter and, where there are two rates, one for their difference."""
    rows = estimate_rows(search.surface, search.draws, villages).set_index("parameter")
    draws = dict(search.draws)
    for name, values in search.surface.grid.points().items():
        estimate, ends = refined.point[name], (values.min(), values.max())
        rows.loc[name, ["estimate", "first_step"]] = estimate, refined.first_step[name]
        rows.loc[name, "on_edge"] = bool(estimate in ends and ends[0] < ends[1])
        rows.loc[name, "estimate_noise"] = grid_step(values, estimate)
        rows.loc[name, ["tie_low", "tie_high"]] = refined.ties.get(name, (np.nan, np.nan))
    if refined.model.has_two_rates:
        draws[DIFFERENCE] = draws["q_n"] - draws["q_p"]
        difference = _difference(rows, draws[DIFFERENCE])
        rows = pd.concat([rows, pd.DataFrame([difference], [DIFFERENCE])])
    rows = rows.assign(
        tie=rows["tie_low"].notna(),
        draws=refined.draws,
        share_negative=[(draws[name] < 0).mean() for name in rows.index],
        share_positive=[(draws[name] > 0).mean() for name in rows.index],
        bootstrap_draws=[len(draws[name]) for name in rows.index],
    )
    return rows.rename_axis("parameter").reset_index()


def by_parameter(rows: pd.DataFrame, titles: pd.Series, printed: PrintedCells) -> pd.DataFrame:
    """A line for each row, under its title, and beside the published value if there is one."""
    shown = pd.DataFrame(
        {
            "model": titles.where(~titles.duplicated(), ""),
            "parameter": rows["parameter"],
            "published": [_published(printed, row) for _, row in rows.iterrows()],
            "ours": [estimate_text(row) for _, row in rows.iterrows()],
            "95% interval": [
                interval_text(row["ci_low"], row["ci_high"], 2) for _, row in rows.iterrows()
            ],
            "caution": [_caution(row) for _, row in rows.iterrows()],
        }
    )
    return shown if printed else shown.drop(columns="published")


def estimate_text(row: pd.Series) -> str:
    """The estimate, with as many decimals as a grid has, and its error in parentheses."""
    estimate = number(row["estimate"], 2 if round(row["estimate"], 2) == row["estimate"] else 3)
    return estimate if np.isnan(row["se"]) else f"{estimate} ({number(row['se'], 3)})"


def tied_range(row: pd.Series) -> str:
    return f"{row['tie_low']:zg} to {row['tie_high']:zg}"


def _published(printed: PrintedCells, row: pd.Series) -> str:
    key = f"{row['analysis']} | {row['parameter']}"
    estimate, error = printed.get((key, "estimate"), ""), printed.get((key, "se"))
    return f"{estimate} ({error})" if error else estimate


def _caution(row: pd.Series) -> str:
    cautions = []
    if row["on_edge"]:
        cautions.append("at the grid's edge")
    if row["tie"]:
        cautions.append(f"tied from {tied_range(row)}")
    return "; ".join(cautions)


def _difference(rows: pd.DataFrame, gaps: Floats) -> dict[str, float]:
    """The row of q_n - q_p, from the rates' rows and its own bootstrap draws."""
    q_n, q_p = rows.loc["q_n"], rows.loc["q_p"]
    ci_low, ci_high = np.round(interval(gaps), 10)
    difference = {
        "estimate": round(q_n["estimate"] - q_p["estimate"], 10),
        "first_step": round(q_n["first_step"] - q_p["first_step"], 10),
        "ci_low": ci_low,
        "ci_high": ci_high,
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
