"""The exhibits of the target network."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from mfdiffusion.core.frames import stack
from mfdiffusion.inference.likelihood.diagnostics import R_HAT_LIMIT
from mfdiffusion.model.network import LAYER
from mfdiffusion.reporting.figures import BLUE, GREEN, GREY, ORANGE, SKY, symbol
from mfdiffusion.reporting.fit.grid_tables import interval_text
from mfdiffusion.reporting.scorecard.published import printed_values
from mfdiffusion.reporting.tables import Table, number, with_error
from mfdiffusion.studies.microfinance.published import OF_PAPER

PART = "non_takers_part"
QUESTIONS = {
    "visitgo": "Visits them",
    "visitcome": "Is visited by them",
    "nonrel": "Friends",
    "rel": "Relatives",
    "keroricego": "Borrows kerosene or rice",
    "keroricecome": "Lends kerosene or rice",
    "borrowmoney": "Borrows money",
    "lendmoney": "Lends money",
    "giveadvice": "Gives advice",
    "helpdecision": "Gets advice",
    "medic": "Gets medical help",
    "templecompany": "Goes to the temple with them",
}
MEASURES = {
    "named_if_asked": "Chance that an asked household names a given one that was asked",
    "named_if_not_asked": "Chance that it names a given one that was not",
    "ratio": "How often those not asked are named, relative to the asked",
    "ratio_of_people": "Their members, relative to those of the asked",
    "returned": "Share of nominations among the asked that are returned",
    "share_implied": "Share of the unseen links to add, if they name as rarely as they are named",
}


def printed_degree() -> float:
    """The working paper's corrected mean degree, in the villages that the lender entered."""
    return float(printed_values(OF_PAPER, "wp_table1")["degree", "lender_mean"])


def estimates_table(rows: pd.DataFrame) -> Table:
    texts = [
        f"{number(r.estimate)} {interval_text(r.ci_low, r.ci_high)}" for r in rows.itertuples()
    ]
    wide = rows.assign(text=texts).pivot(
        index=["share_added", "mean_degree"], columns="parameter", values="text"
    )
    shown = wide[["q_n", "q_p", PART]].rename(columns={PART: "non-takers' part"}).reset_index()
    note = (
        "The published estimator on a finer grid. The 95% intervals carry the logit's error and "
        "the completions' noise, but not the doubt about how many links to add. The non-takers' "
        "part is the share of take-up that would be lost if they told nobody. An interval from 0 "
        "to 0 says only that no draw left the lower end of the grid."
    )
    if cut := ", ".join(map("{:g}".format, rows["share_added"][rows["cut_by_grid"]].unique())):
        note += f" At a share of {cut}, an interval stops where network.grid does."
    digits = {"share_added": 2, "mean_degree": 1}
    return Table(
        "network_estimates",
        "The rates, as unseen links are added",
        rows,
        [note],
        column_digits=digits,
        shown=shown,
    )


def completion_figure(rows: pd.DataFrame, degree: float | None, implied: float | None) -> Figure:
    """It marks the share that gives the paper's `degree`, and that `implied` by nominations."""
    figure = Figure(figsize=(8.6, 3.5))
    titles = {
        "q_n": f"{symbol('q_n')}: a non-taker tells",
        "q_p": f"{symbol('q_p')}: a taker tells",
        PART: "Take-up that is owed to non-takers",
    }
    for panel, (name, title) in zip(figure.subplots(1, 3), titles.items(), strict=True):
        own = rows[rows["parameter"] == name]
        share = own["share_added"]
        panel.fill_between(
            share, own["ci_low"], own["ci_high"], color=SKY, alpha=0.3, lw=0, label="95% interval"
        )
        panel.plot(share, own["estimate"], "o-", color=BLUE, ms=4, clip_on=False, label="Estimate")
        if degree and own["mean_degree"].min() <= degree <= own["mean_degree"].max():
            label = f"The paper's corrected mean degree, {degree:.1f}"
            panel.axvline(
                np.interp(degree, own["mean_degree"], share), color=ORANGE, ls="--", label=label
            )
        if implied and implied <= share.max():
            # A mark on the upper edge, since a second line could hide the first.
            style = {"color": GREEN, "ms": 8, "clip_on": False}
            label = f"Implied by the nominations, {implied:.0%}"
            panel.plot(implied, 1, "v", transform=panel.get_xaxis_transform(), label=label, **style)
        panel.set_title(title, pad=12)
        panel.set(xlabel="Share of the unseen links added", ylim=(0, None))
        panel.xaxis.set_major_formatter(PercentFormatter(1))
    panel.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def sociability_table(rows: pd.DataFrame) -> Table:
    rows = rows.reindex(columns=["measure", "estimate", "se"])
    pairs = map(with_error, rows["estimate"], rows["se"])
    shown = pd.DataFrame({"Measure": rows["measure"].map(MEASURES), "Estimate (s.e.)": list(pairs)})
    note = (
        "From the nominations of Social Quilts, between households, in the twelve layers. Errors "
        "are by the jackknife over villages. Nobody has seen whom the others would name, so the "
        "last row rests on an assumption."
    )
    if rows.empty:
        note = "This needs the files of Social Quilts, which the data lacks."
    return Table(
        "network_sociability", "How often those not asked are named", rows, [note], shown=shown
    )


def advice_table(rows: pd.DataFrame, k: int) -> Table:
    shown = pd.DataFrame(
        {
            "Share added": rows["share_added"].map("{:.2f}".format),
            "Random seeds": rows["random_seeds"],
            "Advice as surveyed": rows["advice_as_surveyed"],
            "Advice if completed": rows["advice_if_completed"],
            "Loss (s.e.)": [with_error(row.loss, row.loss_se, 4) for row in rows.itertuples()],
            "Gain kept": rows["gain_kept"].map("{:.0%}".format),
            "Same households": rows["same_households"].map("{:.0%}".format),
        }
    )
    note = (
        f"The share that takes up in the average village when {k} households are told. Each row "
        "takes its completed networks and its estimate as true. The gain kept is that of the "
        "advice as surveyed over random seeds, as a share of the other advice's. Neither advice "
        "knows the true unseen links. Errors are across villages."
    )
    return Table(
        "network_advice", "What advice loses by the unseen links", rows, [note], shown=shown
    )


def layers_table(fits: Mapping[str, pd.DataFrame]) -> Table:
    """`fits` has the estimates for each outcome."""
    data = stack(fits, "outcome")
    data["is_layer"] = data["parameter"].str.startswith(LAYER)
    texts = [
        f"{number(r.estimate)} {interval_text(r.ci_low, r.ci_high)}" for r in data.itertuples()
    ]
    wide = data.assign(text=texts).pivot(index="parameter", columns="outcome", values="text")
    shown = wide.loc[data["parameter"].unique(), list(fits)].rename(index=_question)
    awaited = data[data["awaited"]]
    note = (
        "The likelihood without tastes, on the links as surveyed. A layer's row is its strength as "
        "a ratio to the strongest layer's, with its 95% interval. The prior alone would give each "
        "an interval from 0 to about 39. A roof cannot spread, so its "
        "column shows what neighbours' being alike can produce. R-hat is at most "
        f"{awaited['r_hat'].max():.2f}, and the least effective size is {awaited['ess'].min():.0f}."
    )
    if not awaited["r_hat"].max() < R_HAT_LIMIT:
        note += (
            " The chains have not converged, so rely on none of this. Raise network.layer_sweeps."
        )
    return Table(
        "network_layers",
        "Which layers carry take-up",
        data,
        [note],
        shown=shown.fillna("").reset_index(),
    )


def strengths_figure(fits: Mapping[str, pd.DataFrame]) -> Figure:
    layers = {
        name: rows[rows["parameter"].str.startswith(LAYER)].set_index("parameter")
        for name, rows in fits.items()
    }
    order = next(iter(layers.values())).sort_values("estimate").index
    figure, places = Figure(figsize=(7.8, 4.3)), range(len(order))
    panels = figure.subplots(1, len(layers), sharex=True, sharey=True, squeeze=False)[0]
    for panel, (outcome, rows) in zip(panels, layers.items(), strict=True):
        rows = rows.loc[order]
        panel.axvline(1, color=GREY, lw=0.8)
        panel.hlines(places, rows["ci_low"], rows["ci_high"], color=SKY, lw=4, label="95% interval")
        panel.plot(rows["estimate"], places, "o", color=BLUE, clip_on=False, label="Estimate")
        panel.set(title=outcome.capitalize(), xlabel="Ratio to the strongest layer")
    panel.set_xlim(0, None)
    panel.set_yticks(places, map(_question, order))
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=2)
    return figure


def prediction_table(rows: pd.DataFrame) -> Table:
    gains = [with_error(row.gain, row.se, 1) for row in rows.itertuples()]
    shown = rows[["tastes", "log_score"]].assign(**{"Gain (s.e.)": gains})
    note = (
        "The similarity model, with each fifth village held out in turn. Only the averaging of "
        "tastes differs: talk treats all links alike in both. Higher is better, and the error is "
        "across villages."
    )
    return Table(
        "network_prediction", "Do weighted tastes predict better?", rows, [note], 1, shown=shown
    )


def _question(parameter: str) -> str:
    return QUESTIONS.get(parameter.removeprefix(LAYER), parameter)
