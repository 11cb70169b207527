"""A diffusion model that the user writes, and finding a model by its name."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.words import either
from mfdiffusion.model.models import MODELS, PARAMETERS, DiffusionModel, Parameter, estimable_models

# These name other rows and columns of the result files.
RESERVED = (
    "village", "moment", "empirical", "divergence", "step", "criterion", "rank", "data", "notice",
    "draws", "seed", "unheard", "similarity", "village_sd",
)  # fmt: skip


class VillageView(NamedTuple):
    """What an own model's function is told of a village. `OwnModel` describes the fields."""

    size: int
    periods: int
    source: Ints
    target: Ints
    strength: Floats
    seeds: Bools
    take_up: Floats


@dataclass(frozen=True, eq=False)
class OwnModel:
    """A diffusion model of your own, to pass as `model` to `estimate` or `simulate`.

    In a config, or after `--model`, name it as `module:name`.

    Attributes
    ----------
    name : str
        What results and messages call it.
    spread : function
        `spread(village, parameters, rng)` simulates one history. `parameters` is a dict, and `rng`
        a numpy generator, from which it must take all its random numbers. The `village` has:

        - `size`, its number of households, which are numbered from 0;
        - `periods`, the rounds of deciding and talking;
        - `source` and `target`, two arrays with an entry for each way in which news can pass;
        - `strength`, how well it passes that way: 1, unless the links have weights or layers;
        - `seeds`, true for each household that is told first;
        - `take_up`, each household's chance of taking up once informed.

        It returns two arrays with an entry for each household: the period in which it decided,
        from 1, or 0 if it never heard; and whether it adopted. It may add a third: the household
        that told it, or -1.
    grid : dict
        For each parameter, the values among which `estimate` searches. `q_n` and `q_p` keep their
        usual meaning. Any other parameter may be any number.
    draws : int, default 100
        The simulations of each village at each point of the grid.

    Examples
    --------
    The leaders decide first. Everyone else may hear one broadcast, and then decides.

    >>> import mfdiffusion, networkx as nx, numpy as np
    >>> def broadcast(village, parameters, rng):
    ...     hears = rng.random(village.size) < parameters["reach"]
    ...     period = np.where(village.seeds, 1, np.where(hears, 2, 0))
    ...     return period, (period > 0) & (rng.random(village.size) < village.take_up)
    >>> radio = mfdiffusion.OwnModel("radio", broadcast, grid={"reach": [0, 0.5, 1]})
    >>> villages = mfdiffusion.villages_from_graphs({"street": nx.path_graph(5)}, periods=2)
    >>> result = mfdiffusion.simulate(
    ...     villages, {"reach": 1}, take_up=0.5, model=radio, seeds={"street": [0]}, draws=1
    ... )
    >>> result.households["period"].tolist()
    [1, 2, 2, 2, 2]
    """

    name: str
    spread: Callable[[VillageView, dict[str, float], "np.random.Generator"], Sequence[Any]]
    grid: Mapping[str, Sequence[float]]
    draws: int = 100

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or not self.name.isidentifier() or self.name in MODELS:
            raise ConfigError(
                f"a model's name must be letters, digits and underscores, and not a built-in "
                f"model's; {self.name!r} will not do."
            )
        if not callable(self.spread):
            raise ConfigError(f"the {self.name} model: spread must be a function.")
        if not isinstance(self.grid, Mapping) or not self.grid:
            raise ConfigError(f"the {self.name} model: grid must list values for each parameter.")
        for name in self.grid:
            if (
                not isinstance(name, str)
                or not (name.isidentifier() and name[0].isalpha())
                or name in RESERVED
            ):
                raise ConfigError(
                    f"the {self.name} model: {name!r} cannot name a parameter. Use letters, digits "
                    f"and underscores, and none of {', '.join(RESERVED)}."
                )


def find_model(model: Any) -> DiffusionModel:
    """The record of the model that a user names: built in, `module:name`, or an `OwnModel`.

    Its messages are parts of a sentence, before which the caller names the place.
    """
    if isinstance(model, OwnModel):
        return _record_of(model)
    if isinstance(model, str) and ":" in model:
        return _record_of(_imported(model), imported_from=model)
    known = [each.name for each in estimable_models()]
    if model not in known:
        raise ConfigError(
            f"must be {either(known)}, not {model!r}. A model of your own is named as module:name"
        )
    return MODELS[model]


def model_named(model: Any) -> DiffusionModel:
    """As `find_model`, for a model that is named outside the config."""
    try:
        return find_model(model)
    except ConfigError as error:
        raise ConfigError(f"model: {error}.") from error


def _record_of(model: OwnModel, imported_from: str = "") -> DiffusionModel:
    parameters = (
        PARAMETERS[name]
        if name in ("q_n", "q_p")
        else Parameter(name, name, "a parameter of your model")
        for name in model.grid
    )
    return DiffusionModel(
        model.name,
        tuple(parameters),
        own=model,
        imported_from=imported_from,
        supports_seeding=True,
        supports_forecasts=True,
    )


def _imported(reference: str) -> OwnModel:
    module_name, _, name = reference.partition(":")
    if not all(
        part.isidentifier() for part in (*module_name.split("."), name)
    ) or module_name.endswith(".py"):
        raise ConfigError(
            f"{reference!r} is not module:name. For the model `mine` in my_models.py, write "
            "my_models:mine"
        )
    try:
        with _working_folder_importable():
            module = import_module(module_name)
    except (Exception, SystemExit) as error:  # The user's code may raise anything.
        raise ConfigError(
            f"{reference}: cannot import {module_name} ({type(error).__name__}: {error}). It is "
            "looked for in the working folder, and among the installed packages"
        ) from error
    model = getattr(module, name, None)
    if not isinstance(model, OwnModel):
        raise ConfigError(f"{reference}: {module_name} has no mfdiffusion.OwnModel named {name}")
    return model


@contextmanager
def _working_folder_importable() -> Iterator[None]:
    folder = str(Path.cwd())
    sys.path.insert(0, folder)
    try:
        yield
    finally:
        sys.path.remove(folder)
