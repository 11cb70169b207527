"""How long the target's chains run, and how they are shared among jobs."""

import math

from mfdiffusion.inference.likelihood.config import Likelihood
from mfdiffusion.inference.likelihood.specification import Effort
from mfdiffusion.studies.microfinance.likelihood.variants import ALL, MAIN


def effort_of(variant: str, config: Likelihood) -> Effort:
    lighter = Effort(config.chains, config.size_over(2), config.variant_sweeps)
    return config.effort if variant == MAIN else lighter


def similar_effort_of(variant: str, config: Likelihood) -> Effort:
    """The similarity model's. Its placebo need only say whether it finds a barrier."""
    if variant == MAIN:
        return Effort(config.chains, config.effective_size, 2 * config.variant_sweeps)
    return Effort(config.chains, config.size_over(4), math.ceil(config.variant_sweeps / 2))


def jobs_of(variant: str, config: Likelihood) -> list[str]:
    """A variant's chains are short, so they share a job, and stop only when they agree."""
    return list(map(str, range(config.chains))) if variant == MAIN else [ALL]
