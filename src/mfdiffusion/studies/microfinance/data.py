"""Which of the study's raw files a run has, needs and reads."""

from collections.abc import Iterable
from pathlib import Path

from mfdiffusion.core.errors import ConfigError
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
    return raw_village_files(run, karnataka.LAYOUT, {*run.villages, *logit_only(run)})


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
