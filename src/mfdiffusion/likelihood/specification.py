"""What to sample, and for how long."""

from dataclasses import dataclass, field, replace

from mfdiffusion.diffusion.models import WITH_OUTSIDE
from mfdiffusion.diffusion.specification import Process


@dataclass(frozen=True)
class Model:
    """`outside` is common, none, or by period, village or degree. `terms` join the logit."""

    process: Process = field(default_factory=lambda: Process(draws=1))
    outside: str = "common"
    terms: tuple[str, ...] = ()
    village_intercepts: bool = False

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
