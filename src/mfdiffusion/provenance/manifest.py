"""The manifest of a run: what went in, and checksums of what came out."""

import hashlib
import json
import platform
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path
from typing import Any

FILE = "manifest.json"
PACKAGES = (
    "mfdiffusion", "llvmlite", "matplotlib", "networkx", "numba", "numpy", "pandas", "pyarrow",
    "pydantic", "scipy", "snakemake", "statsmodels",
)  # fmt: skip
# Logs and timings differ between equal runs.
NOT_RESULTS = (FILE, "logs", "benchmarks")


def make_manifest(
    results: Path,
    run: Mapping[str, Any],
    inputs: Iterable[Path],
    fingerprints: Mapping[str, Any],
) -> dict[str, Any]:
    files = {path.relative_to(results): path for path in sorted(results.rglob("[!.]*"))}
    return {
        "format_version": 1,
        **run,
        "python": platform.python_version(),
        "packages": {name: _version(name) for name in PACKAGES},
        "inputs": {str(path): checksum(path) for path in inputs},
        "parsed_villages": fingerprints,
        "results": {
            name.as_posix(): checksum(path)
            for name, path in files.items()
            if path.is_file() and name.parts[0] not in NOT_RESULTS
        },
    }


def recorded_targets(results: Path, config: Mapping[str, Any]) -> list[str]:
    """The targets that earlier runs built in this folder with the same settings."""
    try:
        manifest = json.loads((results / FILE).read_bytes())
    except (OSError, ValueError):
        return []
    return list(manifest["targets"]) if manifest["config"] == config else []


def checksum(path: Path) -> str:
    with path.open("rb") as file:
        return "sha256:" + hashlib.file_digest(file, "sha256").hexdigest()


def _version(package: str) -> str:
    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return "not installed"
