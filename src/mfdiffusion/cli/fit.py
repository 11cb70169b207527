"""`mfdiffusion estimate` and `mfdiffusion seed`: flags go to the API, and results to the terminal.

Each reads and checks all that can be refused before it starts to fit.
"""

import argparse
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from mfdiffusion.api.advice import AdviceRequest, advise_on, request_advice
from mfdiffusion.api.fitting import choose_villages, fit_and_check
from mfdiffusion.api.folders import Data, holds_tables, read_to_advise, read_to_fit
from mfdiffusion.api.request import (
    Execution,
    FitRequest,
    Settings,
    given,
    ignored_keys,
    make_config,
    request_fit,
)
from mfdiffusion.api.saving import find_saved_fit, load, save
from mfdiffusion.cli.terminal import print_advice, print_fit
from mfdiffusion.config.schema import Config
from mfdiffusion.config.text import read_yaml
from mfdiffusion.core.errors import ConfigError, InputError, warn
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.models import DiffusionModel
from mfdiffusion.exhibits.destination import SYNTHETIC_NOTICE
from mfdiffusion.fitting.covariates import informative_terms
from mfdiffusion.fitting.fitted import MOMENTS, Fitted
from mfdiffusion.provenance.out_folder import require_room_for_fit

# The flags of a fit that are config keys too, under the names of `mfdiffusion.estimate`.
FIT_KEYWORDS = (
    "covariates", "seed", "model", "moments", "weighting", "draws", "bootstrap_draws",
    "effective_size", "max_sweeps", "similarity", "similarity_check",
)  # fmt: skip


def estimate(options: argparse.Namespace) -> None:
    if _names_saved_fit(options):
        raise InputError(f"{options.folder}: is a saved fit. Name the folder of the three tables.")
    request = _request_fit(options)
    fitted = _fit(read_to_fit(options.folder, request), request, options)
    save(options.out, fitted)
    _print_end(options)


def seed(options: argparse.Namespace) -> None:
    fitted, request = _use_saved_fit(options) if _names_saved_fit(options) else _fit_first(options)
    advice = advise_on(fitted, request, _execution(options))
    print_advice(advice)
    save(options.out, fitted, advice, request.inputs)
    _print_end(options)


def _fit_first(options: argparse.Namespace) -> tuple[Fitted, AdviceRequest]:
    request = _request_fit(options, k=options.k)
    if find_saved_fit(options.folder):
        unused = (
            f"{options.folder} also holds a saved fit, which is not used: its tables are fitted "
            f"again. To use the saved fit, name {options.folder / 'fit'}."
        )
        request = replace(request, notes=(*request.notes, unused))
    data = read_to_fit(options.folder, request)
    villages = choose_villages(data.villages, request.config)
    model, terms = request.analysis.model, informative_terms(villages)
    advice = _request_advice(options, villages, model, terms, request.config)
    return _fit(data, request, options), advice


def _use_saved_fit(options: argparse.Namespace) -> tuple[Fitted, AdviceRequest]:
    if given(_flags(options, *FIT_KEYWORDS, "method", "placebo")) or options.validate:
        raise ConfigError(f"{options.folder}: is a saved fit, so takes no options for fitting.")
    from_file, fitted = _config_file(options), load(options.folder)
    config = make_config(_flags(options, "k", "encoding"), from_file)
    model, terms = fitted.process.model, fitted.effective_terms
    request = _request_advice(options, fitted.villages, model, terms, config)
    in_force = fitted.settings["config"]
    if unused := ignored_keys(from_file, config, ["seeding", "encoding"], in_force):
        note = f"the config's {', '.join(unused)}: no effect, as the saved fit is used as it is."
        warn(note)
        request = replace(request, notes=(*request.notes, note))
    if fitted.synthetic:
        print(SYNTHETIC_NOTICE)
    print(f"Using the fit saved in {options.folder}. {fitted.reading[0]}")
    print_fit(fitted)
    return fitted, request


def _names_saved_fit(options: argparse.Namespace) -> bool:
    """A folder with both tables and a fit means its tables. Its subfolder `fit` means the fit."""
    home = find_saved_fit(options.folder)
    return home is not None and (home != options.folder or not holds_tables(home))


def _request_fit(options: argparse.Namespace, **more: Any) -> FitRequest:
    keywords = _flags(options, *FIT_KEYWORDS, "encoding") | {"data_dir": str(options.folder)}
    return request_fit(
        keywords | more,
        options.method or MOMENTS,
        options.placebo,
        options.validate,
        _config_file(options),
        seeding=options.command == "seed",
    )


def _request_advice(
    options: argparse.Namespace,
    villages: Sequence[Village],
    model: DiffusionModel,
    terms: Sequence[str],
    config: Config,
) -> AdviceRequest:
    new = read_to_advise(options.villages, villages, config.encoding) if options.villages else None
    request = request_advice(
        villages, model, terms, config, new=new, seeds=options.seeds, allow=options.allow
    )
    require_room_for_fit(options.out, request.inputs.checksums())
    return request


def _fit(data: Data, request: FitRequest, options: argparse.Namespace) -> Fitted:
    if data.synthetic:
        print(SYNTHETIC_NOTICE)
    fitted = fit_and_check(data.villages, request, _execution(options), data.synthetic)
    print_fit(fitted)
    return fitted


def _flags(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names}


def _config_file(options: argparse.Namespace) -> Settings:
    return read_yaml(options.configfile) if options.configfile else {}


def _execution(options: argparse.Namespace) -> Execution:
    return Execution(options.threads, progress=not options.quiet, tell=print)


def _print_end(options: argparse.Namespace) -> None:
    print(f"\nResults are in {options.out}. Start with {options.out / 'article.html'}.")
