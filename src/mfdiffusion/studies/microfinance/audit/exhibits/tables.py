"""The audit's tables."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from mfdiffusion.inference.moments.criterion import Surface
from mfdiffusion.reporting.fit.grid_tables import interval_text
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.microfinance.audit.intervals import Inference
from mfdiffusion.studies.microfinance.paper.exhibits.estimates import TIE_MEANING


def errors_table(surface: Surface, methods: Mapping[str, Inference]) -> Table:
    point, points = surface.point(), surface.grid.points()
    rows = []
    for method, inference in methods.items():
        for name, (se, low, high) in inference.intervals.items():
            in_region = [np.nan] if inference.region is None else points[name][inference.region]
            rows.append(
                {
                    "method": method,
                    "parameter": name,
                    "estimate": point[name],
                    "se": se,
                    "ci_low": low,
                    "ci_high": high,
                    "region_low": np.min(in_region),
                    "region_high": np.max(in_region),
                    "p_value": 1 - inference.share_q_p_above,
                }
            )
    note = (
        "95% intervals, and the extent of the joint 95% region. The p value is the share of draws "
        "in which q_p is not above q_n."
    )
    return Table("audit_errors", "The estimate on the fine grid", pd.DataFrame(rows), [note])


def coverage_table(study: pd.DataFrame, planned: int) -> Table:
    data = (
        study.groupby(["moments", "method", "parameter"], sort=False)
        .agg(
            truth=("truth", "first"),
            mean_estimate=("estimate", "mean"),
            sd_estimate=("estimate", "std"),
            median_se=("se", "median"),
            coverage=("covered", "mean"),
            coverage_se=("covered", "sem"),
            region_coverage=("in_region", "mean"),
            data_sets=("data_set", "size"),
        )
        .reset_index()
    )
    note = (
        f"Of nominal 95% intervals and joint regions. Of {planned} data sets simulated from the "
        f"fitted model on these networks, {study['data_set'].nunique()} could be estimated. "
        "Each is estimated afresh, the leaders' logit too. An interval includes "
        "its ends, which lie on the grid."
    )
    return Table("audit_coverage", "Coverage", data, [note], shown=data.drop(columns="data_sets"))


def noise_table(estimates: pd.DataFrame) -> Table:
    long = estimates.melt(["draws", "step", "seed"], var_name="parameter")
    groups = long.groupby(["draws", "step", "parameter"])["value"]
    data = groups.agg(seeds="size", mean="mean", sd="std", lowest="min", highest="max").assign(
        most_common=groups.agg(lambda values: values.mode()[0]),
        share_most_common=groups.agg(lambda values: values.value_counts(normalize=True).max()),
    )
    note = "The analysis main, estimated again under other seeds."
    return Table("audit_noise", "Simulation noise", data.reset_index(), [note])


def fit_tables(
    fit: pd.DataFrame, influence: pd.DataFrame, j: Mapping[str, float], left_out: pd.DataFrame
) -> list[Table]:
    return [
        Table(
            "audit_moments",
            "Observed and simulated moments",
            fit,
            ["Means across villages at the fine estimate. The error leaves out the logit's."],
        ),
        Table(
            "audit_sensitivity",
            "Each moment's influence on each parameter",
            influence,
            [
                "The sensitivity measure of Andrews, Gentzkow and Shapiro: the change in the "
                "estimate when an observed moment rises by one unit, or by one standard error."
            ],
        ),
        Table(
            "audit_j_test",
            "The J test",
            pd.DataFrame([j]),
            ["J is compared with its values in the coverage study's data sets, not a chi-squared."],
        ),
        Table(
            "audit_leave_one_out",
            "The fine estimate without each village",
            left_out,
            ["Both steps are redone; the leaders' logit is corrected to first order."],
        ),
    ]


def specifications_table(data: pd.DataFrame) -> Table:
    shown = data[["specification"]].copy()
    for name in ("q_n", "q_p"):
        shown[name] = data[name]
        shown[f"{name} interval"] = list(
            map(interval_text, data[f"{name}_low"], data[f"{name}_high"])
        )
        ends = data.reindex(columns=[f"{name}_tie_low", f"{name}_tie_high"]).to_numpy()
        shown[f"{name} tie"] = ["" if np.isnan(a) else f"{a:g} to {b:g}" for a, b in ends]
    note = (
        "95% intervals from the Bayesian bootstrap, without the logit's error. The p value is the "
        "share of draws in which q_p is not above q_n. Each q is per period of its specification. "
        f"tie: {TIE_MEANING}"
    )
    shown = shown.join(data[["p_value", "on_edge"]])
    return Table("audit_specifications", "Estimates by specification", data, [note], shown=shown)
