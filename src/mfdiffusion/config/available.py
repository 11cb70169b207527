"""Which data a run has, before any of it is read."""

from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from mfdiffusion.config.schema import Config
from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.data.inventory import Inventory
from mfdiffusion.data.origin import Origin
from mfdiffusion.data.raw import bednets, karnataka, quilts
from mfdiffusion.data.study import ALL_VILLAGES, MONTHS
from mfdiffusion.data.survey import own_files
from mfdiffusion.synthetic import design

DEFAULT_DATA = Path("data")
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
    def results(kind: str) -> Path:
        return Path(config.results_dir or f"results/{kind}").expanduser()

    synthetic = (design.SAMPLE, (*design.SAMPLE, *design.WITHOUT_LENDER))
    if config.data_dir is None and not any(DEFAULT_DATA.glob("[!.]*")):
        if config.welfare.file:  # Real data is never mixed with made-up data.
            origin = Origin("own", Path(config.welfare.file), config.encoding)
            return Available(origin, results("own"), frozenset(["bednets"]), (), ())
        origin = Origin("synthetic", results("synthetic") / "raw")
        sets = frozenset(DATA_SETS)
        return Available(origin, results("synthetic"), sets, *synthetic, generated=True)

    folder = Path(config.data_dir or DEFAULT_DATA).expanduser()
    inventory = Inventory(folder)
    has_karnataka = karnataka.is_present(inventory)
    present = {
        "diffusion": has_karnataka,
        "census": has_karnataka and inventory.has(karnataka.file_name("census")),
        "quilts": quilts.is_present(inventory),
        "bednets": inventory.has(bednets.FILE) or bool(config.welfare.file),
    }
    if own_files.is_present(folder):
        if present["diffusion"]:
            raise InputError(f"data_dir {folder}: holds both datav4.0 and own tables. Keep one.")
        from mfdiffusion.data.survey.own import village_names  # Slow to import.

        for table in own_files.TABLES:
            own_files.table_file(folder, table)
        names = tuple(village_names(folder, config.encoding))
        kind, villages, present["diffusion"] = "own", (names, names), True
    elif inventory.has(design.MARKER) or inventory.has(design.SURVEY_MARKER):
        kind, villages = "synthetic", synthetic
    else:
        kind, villages = "karnataka", (tuple(MONTHS), ALL_VILLAGES)
    if config.covariates is not None and kind != "own":
        raise ConfigError("config covariates: chooses among the columns of your own tables only.")
    sets = frozenset(name for name in present if present[name])
    if not sets:
        wanted = "; ".join(DATA_SETS[name] for name in ("diffusion", "quilts", "bednets"))
        raise InputError(f"data_dir {folder}: holds none of the data sets: {wanted}.")
    return Available(
        Origin(kind, folder, config.encoding, config.covariates),
        results(kind),
        sets,
        *villages,
        inventory,
    )
