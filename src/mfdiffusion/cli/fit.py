"""`estimate`, `seed` and `compare-fits`: flags go to the API, and results to the terminal.

Each reads and checks all that can be refused before it starts to fit.
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mfdiffusion.api.advice import AdviceRequest, advise_on, request_advice
from mfdiffusion.api.fitting import choose_villages, fit_as_requested
from mfdiffusion.api.folders import Data, holds_tables, read_to_advise, read_to_fit
from mfdiffusion.api.request import (
    FitRequest,
    Settings,
    given,
    ignored_keys,
    make_config,
    request_fit,
)
from mfdiffusion.api.saving import find_saved_fit, load, save
from mfdiffusion.cli.terminal import print_advice, print_comparison, print_fit
from mfdiffusion.core.errors import ConfigError, InputError, warn
from mfdiffusion.core.parallel import Execution
from mfdiffusion.inference.checks.comparison import compare_held_out
from mfdiffusion.inference.covariates import informative_terms
from mfdiffusion.inference.estimators import DEFAULT_METHOD
from mfdiffusion.inference.fit import Fit
from mfdiffusion.model.models import DiffusionModel
from mfdiffusion.pipeline.schema import Config
from mfdiffusion.pipeline.yaml_text import read_yaml
from mfdiffusion.provenance.out_folder import require_room_for_fit
from mfdiffusion.reporting.destination import SYNTHETIC_NOTICE
from mfdiffusion.villages.village import Village

# The flags of a fit that are config keys too, under the names of `mfdiffusion.estimate`.
FIT_KEYWORDS = (
    "covariates", "seed", "model", "moments", "weighting", "draws", "bootstrap_draws",
    "effective_size", "max_sweeps", "similarity", "similarity_check", "sociability", "completions",
    "refine_grid", "prior",
)  # fmt: skip


def estimate(flags: argparse.Namespace) -> None:
    if _names_saved_fit(flags):
        raise InputError(f"{flags.folder}: is a saved fit. Name the folder of the three tables.")
    request = _request_fit(flags)
    fit = _fit_data(read_to_fit(flags.folder, request), request, flags)
    save(flags.out, fit)
    _print_end(flags)


def seed(flags: argparse.Namespace) -> None:
    fit, request = _use_saved_fit(flags) if _names_saved_fit(flags) else _fit_first(flags)
    advice = advise_on(fit, request, _execution(flags), flags.sociability)
    print_advice(advice)
    save(flags.out, fit, advice, request.inputs)
    _print_end(flags)


def compare_fits(flags: argparse.Namespace) -> None:
    names = str(flags.first), str(flags.second)
    first, second = load(flags.first, flags.model), load(flags.second, flags.second_model)
    print_comparison(compare_held_out(first, second, names), names)


def _fit_first(flags: argparse.Namespace) -> tuple[Fit, AdviceRequest]:
    request = _request_fit(flags, k=flags.k)
    if find_saved_fit(flags.folder):
        unused = (
            f"{flags.folder} also holds a saved fit, which is not used: its tables are fitted "
            f"again. To use the saved fit, name {flags.folder / 'fit'}."
        )
        request = replace(request, notes=(*request.notes, unused))
    data = read_to_fit(flags.folder, request)
    villages = choose_villages(data.villages, request.config)
    model, terms = request.config.main.model, informative_terms(villages)
    advice = _request_advice(flags, villages, model, terms, request.config)
    return _fit_data(data, request, flags), advice


def _use_saved_fit(flags: argparse.Namespace) -> tuple[Fit, AdviceRequest]:
    for_fitting = given(_values_of(flags, *FIT_KEYWORDS, "method", "placebo"))
    own_model = for_fitting.pop("model") if ":" in (flags.model or "") else None
    for_fitting.pop("sociability", None)  # Advice may take another than the fit did.
    if for_fitting or flags.validate:
        raise ConfigError(f"{flags.folder}: is a saved fit, so takes no options for fitting.")
    from_file, fit = _config_file(flags), load(flags.folder, own_model)
    config = make_config(_values_of(flags, "k", "encoding"), from_file)
    model, terms = fit.options.model, fit.effective_terms
    request = _request_advice(flags, fit.villages, model, terms, config)
    in_force = fit.settings["config"]
    if unused := ignored_keys(from_file, config, ["seeding", "encoding"], in_force):
        note = f"the config's {', '.join(unused)}: no effect, as the saved fit is used as it is."
        warn(note)
        request = replace(request, notes=(*request.notes, note))
    if fit.synthetic:
        print(SYNTHETIC_NOTICE)
    print(f"Using the fit saved in {flags.folder}. {fit.reading[0]}")
    print_fit(fit)
    return fit, request


def _names_saved_fit(flags: argparse.Namespace) -> bool:
    """A folder with both tables and a fit means its tables. Its subfolder `fit` means the fit."""
    home = find_saved_fit(flags.folder)
    return home is not None and (home != flags.folder or not holds_tables(home))


def _request_fit(flags: argparse.Namespace, **more: Any) -> FitRequest:
    keywords = _values_of(flags, *FIT_KEYWORDS, "encoding") | {"data_dir": str(flags.folder)}
    return request_fit(
        keywords | more,
        flags.method or DEFAULT_METHOD,
        flags.placebo,
        flags.validate,
        _config_file(flags),
        seeding=flags.command == "seed",
    )


def _request_advice(
    flags: argparse.Namespace,
    villages: Sequence[Village],
    model: DiffusionModel,
    terms: Sequence[str],
    config: Config,
) -> AdviceRequest:
    new = read_to_advise(flags.villages, villages, config.encoding) if flags.villages else None
    request = request_advice(
        villages, model, terms, config, new=new, seeds=flags.seeds, allow=flags.allow
    )
    require_room_for_fit(flags.out, request.inputs.checksums())
    return request


def _fit_data(data: Data, request: FitRequest, flags: argparse.Namespace) -> Fit:
    if data.synthetic:
        print(SYNTHETIC_NOTICE)
    fit = fit_as_requested(data.villages, request, _execution(flags), data.synthetic)
    print_fit(fit)
    return fit


def _values_of(flags: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(flags, name) for name in names}


def _config_file(flags: argparse.Namespace) -> Settings:
    return read_yaml(flags.configfile) if flags.configfile else {}


def _execution(flags: argparse.Namespace) -> Execution:
    return Execution(flags.threads, progress=not flags.quiet, tell=print)


def _print_end(flags: argparse.Namespace) -> None:
    print(f"\nResults are in {flags.out}. Start with {flags.out / 'article.html'}.")
