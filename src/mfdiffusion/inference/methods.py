"""Fitting villages in one process, by the moments or by the likelihood."""

from collections.abc import Callable, Sequence

import pandas as pd

from mfdiffusion.core.parallel import Mapper
from mfdiffusion.inference.fit import MOMENTS, Fit, from_posterior
from mfdiffusion.inference.likelihood.chains import sample
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, Variant
from mfdiffusion.inference.moments.criterion import require_villages
from mfdiffusion.inference.moments.intervals import carry_logit_error, estimate_rows
from mfdiffusion.inference.moments.logit import fit_leader_logit
from mfdiffusion.inference.moments.search import search_grid, simulate_divergences
from mfdiffusion.model.prepared import prepare_giants
from mfdiffusion.model.specification import Analysis
from mfdiffusion.villages.village import Village


def fit_by_moments(
    villages: Sequence[Village],
    analysis: Analysis,
    bootstrap_draws: int,
    seed: int,
    each_village: Mapper = map,
    in_logit: Sequence[Village] = (),
    quietly: Mapper = map,
) -> Fit:
    """The published estimator: the leaders' logit, a search over the grid, and the bootstrap.

    `in_logit` are the villages of the logit, if more than those simulated. `each_village` maps the
    long simulation, and `quietly` the short one that follows.
    """
    options, moments = analysis.options, [analysis.moments]
    if analysis.weighting == "two_step":
        require_villages(len(villages), analysis.moments.count)
    logit = fit_leader_logit(in_logit or villages, options.outcome)
    prepared_villages = prepare_giants(villages, logit.coefficients, options, seed)
    (divergence,) = simulate_divergences(
        prepared_villages, analysis.grid, moments, options.draws, each_village
    )
    fit = search_grid(divergence, analysis.weighting, bootstrap_draws, seed)
    carrying = carry_logit_error(
        prepared_villages,
        analysis,
        divergence,
        fit,
        logit.coefficients,
        logit.influence,
        seed,
        quietly,
    )
    estimates = pd.DataFrame(estimate_rows(fit, len(villages), carrying, options.model))
    terms = pd.DataFrame(logit.columns())
    return Fit(MOMENTS, villages, options, seed, estimates, terms, logit.note, carrying, search=fit)


def fit_by_likelihood(
    villages: Sequence[Village],
    model: Variant,
    effort: Effort,
    seed: int,
    each_chain: Mapper = map,
    report: Callable[[float], object] = lambda _share: None,
) -> Fit:
    """Sample the posterior of the full likelihood. `report` hears the share of the work done."""
    setup = make_setup(villages, model)
    chains = sample(setup, effort, seed, None, each_chain, report)
    return from_posterior(Posterior(setup, chains), villages, model, seed)
