"""The tables and the figure of the Science version."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mfdiffusion.estimation.regression import CONSTANT, OBSERVATIONS, fit_ols
from mfdiffusion.exhibits.figures import BLUE, GREY
from mfdiffusion.exhibits.paper.labels import LABELS
from mfdiffusion.exhibits.paper.working_paper import ROBUST, TAKE_UP
from mfdiffusion.exhibits.regression_table import panel_table, regression_table
from mfdiffusion.exhibits.tables import Table
from mfdiffusion.paper import science

CONTROLS = "Controls: households, savings, self-help groups, caste and the share of leaders."
PANELS = {"none": "no controls", "all": "all controls"}


def science_tables(villages: pd.DataFrame, panel: pd.DataFrame) -> list[Table]:
    summary = villages[list(science.CENTRALITIES)].agg(["mean", "std"]).T
    summary = summary.rename(columns={"std": "sd"}).rename_axis("centrality").reset_index()
    return [
        Table(
            "science_centralities",
            "The leaders' centralities",
            summary,
            [f"Leaders' means on the giant component, across {len(villages)} villages."],
            digits=4,
            shown=summary.assign(centrality=summary["centrality"].map(LABELS)),
        ),
        regression_table(
            "science_table2",
            "Science Table 2: Observed on simulated take-up",
            science.observed_on_simulated(panel),
            LABELS,
            "Village and period effects; controls are multiplied by the period; errors clustered "
            "by village. The simulated series starts where it reaches observed period-1 take-up.",
        ),
        regression_table(
            "science_table3",
            "Science Table 3: Take-up on the leaders' centralities",
            science.take_up_on_centrality(villages),
            LABELS,
            TAKE_UP,
        ),
        panel_table(
            "science_table_s2",
            "Science Table S2: The leaders' centralities on village characteristics",
            science.centrality_on_controls(villages),
            LABELS,
            f"Each panel's outcome is its centrality. {ROBUST}",
            hidden=(CONSTANT, OBSERVATIONS),
        ),
        panel_table(
            "science_table_s3",
            "Science Table S3: Take-up on each centrality, by set of controls",
            science.take_up_on_each_centrality(villages),
            LABELS | PANELS,
            f"{TAKE_UP} {CONTROLS}",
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
