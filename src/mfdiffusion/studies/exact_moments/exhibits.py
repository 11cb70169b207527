"""The exhibits of the exact-moment estimators."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields

import numpy as np
import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.exact.estimators import (
    ALL_ESTIMATORS,
    ESTIMATORS,
    NON_AGGREGATED,
    ExactEstimate,
    Sample,
    criterion_parts,
    estimate_exact,
)
from mfdiffusion.reporting.figures import BLUE, GREY, RED
from mfdiffusion.reporting.fit.grid_figures import mark_estimate
from mfdiffusion.reporting.scorecard.noise import mean_noise, standard_error_noise
from mfdiffusion.reporting.scorecard.published import printed_values
from mfdiffusion.reporting.tables import Table, with_error
from mfdiffusion.studies.exact_moments.convexity import hessian
from mfdiffusion.studies.exact_moments.monte_carlo import Study, Truth
from mfdiffusion.studies.exact_moments.published import PUBLISHED

NAMES = dict(zip(ALL_ESTIMATORS, ("Non-aggregated", "Two-moment", "Weighted"), strict=True))
WEIGHTS = (
    "Weighted: the non-aggregated estimator, with weights of one over each outcome's variance in "
    "the model at the estimate. The paper proposes such weights, but does not use them."
)


def monte_carlo_table(study: Study, real: bool) -> Table:
    """Each estimator's means, spreads and coverage, beside the published ones on `real` data."""
    data = pd.DataFrame(
        {"p": p, "q": q, "estimator": estimator}
        | _summary(estimates, "p", p)
        | _summary(estimates, "q", q)
        | {"corner_share": np.mean([each.corner for each in estimates]), "samples": len(estimates)}
        for (p, q), case in study.items()
        for estimator, estimates in case.estimates.items()
    )
    printed = printed_values(PUBLISHED, "exact_monte_carlo") if real else {}
    shown = data[["p", "q"]].map("{:g}".format).assign(estimator=data["estimator"].map(NAMES))
    keys = shown["p"] + " | " + shown["q"] + " | " + data["estimator"]
    for name in ("p", "q"):
        mean, sd = f"mean_{name}", f"sd_{name}"
        shown[f"mean {name} (s.d.)"] = list(map(with_error, data[mean], data[sd]))
        if printed:
            shown[f"published {name}"] = [
                f"{printed[key, mean]} ({printed[key, sd]})" if (key, mean) in printed else ""
                for key in keys
            ]
    shown = shown.join(data[["bias_p", "bias_q", "coverage_p", "coverage_q", "corner_share"]])
    note = (
        f"{data['samples'].max()} samples, each with half of the leaders drawn anew. Coverage is "
        "of 95% intervals clustered by village; the CSV file adds the diagonal approximation's. "
        "The published study is on twelve Karnataka networks."
    )
    return Table("exact_monte_carlo", "Monte Carlo study", data, [note, WEIGHTS], shown=shown)


def convexity_table(study: Study) -> Table:
    data = pd.DataFrame(
        {"p": p, "q": q, **pd.DataFrame(case.convexity).mean(), "samples": len(case.convexity)}
        for (p, q), case in study.items()
    )
    note = (
        "Means over the samples. Convex: the Hessian is positive definite. Condition 7 of appendix "
        "10.4, a positive second derivative in q, is necessary for that. Shares are of the points "
        "with p and q from 0.05 to 0.95; low q is below 0.5, and high q above. One minimum: with p "
        "at its best, the criterion has one local minimum on the search grid of q."
    )
    shown = data.assign(**data[["p", "q"]].map("{:g}".format))
    title = "Convexity of the non-aggregated criterion"
    return Table("exact_convexity", title, data, [note], 2, shown=shown)


def application_table(sample: Sample | None) -> Table:
    """The estimates on the data, or a blank table if it has no periods of adoption."""
    columns = [field.name for field in fields(ExactEstimate)]
    if sample is None:
        data = pd.DataFrame({"estimator": ALL_ESTIMATORS}).reindex(columns=columns)
        note = (
            "Not estimated: this data has no periods of adoption, and Karnataka's are not public. "
            "Final take-up is no substitute, since it counts later adopters."
        )
    else:
        data = pd.DataFrame(asdict(estimate_exact(sample, name)) for name in ALL_ESTIMATORS)
        note = (
            "se: clustered by village. No formula: households at distance 3 for which neither "
            "formula holds. The model has one p and one q, so where households differ in these, "
            "the estimates are averages."
        )
    return Table("exact_application", "Exact-moment estimates", data, [note, WEIGHTS])


def scatter_figure(truth: Truth, by_estimator: Mapping[str, Sequence[ExactEstimate]]) -> Figure:
    """Every sample's estimate at one true (p, q), with a panel for each estimator."""
    figure = Figure(figsize=(8.8, 3.6))
    panels = figure.subplots(1, len(by_estimator), sharex=True, sharey=True)
    for panel, (estimator, estimates) in zip(panels, by_estimator.items(), strict=True):
        points = np.array([(each.p, each.q) for each in estimates])
        panel.scatter(*points.T, 12, BLUE, alpha=0.6, lw=0, label="Estimates")
        panel.plot(*truth, "k+", ms=14, label=f"Truth: $p$ = {truth[0]:g}, $q$ = {truth[1]:g}")
        panel.plot(*points.mean(axis=0), "D", color=RED, mec="white", ms=6, label="Mean")
        panel.set(title=NAMES[estimator], xlabel="Estimate of $p$")
    panels[0].set_ylabel("Estimate of $q$")
    panels[0].locator_params(nbins=4)
    figure.legend(*panel.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    return figure


def surface_figure(sample: Sample, title: str) -> Figure:
    """One sample's criterion over p and q, for the paper's two estimators."""
    axis = np.linspace(0, 1, 101)
    figure = Figure(figsize=(8.8, 3.9))
    for panel, estimator in zip(figure.subplots(1, 2), ESTIMATORS, strict=True):
        a, b, c = criterion_parts(sample, estimator, axis)
        values = a - 2 * np.outer(b, axis) + np.outer(c, axis**2)
        filled = panel.contourf(axis, axis, np.log10(values - values.min() + 1e-4), 14)
        figure.colorbar(filled, label=r"$\log_{10}$ (criterion less its minimum + $10^{-4}$)")
        if estimator == NON_AGGREGATED:
            _hatch_where_not_convex(panel, sample, axis)
        best = estimate_exact(sample, estimator)
        mark_estimate(panel, best.p, best.q, f"$p$ = {best.p:.3f}, $q$ = {best.q:.3f}")
        panel.set(title=NAMES[estimator], xlabel="$p$", ylabel="$q$")
        panel.legend(loc="upper right", frameon=True, framealpha=0.95)
    figure.suptitle(title, size=11)
    return figure


def _hatch_where_not_convex(panel: Axes, sample: Sample, axis: Floats) -> None:
    pp, pq, qq = hessian(sample, axis, axis)
    with rc_context({"hatch.color": "white", "hatch.linewidth": 0.4}):
        panel.contourf(axis, axis, pp * qq - pq**2, [-np.inf, 0], colors="none", hatches=["//"])
    panel.fill([], [], facecolor=GREY, edgecolor="white", hatch="///", label="Not convex")


def _summary(estimates: Sequence[ExactEstimate], name: str, truth: float) -> dict[str, float]:
    """The columns of the Monte Carlo table for one parameter, p or q."""
    values = np.array([getattr(each, name) for each in estimates])
    return {
        f"mean_{name}": values.mean(),
        f"sd_{name}": values.std(ddof=1),
        f"bias_{name}": values.mean() - truth,
        f"percent_bias_{name}": 100 * abs(values.mean() - truth) / truth,
        f"coverage_{name}": float(np.mean([each.covers(name, truth) for each in estimates])),
        f"diagonal_coverage_{name}": float(
            np.mean([each.covers(name, truth, clustered=False) for each in estimates])
        ),
        f"mean_{name}_noise": mean_noise(values),
        f"sd_{name}_noise": standard_error_noise(values),
        f"percent_bias_{name}_noise": 100 * mean_noise(values) / truth,
    }
