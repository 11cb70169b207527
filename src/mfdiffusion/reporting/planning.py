"""The exhibits of the power of a lottery."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mfdiffusion.core.words import counted
from mfdiffusion.inference.lottery import asking
from mfdiffusion.inference.lottery.power import ENOUGH
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import COLOURS, LIGHT, write_figure
from mfdiffusion.reporting.tables import Table, with_error, write_tables

TESTS = {"power": "By clustered errors", "power_exact": "By the exact test"}


def write_power(
    destination: Destination,
    name: str,
    power: pd.DataFrame,
    description: str,
    data_sets: int,
    unit: str = "village",
) -> None:
    """The table `name` and the figure `name_curves`. So many are told in each `unit`."""
    note = (
        f"Told is the number drawn by lot in each {unit}. Effect and se are the means of the "
        "estimate of one more neighbour's being told, and of its error. Power is the share of "
        f"{data_sets:,} simulated experiments in which a two-sided 5% test finds it, with its "
        "Monte Carlo error in brackets."
    )
    table = Table(
        name,
        "The power of a lottery",
        power,
        [description, note],
        column_digits={"effect": 4, "se": 4},
        shown=with_errors(power),
    )
    write_tables(destination, table)
    write_figure(destination, f"{name}_curves", power_figure, power, unit)


def write_asking(destination: Destination, widths: pd.DataFrame, description: str) -> None:
    shown = widths[["parameter", "without_answers", "with_answers"]]
    notes = [description, asking_note(widths)]
    write_tables(
        destination, Table("asking", "What asking who heard adds", widths, notes, shown=shown)
    )


def asking_note(widths: pd.DataFrame) -> str:
    design = widths.iloc[0]
    return (
        "These are the widths of the similarity model's 95% intervals, without and with asking "
        f"{100 * design['share_asked']:g}% of households whether they had heard. Each is the mean "
        f"of only {asking.DATA_SETS} short fits, of {counted(design['villages'], 'village')} with "
        f"{design['told']:,} told and no dates, so it is rough."
    )


def with_errors(power: pd.DataFrame) -> pd.DataFrame:
    """The table for readers, with each Monte Carlo error beside its power."""
    shown = power[["villages", "told", "effect", "se"]].copy()
    for test in TESTS:
        pairs = zip(power[test], power[f"{test}_error"], strict=True)
        shown[test] = [with_error(share, error, 2) for share, error in pairs]
    return shown


def verdict(power: pd.DataFrame) -> str:
    """The smallest design with enough power by either test, or else the best one."""
    best = power.assign(best=power[list(TESTS)].max(axis=1))
    best = best.sort_values(["villages", "best"], ascending=[True, False])
    enough = best[best["best"] >= ENOUGH]
    row = enough.iloc[0] if len(enough) else best.loc[best["best"].idxmax()]
    design = f"{counted(row['villages'], 'village')} and {row['told']:,.0f} told"
    if len(enough):
        return f"The smallest of these designs with {ENOUGH:.0%} power has {design}."
    return f"No design here has {ENOUGH:.0%} power. The best, of {design}, has {row['best']:.0%}."


def power_figure(power: pd.DataFrame, unit: str) -> Figure:
    figure = Figure(figsize=(7.2, 3.8))
    panels = figure.subplots(ncols=2, sharex=True, sharey=True)
    for panel, (test, title) in zip(panels, TESTS.items(), strict=True):
        panel.axhline(ENOUGH, color=LIGHT, lw=1, ls="--")
        for number, (told, rows) in enumerate(power.groupby("told")):
            panel.errorbar(
                rows["villages"],
                rows[test],
                2 * rows[f"{test}_error"],
                marker="os"[number // len(COLOURS) % 2],
                ms=3.5,
                elinewidth=0.8,
                label=f"{told:,}" if panel is panels[0] else None,
            )
        panel.set(title=title, xlabel="Villages", ylim=(0, 1.03))
        panel.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    panels[0].set(ylabel="Power, within two Monte Carlo errors", xlim=(0, None))
    panels[0].yaxis.set_major_formatter(PercentFormatter(1))
    figure.legend(loc="outside lower center", ncols=6, title=f"Households told in each {unit}")
    return figure
