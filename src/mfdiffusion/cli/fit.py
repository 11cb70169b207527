"""`mfdiffusion estimate` and `mfdiffusion seed`."""

import argparse

from mfdiffusion.api.diffusion import choose_seeds, estimate_with, given
from mfdiffusion.config.available import find_data
from mfdiffusion.config.load import load_config, read_yaml
from mfdiffusion.config.schema import Config
from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.data import karnataka, own, own_files
from mfdiffusion.data.census import read_census
from mfdiffusion.data.origin import Origin, read_raw_villages
from mfdiffusion.data.study import MONTHS
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.specification import require_reach
from mfdiffusion.exhibits.destination import SYNTHETIC_NOTICE
from mfdiffusion.provenance.canonical import departures


def fit_and_report(options: argparse.Namespace) -> None:
    config, seeding, progress = _config(options), options.command == "seed", not options.quiet
    if seeding:
        require_reach(config.analyses["main"].specification().grid.parameters)
    if options.out.exists() and not options.out.is_dir():
        raise InputError(f"--out {options.out}: is a file, not a folder.")
    origin, villages = _read(options, config)
    for note in departures(villages, origin):
        warn(note)
    synthetic = origin.kind == "synthetic"
    fitted = estimate_with(villages, config, options.threads, progress, synthetic)
    if synthetic:
        print(SYNTHETIC_NOTICE)
    print(fitted.estimates.iloc[:, :5].to_string(index=False, float_format="{:.3f}".format))
    for name in fitted.estimates["parameter"][fitted.estimates["on_edge"]]:
        warn(f"{name} is on the edge of its grid.")
    if seeding:
        plan = config.seeding.model_dump()
        chosen = choose_seeds(fitted, **plan, threads=options.threads, progress=progress)
        print("", chosen.strategies.to_string(index=False, float_format="{:.4f}".format), sep="\n")
        chosen.save(options.out)
    fitted.save(options.out)
    print(f"Results are in {options.out}.")


def _config(options: argparse.Namespace) -> Config:
    analysis = {key: getattr(options, key) for key in ("model", "moments", "weighting", "draws")}
    flags = given(
        data_dir=str(options.folder),
        seed=options.seed,
        encoding=options.encoding,
        bootstrap=given(draws=options.bootstrap_draws),
        seeding=given(k=getattr(options, "k", None)),
        analyses={"main": given(**analysis)},
    )
    return load_config(read_yaml(options.configfile) if options.configfile else {}, flags)


def _read(options: argparse.Namespace, config: Config) -> tuple[Origin, list[Village]]:
    """Own tables, unless the folder has none of them and holds datav4.0."""
    folder = options.folder
    if folder.is_dir() and not own_files.is_present(folder):
        data = find_data(config)
        if data.inventory and karnataka.is_present(data.inventory):
            census = read_census(data.inventory) if "census" in data.data_sets else None
            columns = None if census is None else {name: census[name].to_numpy() for name in census}
            months: dict[str, int | None] = {name: MONTHS[name] for name in data.sample}
            return data.origin, read_raw_villages(data.origin, months | config.months, columns)
    return Origin("own", folder), own.read_own_villages(folder, config.encoding)
