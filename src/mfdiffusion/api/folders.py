"""Reading the folders that the commands `estimate` and `seed` are given."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from mfdiffusion.api.request import FitRequest
from mfdiffusion.core.errors import warn
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.survey import own, own_files
from mfdiffusion.importing.survey.recoding import coding_of
from mfdiffusion.pipeline.available import find_data
from mfdiffusion.pipeline.villages import read_raw_villages
from mfdiffusion.provenance.manifest import checksums
from mfdiffusion.studies.microfinance.data import months_of
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.studies.microfinance.raw.canonical import departures
from mfdiffusion.studies.microfinance.raw.census import read_census
from mfdiffusion.studies.study import Run
from mfdiffusion.villages.coding import Source
from mfdiffusion.villages.graph import giant_component
from mfdiffusion.villages.village import Village


class Data(NamedTuple):
    villages: list[Village]
    synthetic: bool


def holds_tables(folder: Path) -> bool:
    return folder.is_dir() and own_files.is_present(folder)


def read_to_fit(folder: Path, request: FitRequest) -> Data:
    """The folder's three tables or, if it has none, its files of the Karnataka study."""
    config = request.config
    if folder.is_dir() and not holds_tables(folder):
        run = find_data(config)
        if run.inventory and karnataka.is_present(run.inventory):
            villages = _read_karnataka(run, run.inventory, request)
            return Data(villages, run.origin.kind == "synthetic")
    placebo = [request.placebo] if request.placebo else []
    return Data(own.read_own_villages(folder, config.encoding, config.covariates, placebo), False)


def read_to_advise(
    folder: Path, fitted_villages: Sequence[Village], encoding: str | None, also: Sequence[str] = ()
) -> list[Village]:
    """New villages with the columns that the fit used, which it will encode in its own way."""
    columns = [covariate.name for covariate in coding_of(fitted_villages)]
    return own.read_own_villages(folder, encoding, covariates=(), also=[*columns, *also])


def _read_karnataka(run: Run, inventory: Inventory, request: FitRequest) -> list[Village]:
    census = None
    if "census" in run.data_sets:
        census = {name: column.to_numpy() for name, column in read_census(inventory).items()}
    months = months_of(run, run.whole_sample)
    villages = read_raw_villages(run.origin, months, census)
    notes = list(departures(villages, inventory, run.origin.kind))
    if not request.estimator.giants_only:
        notes.append("as in the study, only each village's giant component is used.")
        villages = [giant_component(village) for village in villages]
    for note in notes:
        warn(note)
    names = karnataka.file_names((*karnataka.VILLAGE_PARTS, "census"), months)
    source = Source(notes=tuple(notes), files=checksums(inventory.containers(names)))
    return [replace(village, source=source) for village in villages]
