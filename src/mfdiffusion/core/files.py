"""Writing files so that a partial one never carries the final name."""

import csv
import hashlib
import io
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from mfdiffusion.core.errors import InputError
from mfdiffusion.core.guards import guarded, unguarded

PARTIAL = ".partial"


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Give a scratch path, and move it into place if the block succeeds."""
    path.parent.mkdir(parents=True, exist_ok=True)
    scratch = path.with_name(f".{path.name}{PARTIAL}")
    try:
        yield scratch
        os.replace(scratch, path)
    finally:
        scratch.unlink(missing_ok=True)


def write_text(path: Path, text: str) -> None:
    """Write UTF-8 with Unix line ends, on any system."""
    with atomic(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def write_csv(path: Path, rows: Iterable[Mapping[str, Any]], columns: Iterable[str] = ()) -> None:
    """Write numbers at full precision, and text so that no spreadsheet runs it."""
    rows = list(rows)
    header = list(columns) or list(rows[0])
    with atomic(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(cell_text, header))
        writer.writerows([cell_text(row[name]) for name in header] for row in rows)


def read_csv(path: Path) -> list[dict[str, str]]:
    """Read a CSV file that this package wrote, with its text as it was before guarding."""
    rows = read_guarded_csv(path)
    return [{unguarded(name): unguarded(cell) for name, cell in row.items()} for row in rows]


def read_guarded_csv(path: Path) -> list[dict[str, str]]:
    """As `read_csv`, but with the apostrophes, which tell text from numbers."""
    text = path.read_text(encoding="utf-8")
    rows = list(csv.DictReader(io.StringIO(text)))
    if not text.endswith("\n") or any(None in row or None in row.values() for row in rows):
        raise InputError(f"{path}: the file is cut short or damaged. Delete it and run again.")
    return rows


def checksum(path: Path) -> str:
    """The SHA-256 of a file's content, or of the names and contents of all that a folder holds."""
    if path.is_dir():
        files = sorted(file for file in path.rglob("[!.]*") if file.is_file())
        listing = "\n".join(f"{file.relative_to(path)} {checksum(file)}" for file in files)
        return "sha256:" + hashlib.sha256(listing.encode()).hexdigest()
    with path.open("rb") as file:
        return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()


def cell_text(value: Any) -> str:
    """A value as the text of a cell. Text that would pass for a formula gets an apostrophe."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    return guarded(value) if isinstance(value, str) else str(value)
