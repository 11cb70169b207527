"""The exhibits of a simulation."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import BLUE, ORANGE, write_figure
from mfdiffusion.reporting.tables import Table, write_tables

NAME = "simulated_adoption"


def write_curves(destination: Destination, curves: pd.DataFrame, description: str) -> None:
    """`description` says what was simulated."""
    note = (
        "The shares of all households that have heard, and that have adopted, by each period. Low "
        "and high hold 95% of the draws. A village that has ended keeps its last shares."
    )
    write_tables(destination, Table(NAME, "Simulated adoption", curves, [description, note]))
    write_figure(destination, NAME, curves_figure, curves)


def curves_figure(curves: pd.DataFrame) -> Figure:
    figure, period = Figure(figsize=(5.8, 3.8)), curves["period"]
    panel = figure.subplots()
    for name, label, colour in (("heard", "Have heard", ORANGE), ("adopted", "Have adopted", BLUE)):
        band = curves[f"{name}_low"], curves[f"{name}_high"]
        panel.fill_between(period, *band, color=colour, alpha=0.2, lw=0)
        panel.plot(period, curves[name], color=colour, marker="o", ms=3.5, label=label)
    panel.set(
        title="Simulated spread: the mean, and 95% of the draws",
        xlabel="Period",
        ylabel="Share of households",
        ylim=(0, None),
    )
    panel.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    panel.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside lower center", ncols=2)
    return figure
