"""How each estimator's fit is shown. The rest of a fit's exhibits are the same for all."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from mfdiffusion.inference.likelihood.estimator import LikelihoodFit
from mfdiffusion.inference.moments.estimator import MomentsFit
from mfdiffusion.model.network import LAYER
from mfdiffusion.reporting.destination import Destination
from mfdiffusion.reporting.figures import write_figure
from mfdiffusion.reporting.fit import figures, tables
from mfdiffusion.reporting.fit.grid_figures import write_estimate_figures
from mfdiffusion.reporting.fit.grid_tables import interval_text, main_estimates_table
from mfdiffusion.reporting.tables import write_tables


class Presentation(NamedTuple):
    """`interval` is the ending of the columns of the interval that a reader should use."""

    title: str
    logit_title: str
    interval: str
    write_estimates: Callable[[Destination, Any], None]
    terminal_columns: Callable[[pd.DataFrame], dict[str, Any]]


def _write_moments(destination: Destination, fit: MomentsFit) -> None:
    surface, draws = fit.search.surface, fit.search.draws
    table = main_estimates_table(surface, draws, len(fit.villages), {}, {}, fit.estimates)
    write_tables(destination, table)
    write_estimate_figures(destination, surface, draws)


def _moments_columns(rows: pd.DataFrame) -> dict[str, Any]:
    ends = rows["ci_low_with_logit"], rows["ci_high_with_logit"]
    return {"with the logit's error": list(map(interval_text, *ends))}


def _write_likelihood(destination: Destination, fit: LikelihoodFit) -> None:
    write_tables(destination, tables.posterior_table(fit.estimates))
    is_layer = fit.estimates["parameter"].str.startswith(LAYER)
    rest = fit.estimates[~is_layer]
    write_figure(destination, "posterior", figures.posterior_figure, fit.chains, rest)
    write_figure(destination, "chains", figures.chains_figure, fit.chains, rest)
    if len(fit.before_data):
        write_prior(destination, fit)
    if is_layer.any():
        write_figure(destination, "layers", figures.layers_figure, fit.estimates[is_layer])


def write_prior(destination: Destination, fit: LikelihoodFit) -> None:
    """Show the similarity model's prior of `unheard` beside its posterior."""
    write_tables(destination, tables.prior_table(fit.before_data, fit.estimates))
    write_figure(
        destination, "unheard_distributions", figures.prior_figure, fit.before_data, fit.chains
    )


def _likelihood_columns(rows: pd.DataFrame) -> dict[str, Any]:
    return {"ess": rows["ess"].round().astype(int), "r_hat": rows["r_hat"]}


PRESENTATIONS = {
    MomentsFit.method: Presentation(
        "the method of simulated moments",
        "The leaders' logit",
        "_with_logit",
        _write_moments,
        _moments_columns,
    ),
    LikelihoodFit.method: Presentation(
        "the full likelihood", "The logit of take-up", "", _write_likelihood, _likelihood_columns
    ),
}
