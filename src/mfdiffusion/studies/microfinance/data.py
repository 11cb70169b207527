"""Which of the study's raw files a run has, needs and reads."""

from collections.abc import Iterable
from pathlib import Path

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.survey import own_files
from mfdiffusion.studies.common.karnataka import MONTHS
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.studies.social_quilts.raw import quilts
from mfdiffusion.studies.study import DataSet, Run


def months_of(run: Run, villages: Iterable[str]) -> dict[str, int | None]:
    """Each village's months of exposure. Own villages have none, as they state their periods."""
    months = {} if run.own else MONTHS | run.config.months
    return {name: months.get(name) for name in villages}


def logit_only(run: Run) -> tuple[str, ...]:
    """Villages whose leaders enter the logit, although they are not simulated.

    The logit uses the whole sample, so that a village's results are the same in any subset.
    """
    inventory, simulated = None if run.own else run.inventory, set(run.sample)
    return tuple(
        name
        for name in run.whole_sample
        if name not in simulated
        and (
            inventory is None
            or all(map(inventory.has, karnataka.file_names(karnataka.SAMPLE_PARTS, [name])))
        )
    )


def raw_village_files(
    run: Run, parts: Iterable[str], villages: Iterable[str] = ("",)
) -> list[Path]:
    """The files that hold these parts of these villages. Own villages share three tables."""
    if run.own:
        return own_files.input_files(run.origin.folder)
    names = karnataka.file_names(parts, villages)
    return run.files(names, karnataka.ARCHIVE) if names else []


def census_files(run: Run, parts: Iterable[str]) -> list[Path]:
    """The files of parts that only the full datav4.0 has, or none without it."""
    return raw_village_files(run, parts) if CENSUS.name in run.data_sets else []


def head_age_files(run: Run) -> list[Path]:
    """The census of people in the Social Quilts data, if it has every village. Else none."""
    inventory = run.inventory
    names = [quilts.file_name("village", village) for village in run.villages]
    return inventory.containers(names) if inventory and all(map(inventory.has, names)) else []


def _every_village_file(run: Run) -> list[Path]:
    parts = [part for part in karnataka.LAYOUT if part not in karnataka.LAYERS]
    return raw_village_files(run, parts, {*run.villages, *logit_only(run)})


def _require_sample(run: Run) -> None:
    if run.own:
        return
    if undated := [name for name, months in months_of(run, run.sample).items() if months is None]:
        raise ConfigError(
            f"config villages: village {min(undated)} is outside the estimation sample. If the "
            "data has its take-up, give its months of exposure under `months`."
        )
    run.require(karnataka.file_names(karnataka.SAMPLE_PARTS, run.sample))


def _require_census(run: Run) -> None:
    _require_sample(run)
    networks = karnataka.file_names(karnataka.NETWORK_PARTS, run.villages)
    run.require([*networks, *karnataka.file_names(("cross_section", "panel"), [""])])


def nomination_villages(run: Run) -> tuple[str, ...]:
    """The sample, if the data also has its nominations in the files of Social Quilts. Else none."""
    needed = (name for village in run.sample for name in quilts.required_files(village))
    return run.sample if run.inventory is None or all(map(run.inventory.has, needed)) else ()


def _every_layer_file(run: Run) -> list[Path]:
    named = [quilts.file_name(part, v) for v in nomination_villages(run) for part in quilts.PARTS]
    return [
        *_every_village_file(run),
        *raw_village_files(run, karnataka.LAYERS, run.sample),
        *run.files(named, quilts.ARCHIVE),
    ]


def _has_layers(inventory: Inventory) -> bool:
    first_layers = karnataka.file_names(karnataka.LAYERS[:1], MONTHS)
    return CENSUS.is_in(inventory) and any(map(inventory.has, first_layers))


def _require_layers(run: Run) -> None:
    _require_sample(run)
    run.require(karnataka.file_names(karnataka.LAYERS, run.sample))


VILLAGES = DataSet(
    "diffusion",
    f"{karnataka.ARCHIVE}, or your own households, edges and villages tables",
    is_in=karnataka.is_present,
    files=_every_village_file,
    require=_require_sample,
    takes_own_tables=True,
)
CENSUS = DataSet(
    "census",
    f"the full {karnataka.ARCHIVE}",
    is_in=lambda found: karnataka.is_present(found) and found.has(karnataka.file_name("census")),
    files=lambda run: [*_every_village_file(run), *head_age_files(run)],
    require=_require_census,
)


LAYERS = DataSet(
    "layers",
    f"the full {karnataka.ARCHIVE}, with its layers",
    is_in=_has_layers,
    files=_every_layer_file,
    require=_require_layers,
)
