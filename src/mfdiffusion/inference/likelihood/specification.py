"""What to sample, and for how long."""

from dataclasses import dataclass, field, replace
from typing import Final, Literal

from mfdiffusion.model.models import WITH_OUTSIDE, WITH_TASTES
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village

# The priors of the rates: see `prior.py`.
Prior = Literal["open", "flat"]
OPEN: Final = "open"
FLAT: Final = "flat"


@dataclass(frozen=True)
class Variant:
    """A variant of the likelihood's model.

    `outside` is "common" for one rate of hearing from outside, or "period" for one in each round.
    `terms` may add "leader" and "log degree" to the covariates in the logit of take-up.
    With `similarity`, take-up also depends on the village and on a taste that neighbours share.
    Only that model can have a `prior` that is not flat.
    With `unweighted_talk`, talk treats all links alike, and any weights serve the tastes alone.
    """

    options: SimulationOptions = field(default_factory=lambda: SimulationOptions(draws=1))
    outside: str = "common"
    terms: tuple[str, ...] = ()
    similarity: bool = False
    unweighted_talk: bool = False
    prior: Prior = FLAT

    def for_talk(self, village: Village) -> Village:
        """Return the village with the links that its talk obeys."""
        return (
            replace(village, links=Links(village.links.pairs)) if self.unweighted_talk else village
        )

    @property
    def fitted_options(self) -> SimulationOptions:
        """The options, under the diffusion model whose parameters the likelihood estimates."""
        fitted = WITH_TASTES if self.similarity else WITH_OUTSIDE
        return replace(self.options, model=fitted)


def similarity_variant(options: SimulationOptions, prior: Prior = OPEN) -> Variant:
    """Return the model with tastes, with the terms that belong to it."""
    return Variant(options, terms=WITH_TASTES.terms, similarity=True, prior=prior)


@dataclass(frozen=True)
class Effort:
    """Chains run until all that they wait for has the effective size, or reach the cap."""

    chains: int
    effective_size: int
    max_sweeps: int
