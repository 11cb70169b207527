"""Regressions side by side, with errors under the coefficients."""

import math
from collections.abc import Mapping, Sequence

import pandas as pd

from mfdiffusion.core.frames import stack
from mfdiffusion.inference.regression.least_squares import OBSERVATIONS, R_SQUARED
from mfdiffusion.reporting.tables import Table, number

STARS = "* p < 0.1, ** p < 0.05, *** p < 0.01."
NOT_IDENTIFIED = "A blank column is one that these villages are too few to identify."
Columns = Mapping[str, pd.DataFrame]


def regression_table(
    name: str, title: str, columns: Columns, labels: Mapping[str, str], note: str
) -> Table:
    """A column for each regression. `labels` gives terms their names for readers."""
    data = stack(columns, "column")
    return Table(name, title, data, _notes(data, note), shown=_side_by_side(columns, labels))


def panel_table(
    name: str,
    title: str,
    panels: Mapping[str, Columns],
    labels: Mapping[str, str],
    note: str,
    hidden: Sequence[str] = (),
) -> Table:
    """Several blocks of regressions. The `hidden` terms are in the CSV file only."""
    data = stack({key: stack(columns, "column") for key, columns in panels.items()}, "panel")
    blocks = []
    for key, columns in panels.items():
        visible = {number: fit[~fit["term"].isin(hidden)] for number, fit in columns.items()}
        heading = pd.DataFrame({" ": [f"Panel: {labels.get(key, key)}"]})
        blocks += [heading, _side_by_side(visible, labels)]
    return Table(name, title, data, _notes(data, note), shown=pd.concat(blocks))


def significant(value: float) -> str:
    """Three significant digits, without an exponent."""
    if math.isnan(value) or value == 0:
        return number(value)
    return f"{value:.{max(0, 2 - math.floor(math.log10(abs(value))))}f}"


def _notes(data: pd.DataFrame, note: str) -> list[str]:
    return [f"{note} {STARS}", NOT_IDENTIFIED if data["estimate"].isna().any() else ""]


def _side_by_side(columns: Columns, labels: Mapping[str, str]) -> pd.DataFrame:
    fits = [fit.set_index("term") for fit in columns.values()]
    # Controls stand at the end of every model, so order the terms by how far from it they get.
    depth: dict[str, int] = {}
    for fit in fits:
        for position, term in enumerate(fit.index):
            depth[term] = max(depth.get(term, 0), len(fit) - position)
    rows = []
    for term in sorted(depth, key=depth.__getitem__, reverse=True):
        cells = [_cells(term, fit) for fit in fits]
        rows.append([labels.get(term, term), *(estimate for estimate, _ in cells)])
        if term not in (OBSERVATIONS, R_SQUARED):
            rows.append(["", *(error for _, error in cells)])
    return pd.DataFrame(rows, columns=[" ", *(f"({k})" if k.isdigit() else k for k in columns)])


def _cells(term: str, fit: pd.DataFrame) -> tuple[str, str]:
    """A term's two cells in one regression: the estimate, and the error under it."""
    if term not in fit.index or math.isnan(fit.loc[term, "estimate"]):
        return "", ""
    estimate, error, p = fit.loc[term, ["estimate", "se", "p"]]
    if term == OBSERVATIONS:
        return f"{estimate:,.0f}", ""
    if term == R_SQUARED:
        return number(estimate), ""
    return with_stars(estimate, error, p)


def with_stars(estimate: float, error: float, p: float) -> tuple[str, str]:
    """An estimate with its stars, and its error in brackets."""
    if math.isnan(estimate):
        return "", ""
    stars = "".join("*" for level in (0.1, 0.05, 0.01) if p < level)
    in_brackets = "" if math.isnan(error) else f"({significant(error)})"
    return significant(estimate) + stars, in_brackets
