"""The record of one village, and its two parquet files."""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, cast

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.villages.coding import Source
from mfdiffusion.villages.names import folder_name

USE_LIKELIHOOD = (
    "The method likelihood can fit such data: `mfdiffusion estimate --method likelihood`."
)
USE_AS_NEW = "Villages without outcomes can only be advised on: `mfdiffusion seed FIT --villages`."


@dataclass(frozen=True, eq=False)
class Village:
    """Arrays have one entry a household. `edges` holds each link once, as two row numbers.

    `unknown` marks missing outcomes. `traits` are the user's columns before they were encoded as
    `covariates`. `why_incomplete` says what the village lacks for any method but the likelihood.
    """

    name: str
    households: Array
    edges: Ints
    leader: Bools
    covariates: dict[str, Floats] = field(default_factory=dict)
    outcomes: dict[str, Bools] = field(default_factory=dict)
    adoption_period: Ints | None = None
    months: int | None = None
    periods: int | None = None
    unknown: dict[str, Bools] = field(default_factory=dict)
    traits: dict[str, Array] = field(default_factory=dict)
    source: Source = field(default_factory=Source)
    why_incomplete: str = ""

    @property
    def size(self) -> int:
        return len(self.households)

    @property
    def degree(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=self.size)

    def outcome(self, name: str = "adopted") -> Bools:
        if name not in self.outcomes:
            raise InputError(f"village {self.name}: the data has no outcome {name!r}.")
        return self.outcomes[name]

    def known(self, outcome: str) -> Bools:
        return ~self.unknown.get(outcome, np.zeros(self.size, bool))

    def subset(self, keep: Bools | Ints) -> "Village":
        """The households that a mask marks, or those of a list in its order."""
        new_row = np.full(self.size, -1)
        new_row[keep] = np.arange(len(new_row[keep]))
        edges = new_row[self.edges]
        by_name = {
            part: {name: values[keep] for name, values in getattr(self, part).items()}
            for part in ("covariates", "outcomes", "unknown", "traits")
        }
        return replace(
            self,
            households=self.households[keep],
            edges=edges.compress((edges[:, 0] >= 0) & (edges[:, 1] >= 0), axis=0),
            leader=self.leader[keep],
            adoption_period=None if self.adoption_period is None else self.adoption_period[keep],
            **cast(Any, by_name),
        )


def require_complete(villages: Iterable[Village]) -> None:
    """Refuse villages that lack something which every method but the likelihood needs."""
    incomplete = next((village for village in villages if village.why_incomplete), None)
    if incomplete:
        advice = USE_LIKELIHOOD if incomplete.outcomes else USE_AS_NEW
        raise InputError(f"{incomplete.why_incomplete} {advice}")


def canonical_edges(pairs: Array) -> Ints:
    """Each undirected link once, lower row first, in order, without self-links."""
    ordered = np.sort(np.asarray(pairs, dtype=np.int64).reshape(-1, 2), axis=1)
    ordered = ordered[ordered[:, 0] != ordered[:, 1]]
    keys = np.unique(ordered[:, 0] << 32 | ordered[:, 1])
    return np.column_stack([keys >> 32, keys & 0xFFFFFFFF])


def fingerprint(village: Village) -> str:
    """A digest of the parsed content, blind to how the files were saved."""
    digest = hashlib.sha256()
    adopted = village.outcomes.get("adopted", np.zeros(0))
    for values in (village.edges, village.leader, adopted, *village.covariates.values()):
        digest.update(np.round(np.asarray(values, dtype=float) * 1e4).astype("<i8").tobytes())
    return digest.hexdigest()[:12]


def name_column(names: Iterable[str]) -> Array:
    """Ids as a column: integers if they all are, so that Karnataka's merge as numbers."""
    names = list(names)
    if all(re.fullmatch(r"0|[1-9][0-9]{0,14}", name) for name in names):
        return np.array(names, dtype=np.int64)
    return np.array(names, dtype=object)


def write_village(village: Village, parent: Path) -> None:
    folder = parent / folder_name(village.name)
    columns = {"household": village.households, "leader": village.leader, **village.outcomes}
    if village.adoption_period is not None:
        columns["adoption_period"] = village.adoption_period
    write_parquet(
        folder / "households.parquet",
        columns | village.covariates,
        village=village.name,
        outcomes=list(village.outcomes),
        covariates=list(village.covariates),
        months=village.months,
        periods=village.periods,
    )
    source, target = village.households[village.edges.T]
    write_parquet(folder / "edges.parquet", {"source": source, "target": target})


def read_villages(files: Iterable[Path]) -> list[Village]:
    """The villages whose parquet files these are, in order."""
    return [_read_village(folder) for folder in dict.fromkeys(file.parent for file in files)]


def _read_village(folder: Path) -> Village:
    columns, details = read_parquet(folder / "households.parquet")
    ends = read_parquet(folder / "edges.parquet").columns
    row = {household: number for number, household in enumerate(columns["household"].tolist())}
    edges = np.array(
        [[row[end] for end in ends[side].tolist()] for side in ("source", "target")], np.int64
    )
    return Village(
        details["village"],
        columns["household"],
        np.ascontiguousarray(edges.T),
        columns["leader"],
        {name: columns[name] for name in details["covariates"]},
        {name: columns[name] for name in details["outcomes"]},
        columns.get("adoption_period"),
        details["months"],
        details["periods"],
    )
