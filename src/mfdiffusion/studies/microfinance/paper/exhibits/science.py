"""The tables and the figure of the Science version."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mfdiffusion.inference.regression.least_squares import CONSTANT, OBSERVATIONS, fit_ols, regress
from mfdiffusion.reporting.figures import BLUE, GREY
from mfdiffusion.reporting.regression_table import panel_table, regression_table
from mfdiffusion.reporting.scorecard.noise import mean_noise
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.microfinance.paper import science
from mfdiffusion.studies.microfinance.paper.departures import authors_panel
from mfdiffusion.studies.microfinance.paper.dynamics import SCIENCE_POINT, batch_columns
from mfdiffusion.studies.microfinance.paper.exhibits.departures import with_reproduction
from mfdiffusion.studies.microfinance.paper.exhibits.labels import LABELS
from mfdiffusion.studies.microfinance.paper.exhibits.working_paper import ROBUST, STATED, TAKE_UP
from mfdiffusion.studies.microfinance.paper.regression_noise import regress_simulated
from mfdiffusion.studies.microfinance.paper.working_paper import Fitter

SIMULATED = f"Simulations are at {STATED.format(**SCIENCE_POINT)}."
CONTROLS = "Controls: households, savings, self-help groups, caste and the share of leaders."
PANELS = {"none": "no controls", "all": "all controls"}


def reproduced_science_tables(panel: pd.DataFrame) -> list[Table]:
    """Ours, with `_reproduced` columns from the authors' two simulated variables."""
    ours, theirs = (
        science_tables(rows[rows["t"] == 0], rows, fit)
        for rows, fit in ((panel, regress_simulated), (authors_panel(panel), regress))
    )
    return [
        with_reproduction(table, other.data.filter(["mean", "sd", "estimate", "se"]))
        for table, other in zip(ours, theirs, strict=True)
    ]


def science_tables(
    villages: pd.DataFrame, panel: pd.DataFrame, fit: Fitter = regress
) -> list[Table]:
    summary = villages[list(science.CENTRALITIES)].agg(["mean", "std"]).T
    summary = summary.rename(columns={"std": "sd"}).rename_axis("centrality").reset_index()
    shown = summary.assign(centrality=summary["centrality"].map(LABELS))
    if (batches := villages[batch_columns(villages, science.MODEL_BASED[0])]).size:
        summary.loc[0, "mean_noise"] = mean_noise(batches.mean().to_numpy())
        summary.loc[0, "sd_noise"] = mean_noise(batches.std().to_numpy())
    return [
        Table(
            "science_centralities",
            "The leaders' centralities",
            summary,
            [f"Leaders' means on the giant component, across {len(villages)} villages.", SIMULATED],
            digits=4,
            shown=shown,
        ),
        regression_table(
            "science_table2",
            "Science Table 2: Observed on simulated take-up",
            science.observed_on_simulated(panel, fit),
            LABELS,
            "Village and period effects; controls are multiplied by the period; errors clustered "
            "by village. The simulated series starts where it reaches observed period-1 take-up. "
            + SIMULATED,
        ),
        regression_table(
            "science_table3",
            "Science Table 3: Take-up on the leaders' centralities",
            science.take_up_on_centrality(villages, fit),
            LABELS,
            f"{TAKE_UP} {SIMULATED}",
        ),
        panel_table(
            "science_table_s2",
            "Science Table S2: The leaders' centralities on village characteristics",
            science.centrality_on_controls(villages, fit),
            LABELS,
            f"Each panel's outcome is its centrality. {ROBUST} {SIMULATED}",
            hidden=(CONSTANT, OBSERVATIONS),
        ),
        panel_table(
            "science_table_s3",
            "Science Table S3: Take-up on each centrality, by set of controls",
            science.take_up_on_each_centrality(villages, fit),
            LABELS | PANELS,
            f"{TAKE_UP} {CONTROLS} {SIMULATED}",
            hidden=(CONSTANT, OBSERVATIONS, *science.CONTROLS),
        ),
    ]


def centrality_figure(villages: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(9, 3.2))
    names = ("leader_degree", *science.MODEL_BASED)
    for panel, name in zip(figure.subplots(1, 3, sharey=True), names, strict=True):
        panel.scatter(villages[name], villages["take_up"], 16, GREY, zorder=3, label="Village")
        if fit := fit_ols(villages, "take_up", [name]):
            x = np.linspace(villages[name].min(), villages[name].max(), 50)
            line = fit.get_prediction(np.column_stack([x, np.ones_like(x)]))
            panel.plot(x, line.predicted_mean, color=BLUE, label="Least squares")
            panel.fill_between(
                x, *line.conf_int().T, color=BLUE, alpha=0.18, lw=0, label="95% band"
            )
        panel.set_xlabel(LABELS[name] + ("" if name == "leader_degree" else " of leaders"))
    figure.axes[0].set_ylabel(LABELS["take_up"])
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
