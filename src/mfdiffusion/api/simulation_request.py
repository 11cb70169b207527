"""What a user asks to simulate: a fit or stated rates, on some villages, from some seeds."""

import os
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from mfdiffusion.api.new_villages import allows_range, as_fitted, in_fitted_units, seeds_sheet
from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import ConfigError, InputError, warn
from mfdiffusion.core.input_files import InputFiles
from mfdiffusion.importing.survey import seed_list
from mfdiffusion.inference.fit import Fit
from mfdiffusion.model.models import INFORMATION, WITH_OUTSIDE, WITH_TASTES, DiffusionModel
from mfdiffusion.model.network import LAYER, split_layers
from mfdiffusion.model.own_model import model_named
from mfdiffusion.model.prepared import (
    PreparedVillage,
    on_other_draws,
    on_other_guesses,
    prepare_to_simulate,
    with_layer_strengths,
)
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.pipeline.load import load_config
from mfdiffusion.villages.village import Village, in_common_units

Seeds: TypeAlias = pd.DataFrame | str | os.PathLike[str] | Mapping[Hashable, Iterable[Hashable]]

# What the manual calls the models that the likelihood fits.
LIKELIHOODS_MODELS = {WITH_OUTSIDE.name: "information", WITH_TASTES.name: "similarity"}


@dataclass(frozen=True, eq=False)
class Scenario:
    """A model at one point. Take-up is one chance for all or, if that is None, the fit's logit."""

    options: SimulationOptions
    point: dict[str, float]
    take_up: float | None
    fit: Fit | None = None

    @property
    def description(self) -> str:
        values = ", ".join(f"{name} = {value:.3g}" for name, value in self.point.items())
        chance = "by the fit's logit" if self.take_up is None else f"with chance {self.take_up:g}"
        name = LIKELIHOODS_MODELS.get(self.options.model.name, self.options.model.name)
        return f"The {name} model at {values}. The informed take up {chance}."

    def prepare(
        self, villages: Sequence[Village], seed: int, allow: Any = ()
    ) -> list[PreparedVillage]:
        """On random draws that no estimator uses."""
        allows_range(allow)
        if self.fit:
            villages, _ = in_fitted_units(villages, self.fit.villages[0].links)
        else:
            _require_layers(self.point, villages)
            villages = in_common_units(villages)
        coefficients: Floats
        if self.fit and self.take_up is None:
            villages, _ = as_fitted(villages, self.fit.villages, self.fit.effective_terms, allow)
            coefficients = self.fit.coefficients
        else:
            villages = [replace(village, covariates={}) for village in villages]
            with np.errstate(divide="ignore"):
                log_odds = np.log(self.take_up or 0.0) - np.log1p(-(self.take_up or 0.0))
            coefficients = np.array([log_odds, *[0.0] * len(self.options.model.terms)])
        prepared_villages = []
        for village in villages:
            prepared = prepare_to_simulate(village, coefficients, self.options, seed)
            prepared, _ = with_layer_strengths(on_other_guesses(prepared, "simulate"), self.point)
            prepared_villages.append(on_other_draws(prepared, seed, "simulate"))
        return prepared_villages


def make_scenario(parameters: Any, take_up: Any, model: Any) -> Scenario:
    """`parameters` is a `Fit`, or values by name."""
    if take_up is not None and not (_is_number(take_up) and 0 <= take_up <= 1):
        raise ConfigError(f"take_up must be a probability between 0 and 1, not {take_up!r}.")
    if isinstance(parameters, Fit):
        return _from_fit(parameters, take_up, model)
    if not isinstance(parameters, Mapping):
        raise InputError(
            "pass as parameters the result of estimate or load_estimation, or a dict such as "
            "{'q_n': 0.1, 'q_p': 0.5}."
        )
    if take_up is None:
        raise ConfigError("stated rates need take_up: the chance of taking up once informed.")
    for name, value in parameters.items():
        if not _is_number(value):
            raise ConfigError(f"{name} must be a number, not {value!r}.")
    point = {name: float(value) for name, value in parameters.items()}
    chosen = INFORMATION if model is None else model_named(model)
    if chosen == INFORMATION and point.keys() & {each.name for each in WITH_OUTSIDE.optional}:
        chosen = WITH_OUTSIDE
    if chosen.single_q and "q_n" in point:
        point.setdefault("q_p", point["q_n"])
    chosen.require_point(split_layers(point)[0])
    return Scenario(_default_options(chosen), point, float(take_up))


def with_seeds(
    villages: Sequence[Village], seeds: Seeds | None, encoding: str | None = None
) -> tuple[list[Village], InputFiles]:
    """The villages with the seeds as their leaders, and the file that listed those."""
    if seeds is None:
        return list(villages), InputFiles()
    if isinstance(seeds, Mapping):
        rows = [
            (village, each)
            for village, ids in seeds.items()
            for each in (ids if isinstance(ids, Iterable) and not isinstance(ids, str) else [ids])
        ]
        if not rows:
            return [replace(v, leader=np.zeros(v.size, bool)) for v in villages], InputFiles()
        seeds = pd.DataFrame(rows, columns=seed_list.COLUMNS, dtype=object)
    if not isinstance(seeds, pd.DataFrame | str | os.PathLike):
        raise InputError("pass as seeds a table, a file, or a dict such as {'Alur': [3, 17]}.")
    sheet, inputs = seeds_sheet(seeds, encoding)
    told, notes = seed_list.read_seed_list(sheet, villages, villages)
    for note in notes:
        warn(note)
    return [replace(v, leader=np.isin(np.arange(v.size), told[v.name])) for v in villages], inputs


def _from_fit(fit: Fit, take_up: float | None, model: Any) -> Scenario:
    fitted = fit.options.model
    if model is not None and not _is_same(model_named(model), fitted):
        raise ConfigError(
            f"the fit is of the {fitted.name} model, so takes no other. Leave model out."
        )
    # A parameter with no row among the estimates, as the villages' s.d., has only its draws.
    point = {name: float(draws.mean()) for name, draws in fit.draws.points.items()} | fit.point
    point |= fit.layer_strengths
    return Scenario(fit.options, point, take_up, fit)


def _is_same(given: DiffusionModel, fitted: DiffusionModel) -> bool:
    return given.name == fitted.name and given.own is fitted.own


def _require_layers(point: Mapping[str, float], villages: Sequence[Village]) -> None:
    """Stated strengths must cover the villages' layers. Without any, the layers count alike."""
    strengths, layers = split_layers(point)[1], villages[0].links.layers
    if strengths and set(strengths) != set(layers):
        needed = ", ".join(LAYER + name for name in layers) or "none, as they have no layers"
        raise ConfigError(f"the strengths of layers that these villages take are {needed}.")
    if strengths and not (
        all(0 <= each < np.inf for each in strengths.values()) and any(strengths.values())
    ):
        raise ConfigError("the strengths of layers must be numbers from 0, and not all 0.")


def _default_options(model: DiffusionModel) -> SimulationOptions:
    weights = (
        load_config().analysis_defaults.teller_weights if model.uses_teller_weights else "equal"
    )
    return SimulationOptions(draws=1, teller_weights=weights, model=model)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool)
