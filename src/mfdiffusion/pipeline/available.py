"""Which data a run has, before any of it is read."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Origin
from mfdiffusion.importing.survey import own_files
from mfdiffusion.pipeline.schema import Config
from mfdiffusion.studies.common import design
from mfdiffusion.studies.common.karnataka import ALL_VILLAGES, MONTHS
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.studies.social_quilts.raw import quilts
from mfdiffusion.studies.welfare import bednets

DEFAULT_DATA = Path("data")
SYNTHETIC_VILLAGES = (*design.SAMPLE, *design.WITHOUT_LENDER)
DATA_SETS = {
    "diffusion": f"{karnataka.ARCHIVE}, or your own households, edges and villages tables",
    "census": f"the full {karnataka.ARCHIVE}",
    "quilts": quilts.ARCHIVE,
    "bednets": f"{bednets.FILE}, or your own file under welfare.file",
}


@dataclass(frozen=True)
class Available:
    """`sample` has take-up; `villages` adds those without. Generated data has no inventory."""

    origin: Origin
    results: Path
    data_sets: frozenset[str]
    sample: tuple[str, ...]
    villages: tuple[str, ...]
    inventory: Inventory | None = None
    generated: bool = False

    def files(self, names: Iterable[str], generated_as: str) -> list[Path]:
        """The files on disk that hold these raw files."""
        if self.generated:
            return [self.origin.folder / generated_as]
        return self.inventory.containers(names) if self.inventory else []


def find_data(config: Config) -> Available:
    """The data in the config's folder or, if it names none and `data/` is empty, made-up data."""
    if config.data_dir is not None or any(DEFAULT_DATA.glob("[!.]*")):
        return _in_folder(Path(config.data_dir or DEFAULT_DATA).expanduser(), config)
    if config.welfare.file:  # Real data is never mixed with made-up data.
        origin = Origin("own", Path(config.welfare.file), config.encoding)
        return Available(origin, _results_folder(config, "own"), frozenset(["bednets"]), (), ())
    results = _results_folder(config, "synthetic")
    return Available(
        Origin("synthetic", results / "raw"),
        results,
        frozenset(DATA_SETS),
        design.SAMPLE,
        SYNTHETIC_VILLAGES,
        generated=True,
    )


def _in_folder(folder: Path, config: Config) -> Available:
    inventory = Inventory(folder)
    has_karnataka, has_own = karnataka.is_present(inventory), own_files.is_present(folder)
    if has_karnataka and has_own:
        raise InputError(f"data_dir {folder}: holds both datav4.0 and own tables. Keep one.")
    if has_own:
        kind = "own"
        sample = villages = _own_villages(folder, config.encoding)
    elif inventory.has(design.MARKER) or inventory.has(design.SURVEY_MARKER):
        kind, sample, villages = "synthetic", design.SAMPLE, SYNTHETIC_VILLAGES
    else:
        kind, sample, villages = "karnataka", tuple(MONTHS), ALL_VILLAGES
    if config.covariates is not None and not has_own:
        raise ConfigError("config covariates: chooses among the columns of your own tables only.")

    present = {
        "diffusion": has_karnataka or has_own,
        "census": has_karnataka and inventory.has(karnataka.file_name("census")),
        "quilts": quilts.is_present(inventory),
        "bednets": inventory.has(bednets.FILE) or bool(config.welfare.file),
    }
    data_sets = frozenset(name for name in present if present[name])
    if not data_sets:
        wanted = "; ".join(DATA_SETS[name] for name in ("diffusion", "quilts", "bednets"))
        raise InputError(f"data_dir {folder}: holds none of the data sets: {wanted}.")
    origin = Origin(kind, folder, config.encoding, config.covariates)
    return Available(origin, _results_folder(config, kind), data_sets, sample, villages, inventory)


def _own_villages(folder: Path, encoding: str | None) -> tuple[str, ...]:
    from mfdiffusion.importing.survey.own import village_names  # Slow to import.

    for table in own_files.TABLES:
        own_files.table_file(folder, table)  # Refuses a folder that lacks the table.
    return tuple(village_names(folder, encoding))


def _results_folder(config: Config, kind: str) -> Path:
    return Path(config.results_dir or f"results/{kind}").expanduser()
