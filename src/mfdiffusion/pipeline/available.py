"""Which data a run has, before any of it is read."""

from collections.abc import Iterable
from pathlib import Path

from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Origin
from mfdiffusion.importing.survey import own_files
from mfdiffusion.pipeline.schema import Config
from mfdiffusion.studies.common import design
from mfdiffusion.studies.common.karnataka import ALL_VILLAGES, MONTHS
from mfdiffusion.studies.registry import DATA_SETS, STUDIES
from mfdiffusion.studies.study import Run
from mfdiffusion.villages.names import in_natural_order

DEFAULT_DATA = Path("data")


def find_data(config: Config) -> Run:
    """The data in the config's folder or, if it names none and `data/` is empty, made-up data."""
    if config.data_dir is not None or any(DEFAULT_DATA.glob("[!.]*")):
        return _in_folder(Path(config.data_dir or DEFAULT_DATA).expanduser(), config)
    if files := own_files_named(config):  # Real data is never mixed with made-up data.
        return _run(config, Origin("own", Path(min(files.values())), config.encoding), files)
    return _run(
        config, Origin("synthetic", _results_folder(config, "synthetic") / "raw"), DATA_SETS
    )


def own_files_named(config: Config) -> dict[str, str]:
    """By data set, the user's own file that the config names in its place."""
    return {name: file for name, data in DATA_SETS.items() if (file := data.own_file(config))}


def _villages_in(
    origin: Origin, inventory: Inventory | None
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The data's villages with take-up, and all its villages."""
    if origin.kind == "synthetic":
        return design.SAMPLE, (*design.SAMPLE, *design.WITHOUT_LENDER)
    if origin.kind == "karnataka":
        return tuple(MONTHS), ALL_VILLAGES
    if inventory is None:
        return (), ()
    from mfdiffusion.importing.survey.own import village_names  # Slow to import.

    for table in own_files.TABLES:
        own_files.table_file(origin.folder, table)  # Refuses a folder that lacks the table.
    names = tuple(village_names(origin.folder, origin.encoding))
    return names, names


def _in_folder(folder: Path, config: Config) -> Run:
    inventory, has_own = Inventory(folder), own_files.is_present(folder)
    present = {name for name, data in DATA_SETS.items() if data.is_in(inventory)}
    if has_own:
        kind = "own"
        replaced = {name for name, data in DATA_SETS.items() if data.takes_own_tables}
        if present & replaced:
            raise InputError(f"data_dir {folder}: holds both datav4.0 and own tables. Keep one.")
        present |= replaced
    elif inventory.has(design.MARKER) or inventory.has(design.SURVEY_MARKER):
        kind = "synthetic"
    else:
        kind = "karnataka"
    if config.covariates is not None and not has_own:
        raise ConfigError("config covariates: chooses among the columns of your own tables only.")
    present |= set(own_files_named(config))
    if not present:
        wanted = "; ".join(dict.fromkeys(study.targets[0].data.description for study in STUDIES))
        raise InputError(f"data_dir {folder}: holds none of the data sets: {wanted}.")
    return _run(
        config, Origin(kind, folder, config.encoding, config.covariates), present, inventory
    )


def _run(
    config: Config, origin: Origin, data_sets: Iterable[str], inventory: Inventory | None = None
) -> Run:
    with_take_up, every_village = _villages_in(origin, inventory)
    for key, names in (("villages", config.villages or ()), ("months", config.months)):
        if absent := set(names) - set(every_village):
            raise ConfigError(
                f"config {key}: the data in {origin.folder} has no village {min(absent)}."
            )
    whole_sample = in_natural_order([*with_take_up, *config.months])
    return Run(
        config,
        origin,
        _results_folder(config, origin.kind),
        frozenset(data_sets),
        whole_sample,
        sample=config.villages or whole_sample,
        villages=config.villages or in_natural_order(every_village),
        inventory=inventory,
    )


def _results_folder(config: Config, kind: str) -> Path:
    return Path(config.results_dir or f"results/{kind}").expanduser()
