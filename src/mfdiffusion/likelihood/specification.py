"""What to sample, and for how long."""

from dataclasses import dataclass, field, replace

from mfdiffusion.diffusion.models import WITH_OUTSIDE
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

    @property
    def fitted_process(self) -> Process:
        """The process, under the diffusion model whose parameters the likelihood estimates."""
        return replace(self.process, model_name=WITH_OUTSIDE.name)


@dataclass(frozen=True)
class Effort:
    """Chains run until every rate has the effective size, or each has done the most sweeps."""

    chains: int
    effective_size: int
    max_sweeps: int
