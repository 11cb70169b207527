"""`mfdiffusion estimate` and `mfdiffusion seed`."""

import argparse
from dataclasses import replace
from pathlib import Path

from mfdiffusion.api.advice import advise_on
from mfdiffusion.api.diffusion import given, note_unused, read_seeds
from mfdiffusion.api.fitting import Request, fit_and_check
from mfdiffusion.api.saving import save
from mfdiffusion.cli.terminal import print_advice, print_fit
from mfdiffusion.config.available import find_data
from mfdiffusion.config.load import load_config
from mfdiffusion.config.schema import Config
from mfdiffusion.config.text import read_yaml
from mfdiffusion.core.errors import ConfigError, InputError, warn
from mfdiffusion.data.coding import Source
from mfdiffusion.data.origin import read_raw_villages
from mfdiffusion.data.raw import karnataka
from mfdiffusion.data.raw.census import read_census
from mfdiffusion.data.study import MONTHS
from mfdiffusion.data.survey import own, own_files
from mfdiffusion.data.survey.recoding import coding_of, recode
from mfdiffusion.data.survey.seed_list import read_seed_list
from mfdiffusion.data.village import Village
from mfdiffusion.exhibits.destination import SYNTHETIC_NOTICE
from mfdiffusion.fitting.fitted import DRAWS, LIKELIHOOD, MOMENTS, read_fitted
from mfdiffusion.networks.graph import giant_component
from mfdiffusion.provenance.canonical import departures
from mfdiffusion.provenance.manifest import checksums, read_manifest
from mfdiffusion.seeding.comparison import SeedingPlan

ANALYSIS_FLAGS = ("model", "moments", "weighting", "draws")
EFFORT_FLAGS = ("effective_size", "max_sweeps")
FIT_FLAGS = (
    *ANALYSIS_FLAGS,
    *EFFORT_FLAGS,
    "bootstrap_draws",
    "method",
    "covariates",
    "placebo",
    "seed",
)


def fit_and_report(options: argparse.Namespace) -> None:
    """All that can be refused is read and checked before the fit."""
    config, seeding = _config(options), options.command == "seed"
    asked = given(**{name: getattr(options, name) for name in FIT_FLAGS})
    request = Request(
        config,
        options.method or MOMENTS,
        options.placebo,
        options.validate,
        options.threads,
        not options.quiet,
    )
    if "import" in read_manifest(options.out):
        raise InputError(f"{options.out}: holds imported tables. Choose another folder.")
    saved = (options.folder / DRAWS).is_file() and not own_files.is_present(options.folder)
    if saved and not seeding:
        raise InputError(f"{options.folder}: is a saved fit. Name the folder of the three tables.")
    if saved and (asked or options.validate):
        raise ConfigError(f"{options.folder}: is a saved fit, so takes no options for fitting.")
    note_unused(request.method, asked)
    fitted = read_fitted(options.folder) if saved else None
    model = fitted.process.model if fitted else request.analysis.model
    if seeding:
        model.require_seeding()
    villages, synthetic = (
        (fitted.villages, fitted.synthetic) if fitted else _read(options.folder, request)
    )
    plan, new, seeds = SeedingPlan(**config.seeding.model_dump()), None, None
    inputs: dict[str, str] = {}
    if seeding:
        if options.villages:
            model.require_forecasts()
            coding = coding_of(villages)
            new = own.read_own_villages(
                options.villages, config.encoding, (), [c.name for c in coding]
            )
            recode(new, coding, quietly=True)
        seeds, inputs = read_seeds(options.seeds, config.encoding)
        inputs |= new[0].source.files if new else {}
        plan.require_room(max(village.size for village in new or villages))
        if seeds:
            read_seed_list(seeds, new or villages, new or villages)

    if synthetic:
        print(SYNTHETIC_NOTICE)
    if fitted:
        print(f"Using the fit saved in {options.folder}. {fitted.reading[0]}")
    fitted = fitted or replace(fit_and_check(villages, request, print), synthetic=synthetic)
    print_fit(fitted)
    advice = (
        advise_on(fitted, plan, new, seeds, request.threads, request.progress, print)
        if seeding
        else None
    )
    if advice:
        print_advice(advice)
    save(options.out, fitted, advice, inputs, fresh=True)
    print(f"\nResults are in {options.out}. Start with {options.out / 'article.html'}.")


def _config(options: argparse.Namespace) -> Config:
    flags = given(
        data_dir=str(options.folder),
        seed=options.seed,
        encoding=options.encoding,
        covariates=options.covariates,
        bootstrap=given(draws=options.bootstrap_draws),
        likelihood=given(**{key: getattr(options, key) for key in EFFORT_FLAGS}),
        seeding=given(k=getattr(options, "k", None)),
        analyses={"main": given(**{key: getattr(options, key) for key in ANALYSIS_FLAGS})},
    )
    return load_config(read_yaml(options.configfile) if options.configfile else {}, flags)


def _read(folder: Path, request: Request) -> tuple[list[Village], bool]:
    """Own tables, unless the folder has only datav4.0; and whether they are made up."""
    config = request.config
    data = find_data(config) if folder.is_dir() and not own_files.is_present(folder) else None
    if not (data and data.inventory and karnataka.is_present(data.inventory)):
        also = [request.placebo] if request.placebo else []
        return own.read_own_villages(folder, config.encoding, config.covariates, also), False
    census = read_census(data.inventory) if "census" in data.data_sets else None
    columns = None if census is None else {name: census[name].to_numpy() for name in census}
    months: dict[str, int | None] = {
        **{name: MONTHS[name] for name in data.sample},
        **config.months,
    }
    villages = read_raw_villages(data.origin, months, columns)
    for note in departures(villages, data.inventory, data.origin.kind):
        warn(note)
    if request.method == LIKELIHOOD:
        warn("as in the study, only each village's giant component is used.")
        villages = list(map(giant_component, villages))
    names = karnataka.file_names((*karnataka.VILLAGE_PARTS, "census"), months)
    source = Source(files=checksums(data.inventory.containers(names)))
    return [
        replace(village, source=source) for village in villages
    ], data.origin.kind == "synthetic"
