"""The exhibits of the target likelihood."""

from collections.abc import Mapping

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from mfdiffusion.core.frames import stack
from mfdiffusion.inference.likelihood.convergence import worst_r_hat
from mfdiffusion.inference.likelihood.diagnostics import R_HAT_LIMIT
from mfdiffusion.reporting.figures import BLUE, GREEN, GREY, LIGHT, ORANGE
from mfdiffusion.reporting.fit.grid_tables import NOT_IDENTIFIED
from mfdiffusion.reporting.tables import Table, with_error
from mfdiffusion.studies.microfinance.published import replication_estimates

BY_MOMENTS = "moments"
MOST_DIGITS = 4
MODELS = {
    "likelihood": ("Likelihood, with outside", BLUE),
    "moments": ("Published model", ORANGE),
    "similarity": ("Likelihood, with similarity", GREEN),
}


def _side_by_side(fits: Mapping[str, pd.DataFrame]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return all the fits' estimates in one frame, and as text with a row for each fit."""
    data = stack(fits, "model").filter(regex="^(?!first_step|data$)(?!.*_with_logit)")
    data["monte_carlo_error"] = data["posterior_sd"] / np.sqrt(data["ess"])
    digits = np.floor(-np.log10(data["monte_carlo_error"])).clip(1, MOST_DIGITS).fillna(3)
    texts = [
        with_error(row.estimate, row.se, int(own))
        if row.identified or row.model == BY_MOMENTS
        else NOT_IDENTIFIED
        for row, own in zip(data.itertuples(), digits, strict=True)
    ]
    wide = data.assign(text=texts).pivot(index="model", columns="parameter", values="text")
    shown = wide.loc[list(fits), data["parameter"].unique()]
    least_size = data[data["awaited"].eq(True)].groupby("model")["ess"].min()
    shown["least effective size"] = least_size.map("{:,.0f}".format)
    return data, shown


def estimates_table(fits: Mapping[str, pd.DataFrame], real: bool) -> Table:
    """The fits without tastes. On the `real` data, the published estimates stand above them."""
    data, shown = _side_by_side(fits)
    if real:
        shown = pd.concat(
            [pd.DataFrame(replication_estimates(), ["published: R replication"]), shown]
        )
    note = (
        "The likelihood's rows are posterior means, with errors clustered by village; the CSV file "
        "has the posterior's own. The last digit shown is no smaller than the Monte Carlo error. "
        "Unheard is the share of households that did not hear in time to decide. "
        "The variants add terms to the logit of take-up. A tiled roof cannot spread, so its row "
        "shows what neighbours' being alike can produce."
    )
    shown = shown.fillna("").rename_axis("model").reset_index()
    return Table(
        "likelihood_estimates", "Estimates by the full likelihood", data, [note], shown=shown
    )


def similarity_table(fits: Mapping[str, pd.DataFrame]) -> Table:
    """The similarity model's fits, by outcome."""
    data, shown = _side_by_side(fits)
    note = (
        "Posterior means, with errors clustered by village unless the estimate is near an edge. "
        "Unheard is the share of households that did not hear in time to decide. Where it is near "
        "0, the outcomes cannot show the rates. Similarity is the s.d., in the log odds of "
        "take-up, of a taste that neighbours share."
    )
    cautions = [
        f"The chains of “{name}” disagree (R-hat {worst_r_hat(rows):.2f}), so its row is rough."
        for name, rows in fits.items()
        if worst_r_hat(rows) >= R_HAT_LIMIT
    ]
    shown = shown.fillna("").rename_axis("outcome").reset_index()
    title = "Estimates when neighbours may share a taste"
    return Table("similarity_estimates", title, data, [note, *cautions], shown=shown)


def _spread(estimates: pd.DataFrame, on_data: Mapping[str, float]) -> pd.DataFrame:
    """Summarise each parameter's estimates over the simulated data sets."""
    found = estimates.reindex(columns=list(on_data)).agg(["mean", "std", "min", "max"]).T
    return found.set_axis(["mean", "sd", "lowest", "highest"], axis=1)


def similar_planted_table(estimates: pd.DataFrame, on_data: Mapping[str, float]) -> Table:
    """`estimates` has a row for each data set that was made from the similarity model's fit."""
    data = _spread(estimates, on_data).assign(on_the_data=pd.Series(on_data))
    note = (
        f"{len(estimates)} data sets are simulated on these networks, each under its own draw from "
        "the similarity model's posterior, and estimated by the published method, which knows no "
        "shared tastes. The last column is that method's estimate on the data itself."
    )
    title = "The published estimator on data made with shared tastes"
    return Table("similarity_planted", title, data.rename_axis("parameter").reset_index(), [note])


def planted_table(
    estimates: pd.DataFrame, truth: Mapping[str, float], on_data: Mapping[str, float]
) -> Table:
    """`estimates` has a row for each data set that was made at `truth`, without tastes."""
    data = pd.DataFrame({"planted": truth}).join(_spread(estimates, on_data), how="outer")
    data = data.loc[list(dict.fromkeys([*truth, *on_data]))].assign(on_the_data=pd.Series(on_data))
    note = (
        f"{len(estimates)} data sets are simulated on these networks at the likelihood's estimate, "
        "and estimated by the published method, which knows no news from outside. The last column "
        "is that method's estimate on the data itself."
    )
    title = "The published estimator on data made with outside news"
    return Table("likelihood_planted", title, data.rename_axis("parameter").reset_index(), [note])


def panel_table(panel: pd.DataFrame) -> Table:
    """`panel` has a row for each village and period, with the observed and each model's share."""
    seen = panel.dropna(subset="observed") if panel["observed"].notna().any() else panel
    squares = {f"{name}_rmse": (seen[name] - seen["observed"]) ** 2 for name in MODELS}
    by_period = seen.assign(**squares).groupby("t")
    data = by_period[["observed", *MODELS]].mean().join(np.sqrt(by_period[list(squares)].mean()))
    data.insert(0, "villages", by_period.size())
    note = (
        "Mean shares of households that have taken up, in the villages observed in that period, "
        "and the root mean squared error across them. The observed shares are the authors' panel, "
        "which no fit has seen."
    )
    blank = "" if seen["observed"].notna().any() else "This data has no panel with these periods."
    return Table(
        "likelihood_panel",
        "Take-up by period",
        data.rename_axis("period").reset_index(),
        [note, blank],
    )


def panel_figure(table: Table) -> Figure:
    figure, data = Figure(figsize=(5.8, 3.6)), table.data
    panel = figure.subplots()
    for name, (label, colour) in MODELS.items():
        panel.plot(data["period"], data[name], color=colour, label=label)
    if data["observed"].notna().any():
        panel.plot(data["period"], data["observed"], "o", color="black", label="Observed")
    panel.set_xticks(
        data["period"],
        [f"{t}\n({n})" for t, n in zip(data["period"], data["villages"], strict=True)],
    )
    panel.set(xlabel="Period (villages observed)", ylabel="Have taken up", ylim=(0, None))
    panel.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    panel.legend(loc="lower right")
    return figure


def prediction_figure(summary: pd.DataFrame) -> Figure:
    figure, rows = Figure(figsize=(7.2, 1 + 0.3 * len(summary))), summary.sort_values("gain")
    panel = figure.subplots()
    panel.axvline(0, color=LIGHT)
    for chosen, colour, label in (
        (True, BLUE, "Models of hearing and take-up"),
        (False, GREY, "Plain regressions"),
    ):
        own = np.flatnonzero(rows["predictor"].str.contains("likelihood|model") == chosen)
        gains, errors = rows["gain"].iloc[own], rows["gain_se"].iloc[own]
        panel.errorbar(gains, own, xerr=1.96 * errors, fmt="o", color=colour, label=label)
    panel.set_yticks(range(len(rows)), rows["predictor"])
    panel.xaxis.set_major_locator(MaxNLocator(6))
    panel.set_xlabel("Gain in held-out log score, with 95% interval")
    figure.legend(loc="outside lower center", ncols=2)
    return figure
