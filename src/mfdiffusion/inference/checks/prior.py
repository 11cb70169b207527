"""Whether the similarity model's conclusion survives its other prior of the rates."""

from dataclasses import replace

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.parallel import Execution
from mfdiffusion.inference.checks.basic import Check
from mfdiffusion.inference.checks.similarity import short_chains
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.likelihood.chains import UNHEARD
from mfdiffusion.inference.likelihood.convergence import chains_disagree
from mfdiffusion.inference.likelihood.hearing import UNDECIDED, conclusion
from mfdiffusion.inference.likelihood.posterior import unheard_interval
from mfdiffusion.inference.likelihood.prior import log_prior_densities
from mfdiffusion.inference.likelihood.setup import SamplerSetup, make_setup
from mfdiffusion.inference.likelihood.specification import FLAT, OPEN, Variant

# Reweighted draws serve only if they keep this share of their effective size.
LEAST_SHARE = 0.1


def prior_check(
    fit: Fit, chains: pd.DataFrame, variant: Variant, execution: Execution | None
) -> Check:
    """Its value is the mean share unheard under the other prior.

    Flat draws are never reweighted: they may have missed all that the open prior would favour.
    """
    other = replace(variant, prior=FLAT if variant.prior == OPEN else OPEN)
    draws, method = None, "by reweighting"
    if variant.prior == OPEN:
        draws = reweighted_to_flat(make_setup(fit.villages, variant), chains[chains["kept"]])
    if draws is None:
        setup, each_chain = (
            make_setup(fit.villages, other),
            execution.mapper() if execution else map,
        )
        draws, method = short_chains(setup, fit.seed, each_chain).pooled(UNHEARD), "by short chains"

    own = fit.estimates.set_index("parameter").loc[UNHEARD]
    widening = own["se"] / own["posterior_sd"] if own["posterior_sd"] else 1.0
    low, high = unheard_interval(draws, widening)
    ours, theirs = conclusion(own["ci_low"], own["ci_high"]), conclusion(low, high)
    facts = (
        f"Under the {other.prior} prior, {draws.mean():.1%} never heard ({low:.1%} to {high:.1%}, "
        f"{method}), against {own['estimate']:.1%} ({own['ci_low']:.1%} to {own['ci_high']:.1%}) "
        f"under the {variant.prior} one."
    )
    if chains_disagree(fit.estimates):
        passed, verdict = False, "The chains have not converged, so the two cannot be compared."
    elif ours == theirs:
        passed, verdict = True, "The conclusion is the same."
    else:
        passed = False
        verdict = (
            f"So the conclusion depends on the prior: the {other.prior} one {_says(theirs)}, and "
            f"the {variant.prior} one {_says(ours)}."
        )
    return Check("prior", float(draws.mean()), passed, f"{facts} {verdict}")


def reweighted_to_flat(setup: SamplerSetup, kept: pd.DataFrame) -> Floats | None:
    """Resample the draws of `unheard` as flat rates weigh them, unless too few would count."""
    hazards = -np.log1p(-kept[list(setup.rates)].to_numpy())
    log_weights = -hazards.sum(axis=1) - log_prior_densities(setup.data, hazards)
    weights = np.exp(log_weights - log_weights.max())
    weights /= weights.sum()
    if 1 / (weights**2).sum() < LEAST_SHARE * len(weights):
        return None
    unheard = kept[UNHEARD].to_numpy()
    order, marks = unheard.argsort(kind="stable"), (np.arange(len(kept)) + 0.5) / len(kept)
    return np.asarray(unheard[order][weights[order].cumsum().searchsorted(marks)])


def _says(found: str) -> str:
    return "leaves the question open" if found == UNDECIDED else f"suggests {found}"
