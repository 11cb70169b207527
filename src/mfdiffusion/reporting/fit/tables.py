"""The tables of one fit."""

import numpy as np
import pandas as pd

from mfdiffusion.inference.likelihood.chains import UNHEARD
from mfdiffusion.inference.likelihood.posterior import TAILS
from mfdiffusion.model.models import INITIAL, OUTSIDE, Q_N, Q_P, SIMILARITY
from mfdiffusion.model.network import LAYER
from mfdiffusion.reporting.fit.grid_tables import NOT_IDENTIFIED, interval_text
from mfdiffusion.reporting.tables import Table, number, with_error

MEANINGS = {
    **{rate.name: f"the chance in each period that {rate.meaning}" for rate in (Q_N, Q_P, OUTSIDE)},
    INITIAL.name: f"the chance that {INITIAL.meaning}",
    UNHEARD: "the share of households that did not hear in time to decide",
    SIMILARITY.name: SIMILARITY.meaning,
}
LAYER_MEANING = "how well the layer carries news, as a ratio to the strongest layer"


def posterior_table(estimates: pd.DataFrame) -> Table:
    pairs = map(with_error, estimates["estimate"], estimates["se"])
    shown = pd.DataFrame(
        {
            "Parameter": estimates["parameter"],
            "Meaning": [
                LAYER_MEANING if name.startswith(LAYER) else MEANINGS[name]
                for name in estimates["parameter"]
            ],
            "Estimate (s.e.)": [
                text if ok else NOT_IDENTIFIED
                for text, ok in zip(pairs, estimates["identified"], strict=True)
            ],
            "95% interval": list(map(interval_text, estimates["ci_low"], estimates["ci_high"])),
            "Effective size": [f"{size:,.0f}" for size in estimates["ess"]],
            "R-hat": estimates["r_hat"],
        }
    )
    note = (
        "Posterior means. Errors and intervals are clustered by village where there are enough, "
        "and never narrower than the posterior's own."
    )
    title = "Estimates by the full likelihood"
    return Table("main_estimates", title, estimates, [note], shown=shown)


def prior_table(before_data: pd.DataFrame, estimates: pd.DataFrame) -> Table:
    """`before_data` has the prior's draws of `unheard`."""
    draws = before_data[UNHEARD]
    after = estimates.set_index("parameter").loc[UNHEARD, ["estimate", "ci_low", "ci_high"]]
    data = pd.DataFrame(
        [("prior", draws.mean(), *np.quantile(draws, TAILS)), ("posterior", *after)],
        columns=["distribution", "mean", "ci_low", "ci_high"],
    )
    shown = data[["distribution", "mean"]].assign(
        **{"95% interval": list(map(interval_text, data["ci_low"], data["ci_high"]))}
    )
    note = (
        f"The prior is the {before_data['prior'].iloc[0]} one, simulated on these networks. Where "
        "the two rows are alike, the data has said little."
    )
    title = "The share unheard, before and after the data"
    return Table("unheard_prior", title, data, [note], shown=shown)


def checks_table(checks: pd.DataFrame, name: str = "checks") -> Table:
    values = [f"{value:,.0f}" if value % 1 == 0 else number(value) for value in checks["value"]]
    return Table(name, "Checks", checks, shown=checks.assign(value=values))


def prediction_table(
    summary: pd.DataFrame, name: str = "prediction", unit: str = "village"
) -> Table:
    shown = summary[["predictor", "log_score"]].copy()
    for heading, column in (
        ("Gain over the logit on the covariates", "gain"),
        ("Gain over the logit with network terms", "gain_over_network"),
    ):
        pairs = zip(summary[column], summary[f"{column}_se"], strict=True)
        shown[heading] = [with_error(gain, error, 1) for gain, error in pairs]
    held_out = "Each fifth village" if unit == "village" else "Each random fifth of the non-leaders"
    note = (
        f"{held_out} is held out in turn, and every predictor is fitted again on the rest. "
        "The log score sums over held-out non-leaders, given the leaders' decisions; higher is "
        f"better. Errors are across {unit}s. The network terms are the periods, log degree, and "
        "the numbers of taking and other leaders next door."
    )
    return Table(name, "Held-out prediction", summary, [note], 1, shown=shown)


def curves_table(curves: pd.DataFrame) -> Table:
    note = (
        "The share that has adopted, and the hazard among those who had not, in the villages that "
        "last that long. Any undated takers are spread over the periods as the dated ones are. Low "
        "and high hold 95% of histories simulated from the fit."
    )
    return Table("adoption_by_period", "Adoption by period", curves, [note])
