"""The welfare paper's figures."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from mfdiffusion.reporting.figures import BLUE, GREY, LIGHT, RED, figure_text
from mfdiffusion.studies.welfare.policy import Outcome

MAX_PANELS = 12


def take_up_figure(with_spillover: pd.DataFrame, without: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(5.6, 4.2))
    panel = figure.subplots()
    panel.plot([0, 1], [0, 1], color=LIGHT, linestyle=":", label="45 degrees")
    panel.plot("eligible_share", "take_up", data=with_spillover, color=BLUE, label="With spillover")
    panel.plot("eligible_share", "take_up", "--", data=without, color=RED, label="Without")
    panel.set(xlabel="Share eligible", ylabel="Predicted take-up", xlim=(0, 1), ylim=(0, 1))
    panel.legend(loc="upper left")
    return figure


def fixed_point_figure(outcome: Outcome) -> Figure:
    """The squared gap between mean demand and take-up, which is zero in equilibrium."""
    villages = outcome.data.villages[:MAX_PANELS]
    columns = 3 if len(villages) <= 9 else 4
    rows = math.ceil(len(villages) / columns)
    figure, axis = Figure(figsize=(2.3 * columns, 1.8 * rows + 0.8)), np.linspace(0, 1, 101)
    panels = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    for panel, name, market in zip(panels, villages, outcome.markets, strict=False):
        for response, roots, colour, style, label in (
            (market.before, market.equilibria_before, GREY, "--", "Before the policy"),
            (market.after, market.equilibria_after, BLUE, "-", "After"),
        ):
            panel.plot(axis, [(response(x) - x) ** 2 for x in axis], style, c=colour, label=label)
            panel.plot(roots, np.zeros(len(roots)), "o", color=colour, ms=4)
        panel.set_title(f"Village {figure_text(name)}")
    for panel in panels[len(villages) :]:
        panel.remove()
    left_out = len(outcome.markets) - len(villages)
    figure.supxlabel(
        r"Take-up $\pi$" + (f" ({left_out} more villages not shown)" if left_out else ""), size=11
    )
    figure.supylabel(r"(Mean demand $-\,\pi)^2$", size=11)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=2)
    return figure


def pairs_figure(pairs: pd.DataFrame) -> Figure:
    rows = pairs.dropna(subset="all_lower").sort_values("all_lower")
    figure = Figure(figsize=(7.6, 1.4 + 0.19 * max(len(rows), 4)))
    if rows.empty:
        figure.text(0.5, 0.5, "No bounds: the table welfare_pairs says why.", ha="center")
        return figure
    panels, heights = figure.subplots(1, 3, sharey=True), np.arange(len(rows))
    colours = [RED if number == 0 else BLUE for number in rows.index]
    for panel, group in zip(panels, ("eligible", "others", "all"), strict=True):
        ends = rows[f"{group}_lower"], rows[f"{group}_upper"]
        panel.axvline(0, color=LIGHT, linewidth=1)
        panel.hlines(heights, *ends, colors=colours, linewidth=3, capstyle="round")
        panel.scatter(ends[0], heights, 9, colours, linewidths=0)  # Bounds may all but meet.
        panel.set(title=group.capitalize(), ylim=(-1, len(rows)))
    labels = [
        f"{figure_text(row.village_a)} and {figure_text(row.village_b)} "
        f"($a$ = {row.interaction:.2f})"
        for row in rows.itertuples()
    ]
    panels[0].set_yticks(heights, labels, size=9)
    panels[0].set_ylabel("Villages that share an effect")
    figure.supxlabel("Bounds on the mean gain (orange: the two villages most alike)", size=11)
    return figure


def growth_figure(growth: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(7.6, 3.4))
    beliefs, estimators = figure.subplots(1, 2, sharex=True)
    sizes = growth["households"]
    beliefs.plot(sizes, growth["belief_gap"], "o-")
    beliefs.set(title="Theorem 1: beliefs become constant", ylabel="Mean gap from the constant")
    estimators.errorbar(sizes, growth["estimator_gap"], growth["estimator_gap_se"], fmt="o-")
    estimators.set(title="Theorem 2: the estimators meet", ylabel="Mean gap in the interaction")
    for panel in (beliefs, estimators):
        panel.set(xscale="log", xlabel="Households in each simulated village", ylim=(0, None))
        panel.set_xticks(sizes, sizes)
        panel.minorticks_off()
    return figure


def distribution_figure(distribution: pd.DataFrame) -> Figure:
    groups = distribution.groupby("group")
    curves = {
        "a1_zero": ("$a_1 = 0$", "--"),
        "a1_half": ("$a_1 = a/2$", "-"),
        "a1_all": ("$a_1 = a$", ":"),
    }
    figure = Figure(figsize=(7.6, 3.4))
    if distribution.empty:
        figure.text(0.5, 0.5, "No bounds: the table welfare_distribution says why.", ha="center")
        return figure
    panels = figure.subplots(1, len(groups), sharey=True, squeeze=False)[0]
    for panel, (group, rows) in zip(panels, groups, strict=True):
        for column, (label, style) in curves.items():
            panel.plot(rows["s"], rows[column], style, label=label)
        panel.set(title=str(group).capitalize(), xlabel="Compensating variation (below 0: a gain)")
    panels[0].set_ylabel("Cumulative share")
    panels[0].legend(loc="upper left")
    return figure
