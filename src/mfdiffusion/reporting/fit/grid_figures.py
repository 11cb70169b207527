"""Figures of one analysis: its criterion and its bootstrap."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.moments.criterion import Surface
from mfdiffusion.model.specification import Points
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import BLUE, RED, symbol, write_figure

STEP_TITLES = ("First step (identity weights)", "Second step (optimal weights)")


def write_estimate_figures(destination: Destination, surface: Surface, draws: Points) -> None:
    write_figure(destination, "criterion_surface", criterion_figure, surface)
    for name in draws:
        write_figure(destination, f"bootstrap_{name}", bootstrap_figure, surface, draws, name)


def criterion_figure(surface: Surface) -> Figure:
    """Each step's criterion over the first two parameters that vary. Any third is minimised out."""
    axes = surface.grid.axes
    shown = [name for name in axes if len(axes[name]) > 1][:2] or list(axes)[:1]
    hidden = tuple(position for position, name in enumerate(axes) if name not in shown)
    steps = len(surface.criteria)
    figure = Figure(figsize=(4.4 * steps, 3.7))
    for step, panel in enumerate(figure.subplots(1, steps, squeeze=False)[0]):
        values = surface.criteria[step].reshape([len(axis) for axis in axes.values()])
        heights = np.log(values.min(axis=hidden).clip(min=1e-300))
        best = surface.point(step)
        label = "Estimate: " + ", ".join(f"{symbol(name)} = {best[name]:g}" for name in shown)
        if len(shown) == 2:
            filled = panel.contourf(axes[shown[1]], axes[shown[0]], heights, 14, cmap="viridis")
            figure.colorbar(filled, label="Log criterion")
            panel.set(xlabel=symbol(shown[1]), ylabel=symbol(shown[0]))
            mark_estimate(panel, best[shown[1]], best[shown[0]], label)
        else:
            panel.plot(axes[shown[0]], heights, marker=".")
            panel.set(xlabel=symbol(shown[0]), ylabel="Log criterion")
            mark_estimate(panel, best[shown[0]], heights.min(), label)
        panel.set_title(STEP_TITLES[step])
        panel.legend(loc="upper right", frameon=True, framealpha=0.95)
    return figure


def mark_estimate(panel: Axes, x: float, y: float, label: str = "Estimate") -> None:
    panel.plot(x, y, "P", color=RED, mec="white", ms=10, label=label, clip_on=False, zorder=5)


def bootstrap_figure(surface: Surface, draws: Points, name: str) -> Figure:
    figure = Figure(figsize=(4.8, 3.4))
    draw_bootstrap(figure.subplots(), surface, draws, name)
    return figure


def draw_bootstrap(panel: Axes, surface: Surface, draws: Points, name: str) -> None:
    """One bar for each grid value that was drawn."""
    values, counts = np.unique(draws[name], return_counts=True)
    estimate = surface.point()[name]
    panel.bar(values, counts, _bar_width(np.union1d(values, [estimate])), color=BLUE)
    panel.axvline(estimate, color=RED, linestyle="--", label=f"Estimate: {estimate:g}")
    if len(values) == 1:
        panel.set_xlim(min(values[0], estimate) - 0.05, max(values[0], estimate) + 0.05)
    panel.set(xlabel=f"Bootstrap estimate of {symbol(name)}", ylabel=f"Draws, of {counts.sum():,}")
    panel.set_ylim(top=1.3 * counts.max())
    panel.legend(loc="upper right", frameon=True, edgecolor="white", framealpha=1)


def _bar_width(values: Floats) -> float:
    if len(values) == 1:
        return 0.01
    span = values[-1] - values[0]
    return float(np.clip(0.8 * np.diff(values).min(), span / 150, span / 8))
