"""What a run will build, and from which files. The rules look things up here."""

import math
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path

from mfdiffusion.config.analyses import require_size, share_sweeps
from mfdiffusion.config.available import DATA_SETS, find_data
from mfdiffusion.config.schema import Config
from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.data import bednets, karnataka, own, quilts
from mfdiffusion.data.inventory import RawFile
from mfdiffusion.data.names import natural_order
from mfdiffusion.data.study import ALL_VILLAGES, MONTHS
from mfdiffusion.diffusion.specification import Analysis, count_points, require_reach
from mfdiffusion.exhibits.destination import SYNTHETIC_NOTICE, Destination

TARGET_NEEDS = {
    "main": "diffusion",
    "paper": "census",
    "quilts": "quilts",
    "exact": "diffusion",
    "welfare": "bednets",
    "audit": "diffusion",
    "seeding": "diffusion",
}
TARGET_ANALYSES = {
    "main": ("main",),
    "paper": (
        "wp_information", "single_q", "endorsement_eigenvector", "endorsement_degree",
        "endorsement_equal", "endorsement_single_q", "distance", "alternative_moments",
        "placebo_tile", "nested",
    ),
    "audit": ("fine",),
    "seeding": ("main",),
}  # fmt: skip
MAX_SWEEP_JOBS = 20_000
DATA_SETS_A_JOB = 50


class Plan:
    def __init__(self, config: Config) -> None:
        self.config = config
        self.data = find_data(config)
        self.analyses = {name: entry.specification() for name, entry in config.analyses.items()}
        self.sweeps, self.sweep_of = share_sweeps(self.analyses)
        self.own = self.data.origin.kind == "own"
        self.months = {} if self.own else MONTHS | config.months
        known = (*self.data.sample, *(() if self.own else config.months))
        self.sample = _in_order(config.villages or known)
        self.villages = _in_order(config.villages or self.data.villages)
        self.targets = [t for t, need in TARGET_NEEDS.items() if need in self.data.data_sets]
        self._chunks: dict[str, int] = {}
        self._check_settings()

    @cached_property
    def logit_only(self) -> tuple[str, ...]:
        """Villages whose leaders enter the logit, although they are not simulated.

        The logit uses the whole sample, so that a village's results are the same in any subset.
        """
        inventory = None if self.own else self.data.inventory
        return tuple(
            name
            for name in sorted(set(self.data.sample) - set(self.sample), key=natural_order)
            if inventory is None or all(map(inventory.has, _names(karnataka.SAMPLE_PARTS, [name])))
        )

    def chunks(self, sweep: str) -> int:
        if sweep not in self._chunks:
            points = count_points(self.sweeps[sweep].points())
            self._chunks[sweep] = math.ceil(points / self.config.chunk_points)
        return self._chunks[sweep]

    def months_of(self, villages: Iterable[str]) -> dict[str, int | None]:
        return {name: self.months.get(name) for name in villages}

    def raw_files(self, parts: Iterable[str], villages: Iterable[str] = ("",)) -> list[Path]:
        if self.own:
            return [own.table_file(self.data.origin.folder, table) for table in own.TABLES]
        names = _names(parts, villages)
        return self.data.files(names, karnataka.ARCHIVE) if names else []

    def quilt_files(
        self, villages: Iterable[str], parts: Iterable[str] = quilts.PARTS
    ) -> list[Path]:
        names = [quilts.file_name(part, village) for village in villages for part in parts]
        return self.data.files(names, quilts.ARCHIVE)

    def head_age_files(self) -> list[Path]:
        """The census of people, which only the Social Quilts data has. All villages, or none."""
        inventory = self.data.inventory
        names = [quilts.file_name("village", village) for village in self.villages]
        return inventory.containers(names) if inventory and all(map(inventory.has, names)) else []

    def bednet_files(self) -> list[Path]:
        if self.config.welfare.file:
            return [Path(self.config.welfare.file).expanduser()]
        return self.data.files([bednets.FILE], bednets.FILE)

    def bednet_file(self) -> RawFile:
        if self.data.inventory and not self.config.welfare.file:
            return self.data.inventory.get(bednets.FILE)
        return RawFile(self.bednet_files()[0])

    def welfare_destination(self) -> Destination:
        own_file = bool(self.config.welfare.file)
        synthetic = self.data.origin.kind == "synthetic" and not own_file
        notice = "" if own_file or synthetic else bednets.PUBLIC_SAMPLE
        return Destination(self.data.results, synthetic, notice)

    def chart(self) -> dict[str, Analysis]:
        """The audit's specifications. Own villages state periods, so have no other lengths."""
        period = self.analyses["fine"].process.period
        entries = [(k, v) for k, v in self.config.audit.specifications.items() if v]
        return {k: v.specification() for k, v in entries if not self.own or v.period == period}

    def coverage_batches(self) -> list[tuple[int, int]]:
        total = self.config.audit.coverage.data_sets
        return [(n, min(n + DATA_SETS_A_JOB, total)) for n in range(0, total, DATA_SETS_A_JOB)]

    @property
    def exact_villages(self) -> tuple[str, ...]:
        listed = self.config.exact.villages
        return self.sample[: len(listed)] if self.own or self.config.villages else _in_order(listed)

    def analyses_of(self, target: str) -> list[str]:
        if target != "all":
            return list(TARGET_ANALYSES.get(target, ()))
        built_in = {name for names in TARGET_ANALYSES.values() for name in names}
        added = [name for name in self.analyses if name not in built_in]
        return added if "main" in self.targets else []

    def inputs(self, targets: list[str]) -> list[Path]:
        """The raw files on disk that these targets read."""
        needs, files = {TARGET_NEEDS[target] for target in targets}, set()
        if needs & {"diffusion", "census"}:
            files |= set(self.raw_files(karnataka.LAYOUT, {*self.villages, *self.logit_only}))
        if "census" in needs:
            files |= set(self.head_age_files())
        if "quilts" in needs:
            files |= set(self.quilt_files(self.quilt_villages))
        return sorted(files | set(self.bednet_files() if "bednets" in needs else []))

    def caveat(self, target: str) -> str:
        """Why the target's scores say nothing about the published numbers, if they do not."""
        if self.data.origin.kind == "synthetic":
            return "Synthetic data: not a replication."
        if self.config.welfare.file if target == "welfare" else self.own and target != "quilts":
            return "Your own data: not a replication."
        if self.config.villages and target != "welfare":
            return "A chosen list of villages: not the published sample."
        return ""

    def notes(self, everything: bool) -> list[str]:
        """What the user should know before the first job."""
        notes = [f"Data: {self.data.origin.folder}. Results: {self.data.results}."]
        if self.data.origin.kind == "synthetic":
            notes.append(f"{SYNTHETIC_NOTICE}. For real data, set data_dir.")
        return notes + [
            f"The target {target} is left out: it needs {DATA_SETS[need]}."
            for target, need in TARGET_NEEDS.items()
            if everything and target not in self.targets
        ]

    def require(self, target: str) -> None:
        """Refuse what is missing, incomplete or too large, before any job starts."""
        if target != "all":
            self._require_data(target)
        for name in self.analyses_of(target):
            require_size(name, self.analyses[name], len(self.sample))

    def _require_data(self, target: str) -> None:
        need, inventory = TARGET_NEEDS[target], self.data.inventory
        if target not in self.targets:
            folder = self.data.origin.folder
            raise InputError(f"the target {target} needs {DATA_SETS[need]}; {folder} lacks it.")
        if need in ("diffusion", "census") and not self.own:
            for name in (name for name in self.sample if name not in self.months):
                raise ConfigError(
                    f"config villages: village {name} is outside the estimation sample. If the "
                    "data has its take-up, give its months of exposure under `months`."
                )
            if inventory:
                inventory.require(_names(karnataka.SAMPLE_PARTS, self.sample))
        if target == "audit" and self.config.analyses["fine"].model != "information":
            raise ConfigError("config analyses.fine.model: the audit needs the information model.")
        if target in ("paper", "seeding"):
            require_reach(self.analyses["main"].grid.parameters)
        if target == "exact":
            for name in sorted(set(self.exact_villages) - set(self.sample)):
                raise ConfigError(f"config exact.villages: village {name} is not in the sample.")
        if target == "welfare" and (file := self.config.welfare.file):
            if not Path(file).expanduser().is_file():
                raise InputError(f"config welfare.file: {file}: no such file.")
        elif target == "welfare" and inventory:
            inventory.get(bednets.FILE)
        if inventory and need == "census":
            inventory.require(_names(karnataka.NETWORK_PARTS, self.villages))
            inventory.require(_names(("cross_section", "panel"), [""]))
        if inventory and need == "quilts":
            inventory.require(n for v in self.quilt_villages for n in quilts.required_files(v))

    @property
    def quilt_villages(self) -> tuple[str, ...]:
        return ALL_VILLAGES if self.own else self.villages

    def _check_settings(self) -> None:
        folder, results = self.data.origin.folder, self.data.results
        for path in (folder, results, self.config.welfare.file or ""):
            if set("{}") & set(str(path)):
                raise ConfigError(f"{path}: Snakemake takes braces in a path for wildcards.")
        if not self.data.generated and results.resolve().is_relative_to(folder.resolve()):
            raise ConfigError(
                f"config results_dir: {results} is inside data_dir, where nothing is ever written."
            )
        for name in sorted({*self.villages, *self.config.months} - set(self.data.villages)):
            raise ConfigError(f"config villages: the data in {folder} has no village {name}.")
        for name, analysis in self.analyses.items():
            if analysis.grid.size * len(self.sample) > MAX_SWEEP_JOBS * self.config.chunk_points:
                raise ConfigError(
                    f"config chunk_points: analysis {name} would be past the limit of "
                    f"{MAX_SWEEP_JOBS:,} simulation jobs."
                )


def _in_order(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(set(names), key=natural_order))


def _names(parts: Iterable[str], villages: Iterable[str]) -> list[str]:
    return [karnataka.file_name(part, village) for village in villages for part in parts]
