"""What a user asks of a fit: keywords or flags, over a config file, over the defaults."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.inference.estimator import Estimator
from mfdiffusion.inference.estimators import DEFAULT_METHOD, estimator_named
from mfdiffusion.pipeline.load import load_config, merge
from mfdiffusion.pipeline.schema import Config

# Nested as in a config file.
Settings = Mapping[str, Any]
# The config key that each keyword or flag sets. Any other keyword is a key of the analysis main.
CONFIG_KEYS = {
    "data_dir": "data_dir",
    "encoding": "encoding",
    "covariates": "covariates",
    "seed": "seed",
    "bootstrap_draws": "bootstrap.draws",
    "refine_grid": "bootstrap.refine_grid",
    "similarity": "likelihood.similarity",
    "similarity_check": "likelihood.similarity_check",
    "prior": "likelihood.prior",
    "effective_size": "likelihood.effective_size",
    "max_sweeps": "likelihood.max_sweeps",
    "k": "seeding.k",
    "choice_draws": "seeding.choice_draws",
    "scoring_draws": "seeding.scoring_draws",
    "parameter_draws": "seeding.parameter_draws",
}
MAIN = "analyses.main"
KEYS_OF_EVERY_FIT = (
    "data_dir", "encoding", "covariates", "seed", "villages", "months",
    "likelihood.similarity_check",
)  # fmt: skip


@dataclass(frozen=True)
class FitRequest:
    """`notes` name the settings that have no effect."""

    config: Config
    estimator: Estimator[Any]
    placebo: str | None = None
    validate: bool = False
    notes: tuple[str, ...] = ()

    def record(self) -> dict[str, Any]:
        """The settings that a saved fit and its manifest keep."""
        config = as_settings(self.config)
        keys = (
            "seed",
            "encoding",
            "covariates",
            "villages",
            "months",
            self.estimator.config_section,
        )
        kept = {key: config[key] for key in keys}
        of_check = {key: config["likelihood"][key] for key in ("similarity_check", "prior")}
        kept.setdefault("likelihood", of_check)
        return {
            "method": self.estimator.method,
            "placebo": self.placebo,
            "validate": self.validate,
            "config": kept | {"analyses": {"main": config["analyses"]["main"]}},
        }


def request_fit(
    keywords: Mapping[str, Any],
    method: str = DEFAULT_METHOD,
    placebo: str | None = None,
    validate: bool = False,
    from_file: Settings | None = None,
    seeding: bool = False,
) -> FitRequest:
    """Check the settings of a fit. With `seeding`, advice follows, so its settings count too."""
    config = make_config(keywords, from_file)
    estimator = estimator_named(method)
    used = [*KEYS_OF_EVERY_FIT, *estimator.config_keys(validate)]
    if keywords.get("similarity") and CONFIG_KEYS["similarity"] not in used:
        raise ConfigError("similarity is a model of the method likelihood: choose that method too.")
    section = config.likelihood
    if section.similarity_check or (section.similarity and CONFIG_KEYS["similarity"] in used):
        used.append(CONFIG_KEYS["prior"])
    if seeding:
        used.append("seeding")
    notes = []
    if unused := [name for name in given(keywords) if not _is_among(_config_key(name), used)]:
        notes.append(f"the method {method} has no use for {', '.join(unused)}.")
    if unused := ignored_keys(from_file or {}, config, used):
        notes.append(f"the config's {', '.join(unused)}: no effect on this fit by the {method}.")
    return FitRequest(config, estimator.from_config(config), placebo, validate, tuple(notes))


def make_config(keywords: Mapping[str, Any], from_file: Settings | None = None) -> Config:
    """The defaults, changed by the file's settings, and then by the keywords that are not None."""
    overlay: Settings = {}
    for name, value in given(keywords).items():
        for key in reversed(_config_key(name).split(".")):
            value = {key: value}
        overlay = merge(overlay, value)
    return load_config(from_file or {}, overlay)


def ignored_keys(
    from_file: Settings, config: Config, used: Sequence[str], in_force: Settings | None = None
) -> list[str]:
    """The keys with which a config file asks for a change that it will not get.

    `used` are the keys, or whole sections, that will be read. Any other is ignored, unless it only
    repeats what holds anyway: a setting `in_force`, or else the default.
    """
    if not from_file:
        return []
    analyses = dict(from_file.get("analyses", {}))
    main = merge(from_file.get("analysis_defaults", {}), analyses.get("main") or {})
    if "like" in main:  # The other analyses then act through main.
        analyses = {}
    asked = {**from_file, "analyses": analyses | {"main": main}}
    asked.pop("analysis_defaults", None)
    standing = merge(as_settings(load_config()), in_force or {})
    changed = _changed_keys(asked, as_settings(config), standing)
    return [key for key in changed if not _is_among(key, used)]


def as_settings(config: Config) -> dict[str, Any]:
    return config.model_dump(mode="json", by_alias=True)


def given(keywords: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that were set, so that the config's defaults fill the rest."""
    return {name: value for name, value in keywords.items() if value is not None}


def _config_key(keyword: str) -> str:
    return CONFIG_KEYS.get(keyword, f"{MAIN}.{keyword}")


def _is_among(key: str, sections: Sequence[str]) -> bool:
    return any(key == section or key.startswith(f"{section}.") for section in sections)


def _changed_keys(asked: Settings, new: Settings, old: Settings) -> Iterator[str]:
    """The dotted keys of `asked` at which `new` differs from `old`."""
    for key, value in asked.items():
        sections: tuple[Any, Any, Any] = value, new.get(str(key)), old.get(str(key))
        if all(isinstance(section, Mapping) for section in sections):
            yield from (f"{key}.{inner}" for inner in _changed_keys(*sections))
        elif new.get(str(key)) != old.get(str(key)):
            yield str(key)
