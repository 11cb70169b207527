"""The figures of one fit: the posterior, its chains, the layers, and adoption over time."""

import math
import textwrap

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mfdiffusion.inference.likelihood.chains import SIMILARITY, UNHEARD
from mfdiffusion.model.network import LAYER
from mfdiffusion.reporting.figures import BLUE, GREY, ORANGE, RED, SKY, figure_text, symbol
from mfdiffusion.reporting.fit.grid_tables import NOT_IDENTIFIED

TRACE_POINTS = 1_500
# A layer's name is broken into lines of so many letters, and cut after two.
NAME_WIDTH = 28


def _label(name: str) -> str:
    return name if name == UNHEARD else symbol(name)


def posterior_figure(chains: pd.DataFrame, estimates: pd.DataFrame) -> Figure:
    columns = 2 if len(estimates) == 4 else 3
    rows = math.ceil(len(estimates) / columns)
    figure = Figure(figsize=(8.1, 0.7 + 2.2 * rows))
    for number, row in enumerate(estimates.itertuples(), 1):
        panel = figure.add_subplot(rows, columns, number)
        panel.axvspan(
            row.ci_low, row.ci_high, color=SKY, alpha=0.25, lw=0, label="95% interval, as reported"
        )
        panel.hist(
            chains[row.parameter][chains["kept"]], 40, density=True, color=BLUE, label="Posterior"
        )
        panel.axvline(row.estimate, color=RED, linestyle="--", label="Mean")
        title = f"{row.estimate:.2g}" if row.identified else NOT_IDENTIFIED
        panel.set(title=f"{_label(row.parameter)}: {title}", yticks=[])
        panel.xaxis.set_major_locator(MaxNLocator(4))
        panel.spines["left"].set_visible(False)
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def prior_figure(before_data: pd.DataFrame, chains: pd.DataFrame) -> Figure:
    """The prior's and the posterior's draws of `unheard`, over its whole range."""
    figure, edges = Figure(figsize=(7.2, 3.2)), np.linspace(0, 1, 41).tolist()
    panel = figure.add_subplot()
    for draws, colour, alpha, label in (
        (chains[UNHEARD][chains["kept"]], BLUE, 1.0, "Posterior"),
        (before_data[UNHEARD], ORANGE, 0.6, f"Prior ({before_data['prior'].iloc[0]})"),
    ):
        shares = np.full(len(draws), 1 / len(draws))
        panel.hist(draws, edges, weights=shares, color=colour, alpha=alpha, label=label)
    panel.set(xlabel="Households that did not hear in time", ylabel="Probability", xlim=(0, 1))
    panel.xaxis.set_major_formatter(PercentFormatter(1))
    panel.legend()
    return figure


def chains_figure(chains: pd.DataFrame, estimates: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(7.6, 0.7 + 1.45 * len(estimates)))
    for panel, row in zip(
        figure.subplots(len(estimates), sharex=True), estimates.itertuples(), strict=True
    ):
        panel.axvspan(
            0, chains["sweep"][~chains["kept"]].max(), color=GREY, alpha=0.15, lw=0, label="Warm-up"
        )
        for number, chain in chains.groupby("chain"):
            shown = chain.iloc[:: 1 + len(chain) // TRACE_POINTS]
            panel.plot(
                shown["sweep"], shown[row.parameter], lw=0.6, alpha=0.8, label=f"Chain {number}"
            )
        # The rates' starts would dwarf their posteriors. The others' show that both sides agree.
        whole = row.parameter in (UNHEARD, SIMILARITY)
        values = chains[row.parameter] if whole else chains[row.parameter][chains["kept"]]
        top = max(1.25 * values.max(), 1e-3)
        if row.parameter != SIMILARITY:
            top = min(top, 1)
        panel.set(ylabel=_label(row.parameter), ylim=(0, top), xlim=(0, chains["sweep"].max()))
        panel.set_title(
            f"Effective size {row.ess:,.0f}, R-hat {row.r_hat:.3f}", loc="right", size=9
        )
    panel.set_xlabel("Sweep")
    legend = figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=5)
    for line in legend.get_lines():
        line.set_linewidth(2)
    return figure


def layers_figure(layers: pd.DataFrame) -> Figure:
    """`layers` has the layers' rows of the estimates. The strongest is drawn at the top."""
    rows, places = layers.sort_values("estimate"), range(len(layers))
    figure = Figure(figsize=(7.6, 1.3 + 0.36 * len(rows)))
    panel = figure.add_subplot()
    panel.axvline(1, color=GREY, lw=0.8)
    panel.hlines(places, rows["ci_low"], rows["ci_high"], color=SKY, lw=4, label="95% interval")
    panel.plot(rows["estimate"], places, "o", color=BLUE, clip_on=False, label="Estimate")
    names = [
        textwrap.wrap(name.removeprefix(LAYER), NAME_WIDTH, max_lines=2, placeholder="...")
        for name in rows["parameter"]
    ]
    panel.set_yticks(places, ["\n".join(map(figure_text, lines)) for lines in names])
    panel.set(xlabel="Strength, as a ratio to the strongest layer's", xlim=(0, None))
    panel.set_ylim(-0.6, len(rows) - 0.4)
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def curve_figure(curves: pd.DataFrame) -> Figure:
    figure, period = Figure(figsize=(8.2, 3.4)), curves["period"]
    titles = {"adopted": "Have adopted", "hazard": "Hazard: adopt now, of those who had not"}
    for panel, (name, title) in zip(figure.subplots(1, 2), titles.items(), strict=True):
        band = curves[f"{name}_low"], curves[f"{name}_high"]
        panel.fill_between(
            period, *band, color=SKY, alpha=0.4, lw=0, label="95% of the fit's histories"
        )
        panel.plot(period, curves[f"{name}_fitted"], color=BLUE, label="Fitted")
        panel.plot(period, curves[name], "o", color=RED, ms=4.5, label="Observed")
        panel.set(title=title, xlabel="Period", ylim=(0, None))
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
        panel.yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure
