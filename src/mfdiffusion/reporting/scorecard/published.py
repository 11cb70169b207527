"""The published numbers, as printed. Only the scorecard and side-by-side exhibits read them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import yaml

from mfdiffusion.core.errors import InputError

NOT_PRINTED = "-"
# Where a value comes from: the source's own page, someone who quotes it, or our own run on its
# authors' files.
PROVENANCES = PRINTED, QUOTED, RECOMPUTED = ("printed", "quoted", "recomputed")
# The reading of an exhibit that can be read in one way only.
ONLY_READING = "only"
SAMPLE_SIZE = "Observations"


@dataclass(frozen=True)
class Cause:
    """Why some numbers differ. `conclusion` says what that does to the source's findings.

    A cause that is `suspected` is a guess at what the authors did, and explains no number.
    """

    name: str
    description: str
    changes_conclusion: str = "unknown"
    conclusion: str = ""
    suspected: bool = False


@dataclass(frozen=True)
class Reproduction:
    """The cell that holds our value when we do as the authors did. `kind` picks the tolerance."""

    cause: Cause
    table: str
    row: str
    column: str
    kind: str


@dataclass(frozen=True)
class Published:
    """`table`, `row` and `column` say where our value is. `kind` picks the tolerance.

    `cause` is the note that the row gets if it differs.
    """

    source: str
    exhibit: str
    table: str
    row: str
    column: str
    text: str
    kind: str
    cause: str
    note: str
    reproduction: Reproduction | None = None
    provenance: str = PRINTED
    reading: str = ONLY_READING

    @property
    def in_headline(self) -> bool:
        """Whether it counts as a published result: not our own run, and not a sample size."""
        return self.provenance != RECOMPUTED and self.row.split(" | ")[-1] != SAMPLE_SIZE

    @property
    def quantity(self) -> str:
        return f"{self.row}: {self.column}".replace(" | ", ", ")


def read_published(files: Iterable[Path]) -> list[Published]:
    return [value for file in files for value in read_values(file)]


def read_values(file: Path) -> list[Published]:
    """Every number in one paper's file."""
    paper = _load(file)
    if paper.get("provenance") not in PROVENANCES:
        raise InputError(f"{file}: `provenance` must be one of {', '.join(PROVENANCES)}.")
    return [value for exhibit in paper["exhibits"] for value in _values(file, paper, exhibit)]


def read_causes(files: Iterable[Path]) -> dict[str, Cause]:
    """The causes that these files describe, by name."""
    return {name: cause for file in files for name, cause in _causes(_load(file)).items()}


def printed_values(files: Iterable[Path], table: str) -> dict[tuple[str, str], str]:
    return {(p.row, p.column): p.text for p in read_published(files) if p.table == table}


def _load(file: Path) -> Any:
    # The base loader keeps numbers as text, and so keeps their printed digits.
    return yaml.load(file.read_bytes(), yaml.BaseLoader)


def _causes(paper: dict[str, Any]) -> dict[str, Cause]:
    return {
        name: Cause(name, **(entry | {"suspected": entry.get("suspected") == "yes"}))
        for name, entry in paper.get("causes", {}).items()
    }


def _values(file: Path, paper: dict[str, Any], exhibit: dict[str, Any]) -> Iterator[Published]:
    described = _causes(paper)
    for row, texts in exhibit["rows"].items():
        # A row may stop short of the last columns.
        for column, text in zip(exhibit["columns"][: len(texts)], texts, strict=True):
            if text == NOT_PRINTED:
                continue
            value = Published(
                source=paper["source"],
                exhibit=exhibit["exhibit"],
                table=exhibit.get("table", ""),
                row=row,
                column=column,
                text=text,
                kind=exhibit.get("kind", "exact"),
                cause="",
                note=exhibit.get("note", ""),
                provenance=paper["provenance"],
                reading=exhibit.get("reading", paper.get("reading", ONLY_READING)),
            )
            entry = _cause_entry(exhibit, f"{row}: {column}")
            if isinstance(entry, str):
                yield replace(value, cause=entry)
            elif entry["cause"] in described:
                reproduction = _reproduction(value, described[entry["cause"]], entry)
                yield replace(value, cause=entry.get("note", ""), reproduction=reproduction)
            else:
                raise InputError(
                    f"{file}: the top-level `causes` does not describe {entry['cause']}."
                )


def _cause_entry(exhibit: dict[str, Any], cell: str) -> Any:
    """The entry of the first pattern that fits the cell: a note, or a named cause."""
    for pattern, entry in exhibit.get("causes", {}).items():
        if fnmatchcase(cell, pattern):
            return entry
    return ""


def _reproduction(value: Published, cause: Cause, entry: dict[str, str]) -> Reproduction:
    return Reproduction(
        cause,
        entry.get("table", value.table),
        entry.get("row", "{row}").format(*value.row.split(" | "), row=value.row),
        entry.get("column", "{column}_reproduced").format(column=value.column),
        entry.get("kind", value.kind),
    )
