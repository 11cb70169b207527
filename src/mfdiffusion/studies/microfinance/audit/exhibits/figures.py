"""The audit's figures."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from mfdiffusion.inference.moments.criterion import Surface
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.model.specification import Points
from mfdiffusion.reporting.figures import BLUE, GREY, LIGHT, ORANGE, RED, SKY, figure_text, symbol
from mfdiffusion.reporting.fit.grid_figures import draw_bootstrap, mark_estimate
from mfdiffusion.studies.microfinance.audit.intervals import BAYESIAN, WITH_LOGIT, Inference


def region_figure(surface: Surface, methods: Mapping[str, Inference], draws: Points) -> Figure:
    """The joint confidence regions, beside each parameter's bootstrap."""
    figure = Figure(figsize=(8.6, 4.4))
    panels = figure.subplot_mosaic("AB;AC", width_ratios=[1.5, 1])
    q_n, q_p = (np.array(surface.grid.axes[name]) for name in ("q_n", "q_p"))
    panel, best, handles, top = panels["A"], surface.point(), [], 0.0
    for method, colour in ((WITH_LOGIT, SKY), (BAYESIAN, BLUE)):
        inside = np.asarray(methods[method].region).reshape(len(q_n), len(q_p))
        panel.contourf(q_p, q_n, inside, [0.5, 1.5], colors=[colour], alpha=0.75)
        handles.append(Patch(color=colour, alpha=0.75, label=method))
        top = max(top, q_n[inside.any(axis=1)].max())
    (diagonal,) = panel.plot([0, 1], [0, 1], ":", color=GREY, label="$q_N = q_P$")
    mark_estimate(panel, best["q_p"], best["q_n"], f"Estimate: {best['q_n']:g}, {best['q_p']:g}")
    panel.set(xlabel=symbol("q_p"), ylabel=symbol("q_n"), title="Joint 95% confidence region")
    panel.set(xlim=(0, 1), ylim=(0, min(1, 1.45 * top + 0.01)))
    panel.legend(handles=[panel.lines[-1], *handles[::-1], diagonal], loc="upper right")
    for key, name in (("B", "q_n"), ("C", "q_p")):
        draw_bootstrap(panels[key], surface, draws, name)
    return figure


def noise_figure(estimates: pd.DataFrame) -> Figure:
    """For each number of draws, the share of seeds that give each estimate."""
    last = estimates[estimates["step"] == estimates["step"].max()]
    names = list(last.columns.drop(["draws", "seed", "step"]))
    figure = Figure(figsize=(3.9 * len(names), 3.5))
    for panel, name in zip(figure.subplots(1, len(names), squeeze=False)[0], names, strict=True):
        shares = pd.crosstab(last[name], last["draws"], normalize="columns")
        seeds, width = last.groupby("draws").size(), 0.8 / shares.shape[1]
        for number, draws in enumerate(shares):
            at = np.arange(len(shares)) + (number - (shares.shape[1] - 1) / 2) * width
            panel.bar(at, shares[draws], width, label=f"{draws:,} draws ({seeds[draws]} seeds)")
        panel.set_xticks(range(len(shares)), [f"{value:g}" for value in shares.index])
        panel.set(xlabel=f"Estimate of {symbol(name)}", ylabel="Share of seeds", ylim=(0, 1.02))
        panel.set_xlim(-0.9, len(shares) - 0.1)
    figure.legend(*panel.get_legend_handles_labels(), loc="outside upper center", ncols=3)
    return figure


def coverage_figure(coverage: pd.DataFrame) -> Figure:
    """How often each method's interval covers the truth."""
    figure = Figure(figsize=(8.4, 3.2))
    by_parameter = coverage.groupby("parameter")
    panels = figure.subplots(1, len(by_parameter), sharex=True, sharey=True)
    for panel, (name, rows) in zip(panels, by_parameter, strict=True):
        panel.axvline(0.95, color=GREY, linestyle=":", label="Nominal 95%")
        styles = ((-0.12, "o", BLUE), (0.12, "s", ORANGE))
        for (variant, own), (shift, marker, colour) in zip(
            rows.groupby("moments"), styles, strict=True
        ):
            at, width = np.arange(len(own)) + shift, 1.96 * own["coverage_se"]
            panel.errorbar(
                own["coverage"], at, xerr=width, fmt=marker, c=colour, label=f"Moments: {variant}"
            )
        panel.set_yticks(range(len(own)), own["method"])
        panel.set(title=symbol(str(name)), xlabel="Coverage", ylim=(len(own) - 0.5, -0.5))
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def fit_figure(divergence: Divergence, surface: Surface, left_out: pd.DataFrame) -> Figure:
    """Observed against simulated moments by village, and the estimates without each village."""
    observed = divergence.empirical.T
    simulated = observed + divergence.values[:, surface.best()].T
    figure = Figure(figsize=(8.6, 5.6))
    *panels, last = figure.subplots(2, (len(observed) + 1) // 2).ravel()
    for number, (panel, x, y) in enumerate(zip(panels, simulated, observed, strict=True), 1):
        ends = [min(x.min(), y.min()), max(x.max(), y.max())]
        panel.plot(ends, ends, color=LIGHT)
        panel.scatter(x, y, 12, BLUE, zorder=2)
        panel.set(title=f"Moment {number}, by village", xlabel="Simulated", ylabel="Observed")
    best = surface.point()
    last.scatter(left_out["q_p"], left_out["q_n"], 22, BLUE, alpha=0.4, lw=0)
    mark_estimate(last, best["q_p"], best["q_n"])
    last.set(title="Leaving one village out", xlabel=symbol("q_p"), ylabel=symbol("q_n"))
    return figure


def specification_figure(data: pd.DataFrame) -> Figure:
    """Each specification's estimates, intervals and test of q_p > q_n."""
    figure = Figure(figsize=(9, 1.1 + 0.27 * len(data)))
    *panels, test = figure.subplots(1, 3, sharey=True, width_ratios=[1, 1, 0.75])
    rows = np.arange(len(data))
    for panel, name in zip(panels, ("q_n", "q_p"), strict=True):
        panel.axvline(data[name].iloc[0], color=LIGHT, lw=0.8)
        panel.hlines(rows, data[f"{name}_low"], data[f"{name}_high"], BLUE)
        panel.plot(data[name], rows, "o", color=BLUE, ms=4.5)
        panel.set_xlabel(f"{symbol(name)}, with 95% interval")
    test.axvline(0.05, color=RED, linestyle=":", label="5%")
    test.plot(data["p_value"], rows, "D", color=GREY, ms=4.5)
    test.set_xlabel("Test of $q_P > q_N$: $p$ value")
    test.legend(loc="upper right")
    panels[0].set_yticks(rows, map(figure_text, data["specification"]))
    panels[0].set_ylim(len(data) - 0.5, -0.5)
    return figure
