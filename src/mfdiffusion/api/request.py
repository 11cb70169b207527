"""What a user asks of a fit: keywords or flags, over a config file, over the defaults."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from mfdiffusion.core.errors import ConfigError, say
from mfdiffusion.core.parallel import Mapper, in_threads, progress_bar
from mfdiffusion.inference.fit import LIKELIHOOD, METHODS, MOMENTS
from mfdiffusion.inference.likelihood.specification import Variant, similarity_variant
from mfdiffusion.model.specification import Analysis, SimulationOptions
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
    "similarity": "likelihood.similarity",
    "similarity_check": "likelihood.similarity_check",
    "effective_size": "likelihood.effective_size",
    "max_sweeps": "likelihood.max_sweeps",
    "k": "seeding.k",
    "choice_draws": "seeding.choice_draws",
    "scoring_draws": "seeding.scoring_draws",
    "parameter_draws": "seeding.parameter_draws",
}
MAIN = "analyses.main"


@dataclass(frozen=True)
class Execution:
    """How the work is done, which changes no result. `tell` reports what was read."""

    threads: int | None = None
    progress: bool = False
    tell: Callable[[str], None] = say

    def __post_init__(self) -> None:
        if self.threads is not None and not (
            isinstance(self.threads, Integral) and self.threads >= 1
        ):
            raise ConfigError(f"threads must be a whole number from 1, not {self.threads!r}.")

    def mapper(self, label: str | None = None, unit: str = "village") -> Mapper:
        """A `map` that works in threads, with a progress bar if it has a label."""
        return in_threads(self.threads, label if self.progress else None, unit)

    def bar(self, label: str) -> AbstractContextManager[Callable[[float], object]]:
        return progress_bar(label if self.progress else None)


@dataclass(frozen=True)
class FitRequest:
    """The config's analysis `main` is what gets fitted. `notes` name settings without effect."""

    config: Config
    method: str = MOMENTS
    placebo: str | None = None
    validate: bool = False
    notes: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise ConfigError(f"method must be {' or '.join(METHODS)}, not {self.method!r}.")
        if self.method == LIKELIHOOD and self.config.analyses["main"].model != "information":
            raise ConfigError("the method likelihood fits only the information model.")

    @property
    def analysis(self) -> Analysis:
        return self.config.analyses["main"].specification()

    @property
    def similarity(self) -> bool:
        """Whether the fit lets neighbours share a taste."""
        return self.method == LIKELIHOOD and self.config.likelihood.similarity

    def likelihood_model(self, options: SimulationOptions) -> Variant:
        """The model that the likelihood fits to this process."""
        return similarity_variant(options) if self.similarity else Variant(options)

    def record(self) -> dict[str, Any]:
        """The settings that a saved fit and its manifest keep."""
        config = as_settings(self.config)
        section = "bootstrap" if self.method == MOMENTS else "likelihood"
        keys = ("seed", "encoding", "covariates", "villages", "months", section)
        kept = {key: config[key] for key in keys}
        kept.setdefault("likelihood", {"similarity_check": self.config.likelihood.similarity_check})
        return {
            "method": self.method,
            "placebo": self.placebo,
            "validate": self.validate,
            "config": kept | {"analyses": {"main": config["analyses"]["main"]}},
        }


def request_fit(
    keywords: Mapping[str, Any],
    method: str = MOMENTS,
    placebo: str | None = None,
    validate: bool = False,
    from_file: Settings | None = None,
    seeding: bool = False,
) -> FitRequest:
    """Check the settings of a fit. With `seeding`, advice follows, so its settings count too."""
    config = make_config(keywords, from_file)
    if keywords.get("similarity") and method == MOMENTS:
        raise ConfigError("similarity is a model of the method likelihood: choose that method too.")
    used = _keys_of_method(method, validate)
    if seeding:
        used.append("seeding")
    notes = []
    if unused := [name for name in given(keywords) if not _is_among(_config_key(name), used)]:
        notes.append(f"the method {method} has no use for {', '.join(unused)}.")
    if unused := ignored_keys(from_file or {}, config, used):
        notes.append(f"the config's {', '.join(unused)}: no effect on this fit by the {method}.")
    return FitRequest(config, method, placebo, validate, tuple(notes))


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


def _keys_of_method(method: str, validate: bool) -> list[str]:
    """The config keys that a fit by this method reads."""
    keys = ["data_dir", "encoding", "covariates", "seed", "villages", "months"]
    keys.append("likelihood.similarity_check")
    if method == MOMENTS:
        return [*keys, MAIN, "bootstrap"]
    keys += [f"{MAIN}.{key}" for key in ("like", "model", "outcome", "period", "extra_periods")]
    keys += [
        f"likelihood.{key}" for key in ("similarity", "chains", "effective_size", "max_sweeps")
    ]
    if validate:
        keys.append("likelihood.fold_sweeps")
    return keys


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
