"""What a run will build. The rules look things up here."""

import math
from collections.abc import Iterable
from pathlib import Path

from mfdiffusion.inference.moments.config import share_sweeps
from mfdiffusion.model.specification import count_points
from mfdiffusion.pipeline.available import find_data
from mfdiffusion.pipeline.schema import Config
from mfdiffusion.reporting.destination import SYNTHETIC_NOTICE, Destination
from mfdiffusion.studies.microfinance.data import logit_only
from mfdiffusion.studies.registry import TARGETS


class Plan:
    """`targets` are those that the data and the config allow."""

    def __init__(self, config: Config) -> None:
        self.config = config
        self.run = find_data(config)
        self.analyses = {name: entry.specification() for name, entry in config.analyses.items()}
        self.sweeps, self.sweep_of = share_sweeps(self.analyses)
        self.targets = [name for name in TARGETS if not self.lacks(name)]
        self._chunks: dict[str, int] = {}

    def analyses_of(self, target: str) -> list[str]:
        """The analyses that a target needs. Those of `all` are the ones that the user added."""
        if target != "all":
            return list(TARGETS[target].analyses)
        built_in = {name for each in TARGETS.values() for name in each.analyses}
        added = [name for name in self.analyses if name not in built_in]
        return added if "main" in self.targets else []

    def chunks(self, sweep: str) -> int:
        """The number of jobs among which each village's points of this sweep are shared."""
        if sweep not in self._chunks:
            points = count_points(self.sweeps[sweep].points())
            self._chunks[sweep] = math.ceil(points / self.config.chunk_points)
        return self._chunks[sweep]

    def raw_files(self, targets: Iterable[str]) -> list[Path]:
        """Every raw file that any of these targets reads."""
        data_sets = {TARGETS[name].data for name in targets}
        return sorted({file for data in data_sets for file in data.files(self.run)})

    @property
    def destination(self) -> Destination:
        return Destination(self.run.results, self.run.origin.kind == "synthetic")

    def caveat(self, target: str) -> str:
        """Why the target's scores say nothing about the published numbers, if they do not."""
        data = TARGETS[target].data
        if self.run.origin.kind == "synthetic":
            return "Synthetic data: not a replication."
        if data.own_file(self.config) or (self.run.own and data.takes_own_tables):
            return "Your own data: not a replication."
        if self.config.villages and data.is_by_village:
            return "A chosen list of villages: not the published sample."
        return ""

    def lacks(self, name: str) -> str:
        """What a target would need to be built. It is empty if nothing is lacking."""
        target = TARGETS[name]
        if target.data.name not in self.run.data_sets:
            return target.data.description
        return target.lacks(self.run)

    def notes(self, everything: bool) -> list[str]:
        """What the user should know before the first job."""
        run = self.run
        notes = [f"Data: {run.origin.folder}. Results: {run.results}."]
        if run.origin.kind == "synthetic":
            notes.append(f"{SYNTHETIC_NOTICE}. For real data, set data_dir.")
        absent = set(run.whole_sample) - {*run.sample, *logit_only(run)}
        if absent and "main" in self.targets:
            notes.append(f"The leaders' logit does without {len(absent)} villages that are absent.")
        return notes + [
            f"The target {name} is left out: it needs {self.lacks(name)}."
            for name in TARGETS
            if everything and name not in self.targets
        ]
