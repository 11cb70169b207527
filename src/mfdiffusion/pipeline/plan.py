"""What a run will build. The rules look things up here."""

import math
from collections.abc import Iterable
from functools import cached_property

from mfdiffusion.inference.moments.config import share_sweeps
from mfdiffusion.model.specification import Analysis, count_points
from mfdiffusion.pipeline.available import DATA_SETS, find_data
from mfdiffusion.pipeline.schema import Config
from mfdiffusion.reporting.destination import SYNTHETIC_NOTICE, Destination
from mfdiffusion.studies.common.karnataka import ALL_VILLAGES, MONTHS
from mfdiffusion.studies.microfinance.likelihood.variants import similar_variants, variants
from mfdiffusion.studies.microfinance.raw import karnataka
from mfdiffusion.studies.welfare import bednets
from mfdiffusion.villages.names import natural_order

TARGET_NEEDS = {
    "main": "diffusion",
    "paper": "census",
    "quilts": "quilts",
    "exact": "diffusion",
    "welfare": "bednets",
    "audit": "diffusion",
    "likelihood": "diffusion",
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
    "likelihood": ("main",),
    "seeding": ("main",),
}  # fmt: skip
DATA_SETS_A_JOB = 100


class Plan:
    """`sample` is the villages that are simulated; `villages` adds those without take-up."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.data = find_data(config)
        self.analyses = {name: entry.specification() for name, entry in config.analyses.items()}
        self.sweeps, self.sweep_of = share_sweeps(self.analyses)
        self.own = self.data.origin.kind == "own"
        self.months = {} if self.own else MONTHS | config.months
        self.whole_sample = _in_order([*self.data.sample, *(() if self.own else config.months)])
        self.sample = config.villages or self.whole_sample
        self.villages = config.villages or _in_order(self.data.villages)
        self.quilt_villages = ALL_VILLAGES if self.own else self.villages
        # An analysis of the user's own may have had the name first.
        self.has_likelihood = "likelihood" not in self.analyses
        self.likelihood_models = variants(
            self.analyses["main"].options, "census" in self.data.data_sets
        )
        self.similarity_models = similar_variants(
            self.analyses["main"].options, "census" in self.data.data_sets
        )
        left_out = set() if self.has_likelihood else {"likelihood"}
        if len(self.sample) == 1:
            left_out |= {"audit", "likelihood"}
        self.targets = [
            target
            for target, need in TARGET_NEEDS.items()
            if need in self.data.data_sets and target not in left_out
        ]
        self._chunks: dict[str, int] = {}

    @cached_property
    def logit_only(self) -> tuple[str, ...]:
        """Villages whose leaders enter the logit, although they are not simulated.

        The logit uses the whole sample, so that a village's results are the same in any subset.
        """
        inventory = None if self.own else self.data.inventory
        return tuple(
            name
            for name in _in_order(set(self.whole_sample) - set(self.sample))
            if inventory is None
            or all(map(inventory.has, karnataka.file_names(karnataka.SAMPLE_PARTS, [name])))
        )

    @property
    def exact_villages(self) -> tuple[str, ...]:
        """The villages of the exact estimators' study, or as many of a sample of the user's own."""
        listed = self.config.exact.villages
        return self.sample[: len(listed)] if self.own or self.config.villages else _in_order(listed)

    def months_of(self, villages: Iterable[str]) -> dict[str, int | None]:
        return {name: self.months.get(name) for name in villages}

    def analyses_of(self, target: str) -> list[str]:
        """The analyses that a target needs. Those of `all` are the ones that the user added."""
        if target != "all":
            return list(TARGET_ANALYSES.get(target, ()))
        built_in = {name for names in TARGET_ANALYSES.values() for name in names}
        added = [name for name in self.analyses if name not in built_in]
        return added if "main" in self.targets else []

    def chunks(self, sweep: str) -> int:
        """The number of jobs among which each village's points of this sweep are shared."""
        if sweep not in self._chunks:
            points = count_points(self.sweeps[sweep].points())
            self._chunks[sweep] = math.ceil(points / self.config.chunk_points)
        return self._chunks[sweep]

    def chart(self) -> dict[str, Analysis]:
        """The audit's specifications. Own villages state periods, so have no other lengths."""
        period = self.analyses["fine"].options.period
        return {
            label: entry.specification()
            for label, entry in self.config.audit.specifications.items()
            if entry is not None and (not self.own or entry.period == period)
        }

    def coverage_batches(self) -> list[tuple[int, int]]:
        """For each job of the coverage study, its first data set and one past its last."""
        total = self.config.audit.coverage.data_sets
        return [(n, min(n + DATA_SETS_A_JOB, total)) for n in range(0, total, DATA_SETS_A_JOB)]

    @property
    def destination(self) -> Destination:
        return Destination(self.data.results, self.data.origin.kind == "synthetic")

    def welfare_destination(self) -> Destination:
        own_file = bool(self.config.welfare.file)
        synthetic = self.data.origin.kind == "synthetic" and not own_file
        notice = "" if own_file or synthetic else bednets.PUBLIC_SAMPLE
        return Destination(self.data.results, synthetic, notice)

    def caveat(self, target: str) -> str:
        """Why the target's scores say nothing about the published numbers, if they do not."""
        if self.data.origin.kind == "synthetic":
            return "Synthetic data: not a replication."
        if target == "welfare":
            is_own_data = bool(self.config.welfare.file)
        else:
            is_own_data = self.own and target != "quilts"
        if is_own_data:
            return "Your own data: not a replication."
        if self.config.villages and target != "welfare":
            return "A chosen list of villages: not the published sample."
        return ""

    def lacks(self, target: str) -> str:
        """What a target that is left out would need."""
        need = TARGET_NEEDS[target]
        if target == "likelihood" and not self.has_likelihood:
            return "its own name, which one of the config's analyses has"
        return "at least two villages" if need in self.data.data_sets else DATA_SETS[need]

    def notes(self, everything: bool) -> list[str]:
        """What the user should know before the first job."""
        notes = [f"Data: {self.data.origin.folder}. Results: {self.data.results}."]
        if self.data.origin.kind == "synthetic":
            notes.append(f"{SYNTHETIC_NOTICE}. For real data, set data_dir.")
        absent = set(self.whole_sample) - {*self.sample, *self.logit_only}
        if absent and "main" in self.targets:
            notes.append(f"The leaders' logit does without {len(absent)} villages that are absent.")
        return notes + [
            f"The target {target} is left out: it needs {self.lacks(target)}."
            for target in TARGET_NEEDS
            if everything and target not in self.targets
        ]


def _in_order(names: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted(set(names), key=natural_order))
