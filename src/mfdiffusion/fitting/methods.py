"""Fitting villages in one process, by the moments or by the likelihood."""

from collections.abc import Callable, Sequence

import pandas as pd

from mfdiffusion.core.parallel import Mapper
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import make_settings
from mfdiffusion.diffusion.specification import Analysis
from mfdiffusion.estimation.criterion import require_villages
from mfdiffusion.estimation.fit import fit_divergence, simulate_divergences
from mfdiffusion.estimation.logit import fit_leader_logit
from mfdiffusion.fitting.fitted import MOMENTS, Fitted, from_posterior
from mfdiffusion.fitting.moments import carry_logit_error, estimate_rows
from mfdiffusion.likelihood.chains import sample
from mfdiffusion.likelihood.model import make_problem
from mfdiffusion.likelihood.posterior import Posterior
from mfdiffusion.likelihood.specification import Effort, Model


def fit_by_moments(
    villages: Sequence[Village],
    analysis: Analysis,
    bootstrap_draws: int,
    seed: int,
    each_village: Mapper = map,
    in_logit: Sequence[Village] = (),
    quietly: Mapper = map,
) -> Fitted:
    """The published estimator: the leaders' logit, a search over the grid, and the bootstrap.

    `in_logit` are the villages of the logit, if more than those simulated. `each_village` maps the
    long simulation, and `quietly` the short one that follows.
    """
    process, moments = analysis.process, [analysis.moments]
    if analysis.weighting == "two_step":
        require_villages(len(villages), analysis.moments.count)
    logit = fit_leader_logit(in_logit or villages, process.outcome)
    settings = make_settings(villages, logit.coefficients, process, seed)
    (divergence,) = simulate_divergences(
        settings, analysis.grid, moments, process.draws, each_village
    )
    fit = fit_divergence(divergence, analysis.weighting, bootstrap_draws, seed)
    carrying = carry_logit_error(
        settings, analysis, divergence, fit, logit.coefficients, logit.influence, seed, quietly
    )
    estimates = pd.DataFrame(estimate_rows(fit, len(villages), carrying, process.model))
    terms = pd.DataFrame(logit.columns())
    return Fitted(
        MOMENTS, villages, process, seed, estimates, terms, logit.note, carrying, grid_fit=fit
    )


def fit_by_likelihood(
    villages: Sequence[Village],
    model: Model,
    effort: Effort,
    seed: int,
    each_chain: Mapper = map,
    report: Callable[[float], object] = lambda _share: None,
) -> Fitted:
    """Sample the posterior of the full likelihood. `report` hears the share of the work done."""
    problem = make_problem(villages, model)
    chains = sample(problem, effort, seed, None, each_chain, report)
    return from_posterior(Posterior(problem, chains), villages, model, seed)
