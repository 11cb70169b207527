"""What to sample, and for how long."""

from dataclasses import dataclass, field, replace

from mfdiffusion.diffusion.models import WITH_OUTSIDE
from mfdiffusion.diffusion.specification import Process


@dataclass(frozen=True)
class Model:
    """A variant of the likelihood's model.

    `outside` is "common" for one rate of hearing from outside, or "period" for one in each round.
    `terms` may add "leader" and "log degree" to the covariates in the logit of take-up.
    With `similarity`, take-up also depends on the village and on a taste that neighbours share.
    """

    process: Process = field(default_factory=lambda: Process(draws=1))
    outside: str = "common"
    terms: tuple[str, ...] = ()
    similarity: bool = False

    @property
    def fitted_process(self) -> Process:
        """The process, under the diffusion model whose parameters the likelihood estimates."""
        return replace(self.process, model_name=WITH_OUTSIDE.name)


def similarity_model(process: Process) -> Model:
    """Return the model with tastes. Its terms keep leaders and degree from passing for talk."""
    return Model(process, terms=("leader", "log degree"), similarity=True)


@dataclass(frozen=True)
class Effort:
    """Chains run until all that they wait for has the effective size, or reach the cap."""

    chains: int
    effective_size: int
    max_sweeps: int
