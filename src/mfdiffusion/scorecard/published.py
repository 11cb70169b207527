"""The published numbers, as printed. Only the scorecard and side-by-side tables read them."""

from collections.abc import Iterator
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import yaml

FOLDER = Path(__file__).with_name("values")
FILES = {
    "main": ("r_replication",),
    "paper": ("working_paper", "science"),
    "quilts": ("social_quilts",),
    "exact": ("exact_moments",),
    "welfare": ("welfare",),
}
NOT_PRINTED = "-"


@dataclass(frozen=True)
class Published:
    """`table`, `row` and `column` say where our value is. `kind` picks the tolerance."""

    source: str
    exhibit: str
    table: str
    row: str
    column: str
    text: str
    kind: str
    cause: str
    note: str

    @property
    def quantity(self) -> str:
        return f"{self.row}: {self.column}".replace(" | ", ", ")


def published_files(target: str) -> list[Path]:
    return [FOLDER / f"{name}.yaml" for name in FILES[target]]


def read_published(target: str) -> list[Published]:
    # The base loader keeps numbers as text, and so keeps their printed digits.
    papers = [yaml.load(file.read_bytes(), yaml.BaseLoader) for file in published_files(target)]
    return [
        value
        for paper in papers
        for exhibit in paper["exhibits"]
        for value in _values(paper["source"], exhibit)
    ]


def printed_values(target: str, table: str) -> dict[tuple[str, str], str]:
    return {(p.row, p.column): p.text for p in read_published(target) if p.table == table}


def _values(source: str, exhibit: dict[str, Any]) -> Iterator[Published]:
    for row, texts in exhibit["rows"].items():
        # A row may stop short of the last columns.
        for column, text in zip(exhibit["columns"][: len(texts)], texts, strict=True):
            if text != NOT_PRINTED:
                causes = exhibit.get("causes", {}).items()
                cell = f"{row}: {column}"
                yield Published(
                    source,
                    exhibit["exhibit"],
                    exhibit.get("table", ""),
                    row,
                    column,
                    text,
                    exhibit.get("kind", "exact"),
                    next((cause for pattern, cause in causes if fnmatchcase(cell, pattern)), ""),
                    exhibit.get("note", ""),
                )
