"""The committed snapshot of our results on the real data, and comparing a run against it."""

import math
import shutil
from collections.abc import Iterator
from pathlib import Path

from mfdiffusion.core.errors import InputError
from mfdiffusion.core.files import read_csv
from mfdiffusion.core.layout import PACKAGE
from mfdiffusion.studies.registry import TARGETS

TABLES = (
    "scorecard_causes",
    "claims",
    *(name for target in TARGETS.values() for name in target.snapshot_tables),
)
FIGURES = tuple(name for target in TARGETS.values() for name in target.snapshot_figures)
SNAPSHOT = (
    "article.html",
    "scorecard.csv",
    "scorecard.md",
    *(f"tables/{name}.{ending}" for name in TABLES for ending in ("csv", "md")),
    *(f"figures/{name}.png" for name in FIGURES),
)
# Linear algebra rounds differently on other processors, and optimisers carry that further.
RELATIVE, ABSOLUTE = 1e-4, 1e-9
SHOWN_PER_FILE = 5


def take_snapshot(results: Path, reference: Path) -> None:
    if reference.resolve().is_relative_to(PACKAGE):
        raise InputError(
            f"{reference}: is part of the installed package. Name a folder with --reference."
        )
    missing = [name for name in SNAPSHOT if not (results / name).exists()]
    if missing:
        raise InputError(f"{results / missing[0]}: no such file. Build every target first.")
    for name in SNAPSHOT:
        (reference / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(results / name, reference / name)


def compare(results: Path, reference: Path) -> tuple[list[str], int]:
    """The differences between the snapshot's CSV files and a run's, and the number of files."""
    names = sorted(path.relative_to(reference) for path in reference.rglob("*.csv"))
    if not names:
        raise InputError(f"{reference}: holds no snapshot.")
    if not results.is_dir():
        raise InputError(f"{results}: no such folder. Run the workflow on the real data first.")
    differences = []
    for name in names:
        found = list(_differences(results / name, reference / name))
        more = [f"and {len(found) - SHOWN_PER_FILE} more"] if len(found) > SHOWN_PER_FILE else []
        differences += [f"{name}: {text}" for text in found[:SHOWN_PER_FILE] + more]
    return differences, len(names)


def _differences(new: Path, old: Path) -> Iterator[str]:
    if not new.exists():
        yield "is missing from the run; build every target"
        return
    ours, theirs = read_csv(new), read_csv(old)
    if len(ours) != len(theirs):
        yield f"has {len(ours)} rows, and the reference {len(theirs)}"
        return
    for line, (row, expected) in enumerate(zip(ours, theirs, strict=True), 2):
        for column, value in expected.items():
            if not _agree(row.get(column), value):
                yield f"line {line}, {column}: {row.get(column)!r}, and the reference {value!r}"


def _agree(new: str | None, old: str) -> bool:
    try:
        return math.isclose(float(new or ""), float(old), rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    except ValueError:
        return new == old
