"""One record for each diffusion model. `own_model.py` makes one for a user's model.

The Snakefile and every per-village job read this module, so it names kernels and imports none.
"""

import math
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.words import either

if TYPE_CHECKING:
    from mfdiffusion.model.own_model import OwnModel

# A value for each parameter of a model, by name.
Point = Mapping[str, float]


@dataclass(frozen=True)
class Parameter:
    """A parameter of one or more models. `symbol` labels it in figures.

    A probability lies between 0 and 1, and its `meaning` follows the words "the chance that".
    Any other parameter may be any finite number.
    """

    name: str
    symbol: str
    meaning: str
    is_probability: bool = False

    @property
    def limits(self) -> tuple[float, float]:
        return (0.0, 1.0) if self.is_probability else (-math.inf, math.inf)

    def require_in_range(self, values: Any) -> None:
        """Refuse a number, or an array with any number, that the parameter cannot be."""
        low, high = self.limits
        if isinstance(values, float) and math.isfinite(values) and low <= values <= high:
            return  # Without numpy, which would take as long as a small simulation.
        values = np.asarray(values, float)
        allowed = np.isfinite(values) & (low <= values) & (values <= high)
        if not allowed.all():
            kind = "a probability between 0 and 1" if self.is_probability else "a finite number"
            raise ConfigError(f"{self.name} must be {kind}, not {values[~allowed][0]:g}.")


@dataclass(frozen=True)
class DiffusionModel:
    """A model's parameters, the kernels that simulate it, and what can be done with it."""

    name: str
    parameters: tuple[Parameter, ...]
    # Parameters that a point may leave out. They are then 0.
    optional: tuple[Parameter, ...] = ()
    # If q_p is tied to q_n, the name of the model in which it is free.
    single_q_of: str | None = None

    # A user's own model, which is simulated in place of the plain kernel.
    own: "OwnModel | None" = None
    # Where that was imported from, as module:name. It is empty if it was passed as an object.
    imported_from: str = ""
    # The entry of `grid_moments.GRID_KERNELS` that gives the moments at many points at once.
    # Without one, a grid is simulated point by point.
    grid_kernel: str | None = None

    # Without talk, every household knows from the start.
    has_talk: bool = True
    # Whether news can arrive although nobody was told first.
    has_outside_news: bool = False
    # Whether it reads each household's distance to the nearest leader who took up.
    uses_taker_distance: bool = False
    # Whether it reads the config's `teller_weights`.
    uses_teller_weights: bool = False
    # Whether a household that has heard takes up with the logit's chance, at every point.
    decides_by_logit_alone: bool = False
    # What its logit has beside the covariates: see `prepared.design_matrix`.
    terms: tuple[str, ...] = ()
    # Whether take-up has unobserved parts, which `tastes.with_tastes` draws before a kernel runs.
    has_tastes: bool = False

    # Whether an analysis in the config may name it, to be estimated on a grid.
    supports_moments: bool = True
    # Whether the kernels of seeding and of communication centrality can simulate it.
    supports_seeding: bool = False
    # Whether it can be simulated in a new village, where no take-up has been observed.
    supports_forecasts: bool = False

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(parameter.name for parameter in self.parameters)

    @property
    def single_q(self) -> bool:
        return self.single_q_of is not None

    @property
    def axes(self) -> tuple[str, ...]:
        """The parameters that are free, and so are the axes of its grid."""
        return tuple(name for name in self.names if not (self.single_q and name == Q_P.name))

    @property
    def has_rates(self) -> bool:
        """Whether news passes along each link at q_n and q_p, as in the plain kernel."""
        return self.has_talk and self.own is None

    @property
    def has_two_rates(self) -> bool:
        """Whether q_n and q_p are both estimated, and so can be compared."""
        return self.has_rates and not self.single_q

    @property
    def moments_kernel(self) -> str:
        """The kernel that runs when its moments are simulated."""
        return self.grid_kernel or "plain"

    def parameter(self, name: str) -> Parameter:
        return self.parameters[self.names.index(name)]

    def require_point(self, point: Mapping[str, Any]) -> None:
        """Refuse a point that is not one of this model's. Its values may be arrays."""
        listed = f"Its parameters are {', '.join(self.names)}."
        if unknown := [name for name in point if name not in self.names]:
            raise ConfigError(f"the {self.name} model has no parameter {unknown[0]}. {listed}")
        for parameter in self.parameters:
            if parameter.name in point:
                parameter.require_in_range(point[parameter.name])
            elif parameter not in self.optional:
                raise ConfigError(f"the {self.name} model needs {parameter.name}. {listed}")
        if self.single_q and not np.array_equal(point[Q_N.name], point[Q_P.name]):
            raise ConfigError(f"in the {self.name} model, q_p must equal q_n.")

    def kernel_values(self, point: Mapping[str, Any], read: Collection[str]) -> dict[str, Any]:
        """The checked point, for a kernel that reads the parameters in `read`.

        Those that the model lacks are 0, which switches their part of the kernel off. A model
        with a parameter that the kernel would not read is refused.
        """
        if self.own:
            raise ConfigError(f"this step simulates only built-in models, and not {self.name}.")
        if unread := [name for name in self.names if name not in read]:
            raise ConfigError(
                f"the {self.name} model has the parameter {unread[0]}, which this kernel does "
                f"not simulate. It reads only {', '.join(read)}."
            )
        self.require_point(point)
        return dict.fromkeys(read, 0.0) | dict(point)

    def require_seeding(self) -> None:
        if not self.supports_seeding:
            able = [model.name for model in estimable_models() if model.supports_seeding]
            raise ConfigError(
                f"seeding and communication centrality need the {either(able)} model. "
                "Choose one of them for the analysis main."
            )

    def require_forecasts(self) -> None:
        if self.supports_forecasts:
            return
        if self.uses_taker_distance:
            cause = "needs the distance to leaders who took up, which new villages lack"
        else:
            cause = "makes no forecasts for new villages"
        able = [model.name for model in estimable_models() if model.supports_forecasts]
        raise ConfigError(f"the {self.name} model {cause}. Fit the {either(able)} model.")


Q_N = Parameter(
    "q_n",
    "$q_N$",
    "a household that heard but did not take up tells a neighbour",
    is_probability=True,
)
Q_P = Parameter("q_p", "$q_P$", "a household that took up tells a neighbour", is_probability=True)
LAMBDA = Parameter(
    "lambda",
    r"$\lambda$",
    "the change in the log odds of take-up from hearing from takers alone, and not from others",
)
RHO = Parameter(
    "rho",
    r"$\rho$",
    "the change in the log odds of take-up with each link further from a leader who took up",
)
OUTSIDE = Parameter(
    "outside", "outside", "a household hears from outside the network", is_probability=True
)
INITIAL = Parameter("initial", "initial", "a household knows at the start", is_probability=True)
SIMILARITY = Parameter(
    "similarity",
    "similarity",
    "the s.d., in the log odds of take-up, of a taste that neighbours share",
)
VILLAGE_SD = Parameter(
    "village_sd", "villages' s.d.", "the s.d. of the villages' effects on the log odds of take-up"
)

INFORMATION = DiffusionModel(
    "information",
    (Q_N, Q_P),
    grid_kernel="plane",
    decides_by_logit_alone=True,
    supports_seeding=True,
    supports_forecasts=True,
)
SINGLE_Q = replace(INFORMATION, name="single_q", single_q_of=INFORMATION.name)
ENDORSEMENT = DiffusionModel(
    "endorsement", (Q_N, Q_P, LAMBDA), grid_kernel="endorsement", uses_teller_weights=True
)
ENDORSEMENT_SINGLE_Q = replace(
    ENDORSEMENT, name="endorsement_single_q", single_q_of=ENDORSEMENT.name
)
DISTANCE = DiffusionModel(
    "distance", (RHO,), grid_kernel="plane", has_talk=False, uses_taker_distance=True
)
NESTED = DiffusionModel(
    "nested", (Q_N, Q_P, RHO), grid_kernel="plane", uses_taker_distance=True, supports_seeding=True
)
# The model that the likelihood fits. Only some data call for `initial`, and some of the
# likelihood's variants have no common rate from outside.
WITH_OUTSIDE = DiffusionModel(
    "with_outside",
    (Q_N, Q_P, OUTSIDE, INITIAL),
    optional=(OUTSIDE, INITIAL),
    has_outside_news=True,
    decides_by_logit_alone=True,
    supports_moments=False,
    supports_seeding=True,
    supports_forecasts=True,
)
# The likelihood's similarity model. Its terms keep leaders and degree from passing for talk.
WITH_TASTES = replace(
    WITH_OUTSIDE,
    name="with_tastes",
    parameters=(*WITH_OUTSIDE.parameters, SIMILARITY, VILLAGE_SD),
    decides_by_logit_alone=False,
    terms=("leader", "log degree"),
    has_tastes=True,
)

MODELS = {
    model.name: model
    for model in (
        INFORMATION,
        SINGLE_Q,
        ENDORSEMENT,
        ENDORSEMENT_SINGLE_Q,
        DISTANCE,
        NESTED,
        WITH_OUTSIDE,
        WITH_TASTES,
    )
}


def estimable_models() -> list[DiffusionModel]:
    """The models that an analysis in the config may name."""
    return [model for model in MODELS.values() if model.supports_moments]


# A name means the same in every model that has it.
PARAMETERS = {each.name: each for model in MODELS.values() for each in model.parameters}
