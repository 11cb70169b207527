"""A job's recipe: all that decides its results, and nothing that only says where files are.

Snakemake goes by dates, and by what it remembers in the working folder. To make it follow content
too, every job has one more input: a small file that holds its recipe. That file is newer than the
job's results exactly when they were made from another recipe.
"""

import hashlib
import json
import os
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from mfdiffusion.core.files import checksum
from mfdiffusion.core.json_data import to_json_data
from mfdiffusion.core.records import read_record, record_path, result_name

FOLDER = Path(".snakemake", "recipes")


@dataclass(frozen=True)
class Recipe:
    """`params` has the fingerprint of the code. `inputs` are result files, and `raw` has the
    checksums of the others."""

    rule: str
    results: Path
    first_output: Path
    params: Mapping[str, Any]
    inputs: Sequence[str]
    raw: Mapping[str, str]

    @property
    def digest(self) -> str:
        return _digest([to_json_data(self.params, paths=False), self.inputs, _contents(self.raw)])


def make_recipe(
    rule: str,
    results: Path,
    first_output: str,
    params: Mapping[str, Any],
    made: Iterable[str],
    raw: Iterable[str],
) -> Recipe:
    """`made` are the inputs that other jobs write, and `raw` those that none does."""
    inputs = [result_name(results, Path(file)) for file in made]
    checksums = {file: _raw_checksum(file) for file in raw}
    return Recipe(rule, results, Path(first_output), params, inputs, checksums)


def has_changed(recipe: Recipe, raw_only: bool = False) -> bool:
    """Whether the job's results are missing, or were made from another recipe."""
    record = read_record(_record_of(recipe))
    if not record:
        return True
    if raw_only:
        return _contents(record["raw"]) != _contents(recipe.raw)
    return bool(record["recipe"] != recipe.digest)


def write_recipe(recipe: Recipe, changed: bool) -> Path:
    """Write the recipe's file if it is missing, or if it has changed since the job last ran.

    A change is dated once, when it is first seen. So `--touch` can overrule it, and a cluster's
    node finds the file as the submitting process left it.
    """
    content = to_json_data(recipe) | {"digest": recipe.digest}
    # A folder each: Snakemake lists a folder once, and would miss a later target's recipes in it.
    file = FOLDER / f"{recipe.rule}-{_digest(content)}" / "recipe.json"
    last_run = _date(_record_of(recipe)) or _date(recipe.first_output)
    if not file.exists() or (changed and _date(file) <= last_run):
        # The time is in the content too: Snakemake overlooks a newer file with a known checksum.
        text = json.dumps(content | {"written": time.time()}, indent=1)
        file.parent.mkdir(parents=True, exist_ok=True)
        scratch = file.with_suffix(f".{os.urandom(6).hex()}")  # Runs may share this folder.
        scratch.write_text(text, encoding="utf-8")
        scratch.replace(file)
    return file


def _record_of(recipe: Recipe) -> Path:
    return record_path(recipe.results, result_name(recipe.results, recipe.first_output))


def _date(file: Path) -> int:
    """0 for a file that is not there."""
    try:
        return file.stat().st_mtime_ns
    except OSError:
        return 0


def _contents(raw: Mapping[str, str]) -> list[tuple[str, str]]:
    return sorted((Path(file).name, content) for file, content in raw.items())


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


@cache
def _raw_checksum(file: str) -> str:
    """Read anew on every run, since neither a date nor a size vouches for the content."""
    try:
        return checksum(Path(file))
    except OSError:
        return "unreadable"  # The job that reads it says why.
