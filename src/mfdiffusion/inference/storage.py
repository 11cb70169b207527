"""The files of a saved fit."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import pandas as pd

from mfdiffusion.core.errors import ConfigError, InputError, warn
from mfdiffusion.core.json_data import from_json_data
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.inference.estimators import estimator_named
from mfdiffusion.inference.fit import Fit
from mfdiffusion.model.models import MODELS, WITH_OUTSIDE, DiffusionModel
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.model.uncertainty import read_draws, write_draws
from mfdiffusion.villages.coding import Source
from mfdiffusion.villages.storage import read_village_files, write_villages

DRAWS = "fit/draws.parquet"
HOUSEHOLDS = "fit/households.parquet"
LINKS = "fit/links.parquet"
# The fields of `Fit` that are kept among the details of the draws' file.
JSON_FIELDS = ("seed", "logit_note", "reading", "settings", "synthetic")
FRAME_FIELDS = ("estimates", "logit", "checks", "prediction", "held_out")


def write_fit(folder: Path, fit: Fit) -> None:
    details = {name: getattr(fit, name) for name in ("method", *JSON_FIELDS)}
    details |= {name: getattr(fit, name).to_dict("list") for name in FRAME_FIELDS}
    details["process"] = fit.options.as_json_data()
    if (model := fit.options.model).own:
        details["own_model"] = {"name": model.name, "parameters": model.names}
    details["source"] = asdict(fit.villages[0].source) | {"files": fit.inputs.checksums()}
    del details["source"]["read_in"]  # The manifest has it, in a form that survives a move.
    write_draws(folder / DRAWS, fit.draws, **details)
    write_villages(folder / HOUSEHOLDS, folder / LINKS, fit.villages)
    estimator_named(fit.method).save(fit, folder)


def read_fit(folder: Path, model: DiffusionModel | None = None) -> Fit:
    """All but `inputs`: the villages' source names those files, but not from which folder.

    A fit of a user's own model needs that `model`. Nothing is ever imported on the file's word.
    """
    details = read_parquet(folder / DRAWS, only=[]).details
    shared = {name: details[name] for name in JSON_FIELDS}
    shared |= {name: pd.DataFrame(details.get(name, {})) for name in FRAME_FIELDS}
    shared["reading"] = tuple(shared["reading"])
    fitted_model = _fitted_model(folder, details, model)
    shared["options"] = SimulationOptions.from_json_data(details["process"], fitted_model)
    now, then = shared["options"].as_json_data(), details["process"]
    if now["model_name"] == then.get("model_name") and now.get("model_code") != then.get(
        "model_code"
    ):
        warn(
            f"{folder}: {now['model_name']} has been edited since this fit, which may not suit it."
        )
    shared["draws"] = read_draws(folder / DRAWS)
    source = from_json_data(Source, details["source"])
    villages = read_village_files(folder / HOUSEHOLDS, folder / LINKS)
    shared["villages"] = [replace(village, source=source) for village in villages]
    fit: Fit = estimator_named(details["method"]).load(folder, shared)
    return fit


def _fitted_model(
    folder: Path, details: Mapping[str, Any], given: DiffusionModel | None
) -> DiffusionModel:
    name = details["process"].get("model_name") or _model_name_of_0b0b870(details)
    if "own_model" not in details:
        if name not in MODELS:
            raise InputError(f"{folder}: is a fit of the model {name}, which this release lacks.")
        if given and given != MODELS[name]:
            raise ConfigError(
                f"{folder}: is a fit of the built-in {name} model, so takes no other."
            )
        return MODELS[name]
    own = details["own_model"]
    needed = f"{folder}: is a fit of your own model {own['name']} ({', '.join(own['parameters'])})"
    if given is None:
        reference = name if ":" in name else "module:name"
        raise InputError(
            f"{needed}, and a saved fit imports no code by itself. Name it with --model "
            f"{reference}, or in Python pass it as load_estimation(folder, model=...)."
        )
    if (given.name, list(given.names)) != (own["name"], own["parameters"]):
        raise ConfigError(f"{needed}, and not of {given.name} ({', '.join(given.names)}).")
    return given


def _model_name_of_0b0b870(details: Mapping[str, Any]) -> str:
    """That release kept it only among the settings, and its likelihood had one model."""
    if details["method"] == "likelihood":
        return WITH_OUTSIDE.name
    return str(details["settings"]["config"]["analyses"]["main"]["model"])
