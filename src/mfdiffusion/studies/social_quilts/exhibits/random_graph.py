"""The random graph model."""

import pandas as pd
from matplotlib.figure import Figure

from mfdiffusion.reporting.figures import BLUE, GREY, RED
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.social_quilts.exhibits.support import NETWORKS


def favors_within_all(every_pair: pd.DataFrame) -> pd.DataFrame:
    rows = every_pair.query("base == 'Fav' and context == 'All'")
    return rows.drop(columns=["base", "context"]).reset_index(drop=True)


def every_pair_table(every_pair: pd.DataFrame) -> Table:
    groups = every_pair.assign(positive=every_pair["ci_low"] > 0).groupby(
        ["base", "context"], sort=False
    )
    shown = groups["support"].agg(mean="mean", sd="std", lowest="min", highest="max")
    shown = shown.assign(villages=groups["support"].count(), above_zero=groups["positive"].sum())
    control = "with" if every_pair["full_data"].all() else "without"
    note = (
        "Across villages, the coefficient of support in the context, in a logit of a link in the "
        f"base, {control} distance. Villages: those with a finite estimate. Above zero: those "
        "whose 99% interval is. The logit takes support as given and pairs as independent. The CSV "
        f"file has each village. {NETWORKS}"
    )
    title = "The random graph model, for each base and context"
    return Table(
        "quilts_random_graph_pairs", title, every_pair, [note], 2, shown=shown.reset_index()
    )


def random_graph_table(fits: pd.DataFrame) -> Table:
    mean = {"village": "mean", **fits[["support", "constant", "distance"]].mean()}
    last = pd.DataFrame([mean | {"full_data": fits["full_data"].all()}])
    data = pd.concat([fits.astype({"village": object}), last])
    note = (
        "A logit of a favor link on support in All, with 99% intervals that take pairs as "
        "independent. Distance needs GPS, which is not public."
    )
    title = "The random graph model, by village"
    return Table("quilts_random_graph", title, data, [note], shown=data.drop(columns="full_data"))


def random_graph_figure(fits: pd.DataFrame) -> Figure:
    rows = fits.dropna(subset="support").sort_values("support")
    order, mean = range(1, len(rows) + 1), rows["support"].mean()
    figure = Figure(figsize=(6.6, 3.6))
    panel = figure.subplots()
    panel.vlines(order, rows["ci_low"], rows["ci_high"], GREY, lw=0.8, label="99% interval")
    panel.plot(order, rows["support"], "o", color=BLUE, ms=3.5, label="Estimate")
    panel.axhline(mean, color=RED, linestyle="--", lw=1, label=f"Mean: {mean:.2f}")
    control = "with" if fits["full_data"].all() else "without"
    panel.set(
        xlabel="Villages, in order of estimate", ylabel=f"Support coefficient, {control} distance"
    )
    panel.set_ylim(bottom=min(0, rows["ci_low"].min()))
    panel.legend(loc="lower right")
    return figure
