"""The published numbers, as printed. Only the scorecard and side-by-side tables read them."""

from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import yaml

from mfdiffusion.core.errors import InputError

FOLDER = Path(__file__).with_name("values")
FILES = {
    "main": ("r_replication",),
    "paper": ("working_paper", "science", "science_structural"),
    "quilts": ("social_quilts",),
    "exact": ("exact_moments",),
    "welfare": ("welfare",),
}
# The other target whose tables reproduce some of a target's numbers, in runs that build both.
BORROWS_FROM = {"main": "paper"}
NOT_PRINTED = "-"


@dataclass(frozen=True)
class Cause:
    """Why some numbers differ. `conclusion` says what that does to the source's findings."""

    name: str
    description: str
    changes_conclusion: str = "unknown"
    conclusion: str = ""


@dataclass(frozen=True)
class Reproduction:
    """The cell that holds our value when we do as the authors did. `kind` picks the tolerance."""

    cause: str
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

    @property
    def quantity(self) -> str:
        return f"{self.row}: {self.column}".replace(" | ", ", ")


def published_files(target: str) -> list[Path]:
    return [FOLDER / f"{name}.yaml" for name in FILES[target]]


def read_published(target: str) -> list[Published]:
    return [value for file in published_files(target) for value in read_values(file)]


def read_values(file: Path) -> list[Published]:
    paper = _load(file)
    values = [v for exhibit in paper["exhibits"] for v in _values(paper["source"], exhibit)]
    named = {value.reproduction.cause for value in values if value.reproduction}
    if undescribed := named - set(paper.get("causes", {})):
        raise InputError(f"{file}: the top-level `causes` does not describe {min(undescribed)}.")
    return values


def read_causes() -> dict[str, Cause]:
    papers = [_load(file) for target in FILES for file in published_files(target)]
    return {
        name: Cause(name, **entry)
        for paper in papers
        for name, entry in paper.get("causes", {}).items()
    }


def printed_values(target: str, table: str) -> dict[tuple[str, str], str]:
    return {(p.row, p.column): p.text for p in read_published(target) if p.table == table}


def _load(file: Path) -> Any:
    # The base loader keeps numbers as text, and so keeps their printed digits.
    return yaml.load(file.read_bytes(), yaml.BaseLoader)


def _values(source: str, exhibit: dict[str, Any]) -> Iterator[Published]:
    table, kind = exhibit.get("table", ""), exhibit.get("kind", "exact")
    causes = exhibit.get("causes", {}).items()
    for row, texts in exhibit["rows"].items():
        # A row may stop short of the last columns.
        for column, text in zip(exhibit["columns"][: len(texts)], texts, strict=True):
            if text == NOT_PRINTED:
                continue
            cell = f"{row}: {column}"
            entry = next((entry for pattern, entry in causes if fnmatchcase(cell, pattern)), "")
            place = (source, exhibit["exhibit"], table, row, column)
            if isinstance(entry, str):
                yield Published(*place, text, kind, entry, exhibit.get("note", ""))
                continue
            reproduction = Reproduction(
                entry["cause"],
                entry.get("table", table),
                entry.get("row", "{row}").format(*row.split(" | "), row=row),
                entry.get("column", "{column}_reproduced").format(column=column),
                entry.get("kind", kind),
            )
            notes = entry.get("note", ""), exhibit.get("note", "")
            yield Published(*place, text, kind, *notes, reproduction)
