"""From the defaults and the user's settings to a validated config."""

import difflib
import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import reduce
from pathlib import Path
from typing import Any

import yaml
from pydantic import ValidationError

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.layout import workflow_root
from mfdiffusion.model.own_model import OwnModel, find_model
from mfdiffusion.pipeline.schema import Config, WholeConfig
from mfdiffusion.pipeline.yaml_text import read_yaml, refuse_misreadings, refuse_numeric_words

# Every saved config has at least these axes in each analysis, whatever its model.
SAVED_AXES = {"q_n", "q_p", "lambda", "rho"}


def load_config(*overlays: Mapping[str, Any]) -> Config:
    """The defaults, with each overlay merged over them in turn, validated."""
    defaults = read_yaml(workflow_root() / "config" / "config.yaml")
    for overlay in overlays:
        _require_sections(overlay, defaults)
    settings = dict(reduce(merge, overlays, defaults))
    if _own_model(settings["analysis_defaults"]["model"]):
        raise ConfigError(
            "config analysis_defaults.model: the papers' analyses need a built-in model. Name your "
            "own in one analysis, such as analyses.main.model."
        )
    settings["analyses"] = {name: _resolve(settings, name) for name in settings["analyses"]}
    settings["audit"] = _with_specifications(settings["audit"], settings["analyses"]["fine"])
    try:
        config = WholeConfig.model_validate(settings)
    except ValidationError as error:
        raise ConfigError(_describe(error, defaults)) from None
    for overlay in overlays:
        _refuse_unused_axes(overlay, config)
    return config


def load_workflow_config(merged: Mapping[str, Any], files: Iterable[Path]) -> Config:
    """Validate the settings that Snakemake has merged, and look for misreadings in their files."""
    refuse_numeric_words(sys.argv)
    for file in files:
        with suppress(yaml.YAMLError):  # JSON or a template that only Snakemake reads.
            refuse_misreadings(file)
    return load_config(merged)


def merge(base: Any, overlay: Any) -> Any:
    """Mappings merge key by key. Anything else, lists too, is replaced."""
    if not (isinstance(base, Mapping) and isinstance(overlay, Mapping)):
        return overlay
    known = {str(key): key for key in base}  # The command line gives the key 75 as "75".
    changes = {known.get(str(key), key): value for key, value in overlay.items()}
    return {**base, **{key: merge(base.get(key), value) for key, value in changes.items()}}


def _require_sections(overlay: Mapping[str, Any], defaults: Any, place: str = "") -> None:
    """Refuse a single value in the place of a section, which a later overlay would hide."""
    for key, value in overlay.items():
        default = defaults.get(key)
        if not isinstance(default, Mapping):
            continue
        # null removes one of the audit's specifications, and gives an analysis the defaults.
        is_allowed = place == "audit.specifications." or (place == "analyses." and value is None)
        if isinstance(value, Mapping):
            _require_sections(value, default, f"{place}{key}.")
        elif not is_allowed:
            found = "is empty" if value is None else f"is {value!r}"
            raise ConfigError(f"config {place}{key}: {found}, but must hold keys and values.")


def _resolve(settings: Mapping[str, Any], name: str, heirs: tuple[str, ...] = ()) -> Any:
    """An analysis, filled in from the one that it is `like`, or else from the defaults."""
    own = settings["analyses"][name] or {}
    if not isinstance(own, Mapping):
        return own
    parent = own.get("like")
    if parent is None:
        inherited = settings["analysis_defaults"]
    elif str(parent) not in settings["analyses"]:
        raise ConfigError(f"config analyses.{name}.like: there is no analysis {parent!r}.")
    elif parent in (*heirs, name):
        raise ConfigError(f"config analyses.{name}.like: the analyses refer to each other.")
    else:
        inherited = _resolve(settings, str(parent), (*heirs, name))
    return _changed(
        inherited,
        {key: value for key, value in own.items() if key != "like"},
        settings["analysis_defaults"],
    )


def _changed(analysis: Any, changes: Any, defaults: Mapping[str, Any]) -> Any:
    """The analysis with these changes. A user's model brings its own grid and draws.

    They go with it, so a change to another model returns to those of the `defaults`.
    """
    if (
        not isinstance(analysis, Mapping)
        or changes.get("model", analysis["model"]) == analysis["model"]
    ):
        return merge(analysis, changes)
    if _own_model(analysis["model"]):
        analysis = {**analysis, "grid": defaults["grid"], "draws": defaults["draws"]}
    if model := _own_model(changes["model"]):
        analysis = merge(analysis, {"grid": model.grid, "draws": model.draws})
    return merge(analysis, changes)


def _own_model(named: Any) -> OwnModel | None:
    """None for a built-in model, and for a faulty name, which validation will report."""
    with suppress(ConfigError):
        return find_model(named).own
    return None


def _with_specifications(audit: Any, fine: Any) -> Any:
    """Each of the chart's specifications changes the analysis `fine`. null removes one."""
    base = merge(fine, {"draws": audit["draws"]})
    changes = audit["specifications"].items()
    return {**audit, "specifications": {k: merge(base, v) for k, v in changes}}


def _refuse_unused_axes(overlay: Mapping[str, Any], config: Config) -> None:
    """Refuse values for a parameter that the analysis's model does not have."""
    for name, entry in overlay.get("analyses", {}).items():
        model = config.analyses[str(name)].model
        given = set((entry or {}).get("grid", {}))
        unused, was_saved = given - set(model.axes), given >= SAVED_AXES
        if unused and not was_saved:
            raise ConfigError(
                f"config analyses.{name}.grid.{min(unused)}: the {model.name} model has no such "
                f"axis. It uses {', '.join(model.axes)}."
            )


def _describe(error: ValidationError, defaults: Mapping[str, Any]) -> str:
    """A message for the first fault only, since a bad default is repeated in every analysis."""
    faults = error.errors()
    fault = next((f for f in faults if f["type"] == "extra_forbidden"), faults[0])
    place = [str(part) for part in fault["loc"]]
    if fault["type"] == "extra_forbidden":
        close = difflib.get_close_matches(place[-1], _keys_beside(place, defaults), n=1)
        cause = "unknown key" + (f" (did you mean {close[0]}?)" if close else "")
    else:
        cause = fault["msg"].removeprefix("Value error, ")
        if fault["type"] not in ("value_error", "missing"):
            cause += f", not {fault['input']!r}"
        if fault["type"] == "less_than_equal" and fault["ctx"]["le"] > 1:
            cause = f"{fault['input']} is past the limit of {fault['ctx']['le']:,}"
    return f"config {'.'.join(place)}: {cause}."


def _keys_beside(place: list[str], defaults: Mapping[str, Any]) -> list[str]:
    """The keys that the defaults have in the section of this key."""
    section: Any = defaults
    # An analysis has the keys of the analyses' defaults.
    path = ["analysis_defaults", *place[2:-1]] if place[0] == "analyses" else place[:-1]
    for key in path:
        section = section.get(key, {}) if isinstance(section, Mapping) else {}
    return list(map(str, section)) if isinstance(section, Mapping) else []
