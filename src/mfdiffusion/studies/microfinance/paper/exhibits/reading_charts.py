"""Each structural claim across readings, with the published value as a line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from scipy.special import ndtri

from mfdiffusion.reporting.figures import BLUE, GREY, LIGHT, ORANGE, RED, figure_text
from mfdiffusion.reporting.scorecard.published import printed_values
from mfdiffusion.studies.microfinance.paper.exhibits.estimates import DIFFERENCE
from mfdiffusion.studies.microfinance.paper.readings import (
    SCIENCE_HEADLINE,
    STATED_RATES,
    WORKING_PAPER_HEADLINE,
    name_under,
)
from mfdiffusion.studies.microfinance.paper.selection import PUBLISHED_PAIR
from mfdiffusion.studies.microfinance.published import OF_PAPER

GAP = "$q_N - q_P$"
AT_STATED_RATES: dict[str, Any] = {"color": ORANGE, "marker": "x", "mew": 1.6, "linestyle": ""}


@dataclass(frozen=True, eq=False)
class Panel:
    """`rows` has a `reading`, its `label`, an `estimate`, and perhaps `ci_low` and `ci_high`.

    A simulated claim also has `rates`, which says at which point each row was simulated.
    """

    title: str
    rows: pd.DataFrame
    published: float


def working_paper_chart(
    table6: pd.DataFrame, table7: pd.DataFrame, counterfactual: pd.DataFrame, table8: pd.DataFrame
) -> Figure:
    """From the data of the four tables under every reading."""
    printed = printed_values(OF_PAPER, "wp_table6")

    def estimate(title: str, model: str, parameter: str) -> Panel:
        rows = table6[(table6["model"] == model) & (table6["parameter"] == parameter)]
        theirs = printed[f"{name_under(model, WORKING_PAPER_HEADLINE)} | {parameter}", "estimate"]
        return Panel(title, rows, float(theirs))

    panels = [
        estimate("Non-takers' rate, $q_N$", "wp_information", "q_n"),
        estimate("Takers' rate, $q_P$", "wp_information", "q_p"),
        estimate(f"Takers tell more: {GAP}", "wp_information", DIFFERENCE),
        estimate(r"Endorsement, $\lambda$", "endorsement_eigenvector", "lambda"),
        _selection_panel(table7),
        _table8_panel(table8),
        _fall_panel(counterfactual, "take_up", "Take-up lost if $q_N = 0$, %"),
        _fall_panel(counterfactual, "informed", "Informed lost if $q_N = 0$, %"),
        estimate(f"Alternative moments: {GAP}", "alternative_moments", DIFFERENCE),
        estimate(f"Given distance: {GAP}", "nested", DIFFERENCE),
        estimate("Tiled roof: $q_N$", "placebo_tile", "q_n"),
        estimate("Tiled roof: $q_P$", "placebo_tile", "q_p"),
    ]
    return _chart(panels, WORKING_PAPER_HEADLINE)


def science_chart(estimates: pd.DataFrame) -> Figure:
    """From the data of the table of Science's estimates."""
    printed = printed_values(OF_PAPER, "science_estimates")
    information = estimates[estimates["model"] == "information"]
    panels = [
        Panel(
            title,
            information[information["parameter"] == parameter],
            float(printed[f"information | {parameter}", "estimate"]),
        )
        for parameter, title in (("q_n", "Non-takers' rate, $q_N$"), ("q_p", "Takers' rate, $q_P$"))
    ]
    return _chart(panels, SCIENCE_HEADLINE)


def _selection_panel(table7: pd.DataFrame) -> Panel:
    first, second = PUBLISHED_PAIR
    rows = table7[(table7["first_model"] == first) & (table7["second_model"] == second)]
    rows = rows.rename(columns={"median": "estimate", "p5": "ci_low", "p95": "ci_high"})
    key = " | ".join(name_under(model, WORKING_PAPER_HEADLINE) for model in PUBLISHED_PAIR)
    theirs = float(printed_values(OF_PAPER, "wp_table7")[key, "median"])
    return Panel("Information less distance (90%)", rows, theirs)


def _table8_panel(table8: pd.DataFrame) -> Panel:
    rows = table8[(table8["column"] == "1") & (table8["term"] == "leader_eigenvector")]
    margin = ndtri(0.975) * rows["se"]
    rows = rows.assign(ci_low=rows["estimate"] - margin, ci_high=rows["estimate"] + margin)
    theirs = float(printed_values(OF_PAPER, "wp_table8")["1 | leader_eigenvector", "estimate"])
    return Panel("Leaders' centrality over time", rows, theirs)


def _fall_panel(counterfactual: pd.DataFrame, name: str, title: str) -> Panel:
    printed = printed_values(OF_PAPER, "wp_counterfactual")
    fitted, silenced = (
        float(printed[f"the paper's parameters | {scenario}", name])
        for scenario in ("estimate", "q_n = 0")
    )
    rows = counterfactual.assign(estimate=counterfactual[f"{name}_fall"])
    return Panel(title, rows, 100 * (1 - silenced / fitted))


def _chart(panels: Sequence[Panel], headline: str) -> Figure:
    """Two panels to a line, so that the chart can be read on a phone."""
    labels = dict(zip(panels[0].rows["reading"], panels[0].rows["label"], strict=True))
    lines = math.ceil(len(panels) / 2)
    figure = Figure(figsize=(7.4, 0.6 + lines * (0.6 + 0.185 * len(labels))))
    for axes, panel in zip(figure.subplots(lines, 2, sharey=True).flat, panels, strict=True):
        _draw(axes, panel, list(labels), headline)
    figure.axes[0].set_yticks(range(len(labels)), map(figure_text, labels.values()))
    figure.axes[0].set_ylim(len(labels) - 0.4, -0.6)
    keys = [
        Line2D([], [], color=RED, linestyle="--", label="Published"),
        Line2D([], [], color=BLUE, marker="o", label="Headline reading, 95% interval"),
        Line2D([], [], color=GREY, marker="o", mfc="white", label="Other readings"),
    ]
    if any("rates" in panel.rows for panel in panels):
        keys.append(Line2D([], [], label="Simulated at the paper's rates", **AT_STATED_RATES))
    figure.legend(handles=keys, loc="outside upper center", ncols=2)
    return figure


def _draw(axes: Axes, panel: Panel, order: Sequence[str], headline: str) -> None:
    axes.axvline(0, color=LIGHT, lw=1)
    axes.axvline(panel.published, color=RED, linestyle="--", lw=1.3)
    for _, row in panel.rows.iterrows():
        position = order.index(row["reading"])
        if row.get("rates") == STATED_RATES:
            axes.plot(row["estimate"], position, **AT_STATED_RATES)
            continue
        colour, fill = (BLUE, BLUE) if row["reading"] == headline else (GREY, "white")
        axes.hlines(position, row.get("ci_low", np.nan), row.get("ci_high", np.nan), colour)
        axes.plot(row["estimate"], position, "o", color=colour, mfc=fill, ms=5)
    axes.set_title(panel.title)
    axes.locator_params(axis="x", nbins=5)
    axes.margins(x=0.08)
