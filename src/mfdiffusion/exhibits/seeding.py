"""The exhibits of the seeding comparison."""

import pandas as pd
from matplotlib.figure import Figure

from mfdiffusion.core.files import write_csv
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.figures import BLUE, LIGHT, RED, write_figure
from mfdiffusion.exhibits.tables import Table, write_tables
from mfdiffusion.seeding.comparison import ALL_LEADERS, Comparison
from mfdiffusion.seeding.strategies import GREEDY


def write_seeding(destination: Destination, comparison: Comparison, k: int) -> None:
    write_tables(destination, strategies_table(comparison.strategies, k))
    write_figure(destination, "seeding_take_up", strategies_figure, comparison.strategies, k)
    ranked = comparison.households.assign(**destination.marks)
    write_csv(destination.folder / "seeding" / "households.csv", ranked.to_dict("records"))


def strategies_table(strategies: pd.DataFrame, k: int) -> Table:
    note = (
        "The expected share of the giant component that takes up, in the average village, on fresh "
        f"draws. 'Actual leaders' are {k} of them at random (all, where there are fewer), and "
        "the gain is over those. The 95% "
        "intervals are for simulation error only: they take the fitted model as true."
    )
    title = f"Take-up when {k} households in each village are told first"
    return Table("seeding_strategies", title, strategies, [note], 4, {"told": 1})


def strategies_figure(strategies: pd.DataFrame, k: int) -> Figure:
    figure = Figure(figsize=(6.4, 3.3))
    panel = figure.subplots()
    labels = [
        f"{name.capitalize()} ({told:.0f})"
        for name, told in zip(strategies["strategy"], strategies["told"], strict=True)
    ]
    colours = [{GREEDY: RED, ALL_LEADERS: LIGHT}.get(name, BLUE) for name in strategies["strategy"]]
    width = 100 * (strategies["ci_high"] - strategies["take_up"])
    bars = panel.barh(labels, 100 * strategies["take_up"], 0.7, color=colours, xerr=width)
    panel.bar_label(bars, fmt="%.1f", padding=3)
    panel.set(
        xlabel="Expected take-up, percent", title=f"Whom to tell first: {k} households a village"
    )
    panel.set_ylabel("Strategy (households told)")
    panel.invert_yaxis()
    return figure
