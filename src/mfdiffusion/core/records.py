"""What each finished job was made from, kept beside the results.

Snakemake's own memory is in the working folder, and can be lost or describe another run.
"""

import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mfdiffusion.core.files import write_text

FOLDER = ".jobs"
# rule, script, settings, recipe (its digest), inputs (result files), and raw and outputs
# (checksums by file).
Record = dict[str, Any]


def result_name(results: Path, file: Path) -> str:
    """A file as records name it: by its path from the results folder."""
    return Path(os.path.relpath(file, results)).as_posix()


def record_path(results: Path, first_output: str) -> Path:
    """Where a job's record is kept, even if another workflow has moved its output elsewhere."""
    return results / FOLDER / f"{first_output.replace('../', 'up/')}.json"


def write_record(path: Path, record: Record) -> None:
    write_text(path, json.dumps(record))


def read_record(path: Path) -> Record:
    """Empty for a job that has not finished."""
    try:
        return dict(json.loads(path.read_bytes()))
    except (OSError, ValueError):
        return {}


def makers(results: Path) -> dict[str, Record]:
    """By result file, the job that wrote it last."""
    paths = sorted((results / FOLDER).rglob("*.json"), key=lambda path: path.stat().st_mtime_ns)
    records = map(read_record, paths)
    return {file: record for record in records for file in record.get("outputs", ())}


def ancestry(files: Iterable[str], made_by: Mapping[str, Record]) -> list[Record]:
    """The jobs behind these result files, each after those that it reads."""
    found: dict[int, Record] = {}

    def visit(names: Iterable[str]) -> None:
        for record in (made_by[name] for name in names if name in made_by):
            if id(record) not in found:
                visit(record["inputs"])
                found[id(record)] = record

    visit(files)
    return list(found.values())
