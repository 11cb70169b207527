"""The three simulation studies."""

from collections.abc import Mapping

import pandas as pd
from matplotlib.figure import Figure

from mfdiffusion.reporting.tables import Table

OWN = "The design is this project's own, not the supplement's."
DESIGNS = {
    "random_graphs": (
        "Support in random graphs",
        "Favors within All. All's links are placed anew, uniformly or by matching link ends at "
        "random (repeats and self-links fall away); each stays a favor link or not.",
    ),
    "formation": (
        "Support in simulated network formation",
        "All within All. Each village grows to its observed number of links. The share is that of "
        "steps that link a friend's friend, or three people at once; others link two at random.",
    ),
    "measurement_error": (
        "Support under measurement error",
        "Favors within All, after dropping that share of people or of links at random.",
    ),
}


def simulation_tables(studies: Mapping[str, pd.DataFrame], draws: int) -> list[Table]:
    spread = f"Means over villages and {draws} draws; sd is across villages."
    return [
        Table(
            f"quilts_{study}",
            DESIGNS[study][0],
            frame.dropna(axis=1, how="all"),
            [f"{DESIGNS[study][1]} {spread} {OWN}"],
            column_digits={"share": 1},
        )
        for study, frame in studies.items()
    ]


def simulation_figure(studies: Mapping[str, pd.DataFrame]) -> Figure:
    figure = Figure(figsize=(8.8, 3.7))
    left, right = figure.subplots(1, 2, sharey=True)
    for design, rows in studies["formation"].groupby("design", sort=False):
        style = (
            {"marker": "*", "ms": 13, "color": "black", "ls": ""} if design == "observed" else {}
        )
        label = str(design).capitalize()
        left.plot(rows["clustering"], rows["support"], **{"marker": "o", **style}, label=label)
    left.set(xlabel="Clustering", ylabel="Support", title="Network formation", ylim=(0, 1))
    for (design, rows), marker in zip(
        studies["measurement_error"].groupby("design"), "os", strict=True
    ):
        right.plot(rows["share"], rows["support"], marker=marker, label=str(design).capitalize())
    right.set(xlabel="Share dropped", title="Measurement error")
    for panel in (left, right):
        panel.legend(loc="lower right", frameon=True)
    figure.suptitle(OWN, size=9)
    return figure
