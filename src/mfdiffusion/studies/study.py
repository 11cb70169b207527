"""A study's record: all that the config, the plan, the scorecard and the article know of it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from mfdiffusion.core.sections import Section
from mfdiffusion.importing.inventory import Inventory
from mfdiffusion.importing.origin import Download, Origin
from mfdiffusion.reporting.claims.records import Claim


@dataclass(frozen=True)
class Run:
    """What a study is told of a run, before any data is read.

    `config` has every study's keys. `whole_sample` are the data's villages with take-up, and
    `sample` those that are to be fitted. `villages` adds those without take-up. Data that the
    workflow has yet to generate has no `inventory`.
    """

    config: Any
    origin: Origin
    results: Path
    data_sets: frozenset[str]
    whole_sample: tuple[str, ...]
    sample: tuple[str, ...]
    villages: tuple[str, ...]
    inventory: Inventory | None = None

    @property
    def own(self) -> bool:
        """Whether the data is the user's own."""
        return self.origin.kind == "own"

    @property
    def generated(self) -> bool:
        return self.origin.kind == "synthetic" and self.inventory is None

    def files(self, names: Iterable[str], generated_as: str) -> list[Path]:
        """The files on disk that hold these raw files."""
        if self.generated:
            return [self.origin.folder / generated_as]
        return self.inventory.containers(names) if self.inventory else []

    def require(self, names: Iterable[str]) -> None:
        """Refuse a data folder that lacks one of these raw files."""
        if self.inventory:
            self.inventory.require(names)


@dataclass(frozen=True)
class DataSet:
    """Raw files that targets read. `description` tells a user what to provide."""

    name: str
    description: str
    is_in: Callable[[Inventory], bool]
    # Every file on disk that a run reads of it.
    files: Callable[[Run], list[Path]]
    # Refuses a run that has only part of it.
    require: Callable[[Run], None]
    # From the config: the user's own file, if that stands in for it.
    own_file: Callable[[Any], str | None] = lambda _config: None
    # Whether the user's own three tables can stand in for it.
    takes_own_tables: bool = False
    # Whether the config's `villages` chooses among its rows.
    is_by_village: bool = True


@dataclass(frozen=True)
class Target:
    """A named target. `title` heads its part of the article, and `section` that of the report."""

    name: str
    title: str
    section: str
    data: DataSet
    # Our own work follows the papers' in the article.
    is_ours: bool = False
    # The config's analyses that it needs.
    analyses: tuple[str, ...] = ()
    # The files of published values that its tables are scored against.
    published: tuple[Path, ...] = ()
    # Another target, whose tables reproduce some of those values in runs that build both.
    borrows_from: str = ""
    # What it needs beyond its data and does not have, in words. `all` then leaves it out.
    lacks: Callable[[Run], str] = lambda _run: ""
    # Refuses settings with which it cannot be built.
    check: Callable[[Run], None] = lambda _run: None
    # Its exhibits in the committed snapshot. None may have a row or a mark for a household.
    snapshot_tables: tuple[str, ...] = ()
    snapshot_figures: tuple[str, ...] = ()


@dataclass(frozen=True)
class Study:
    """`settings` has its top-level keys of the config, and `templates` a page for each target."""

    settings: type[Section]
    targets: tuple[Target, ...]
    templates: Path
    # By the target whose tables they need, in the order of the article.
    claims: Mapping[str, Sequence[Claim]] = field(default_factory=dict)
    # Whose work its data is, as a sentence.
    credit: str = ""
    download: Download | None = None
    # The config's places whose values, or whose keys, are names and never quantities.
    text_values: tuple[str, ...] = ()
    text_keys: tuple[str, ...] = ()
