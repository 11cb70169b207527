"""What to sample, and for how long."""

from dataclasses import dataclass, field

from mfdiffusion.diffusion.specification import Process


@dataclass(frozen=True)
class Model:
    """A variant of the likelihood's model.

    `outside` is "common" for one rate of hearing from outside, or "period" for one in each round.
    `terms` may add "leader" and "log degree" to the covariates in the logit of take-up.
    """

    process: Process = field(default_factory=lambda: Process(draws=1))
    outside: str = "common"
    terms: tuple[str, ...] = ()


@dataclass(frozen=True)
class Effort:
    """Chains run until every rate has the effective size, or each has done the most sweeps."""

    chains: int
    effective_size: int
    max_sweeps: int
