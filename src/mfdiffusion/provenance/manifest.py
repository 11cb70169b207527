"""The manifest of a run: what went in, and checksums of what came out."""

import json
import os
import platform
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from mfdiffusion.core.files import checksum, write_text
from mfdiffusion.core.layout import installed_version

FILE = "manifest.json"
PACKAGES = (
    "mfdiffusion", "llvmlite", "matplotlib", "networkx", "numba", "numpy", "pandas", "pyarrow",
    "pydantic", "scipy", "snakemake", "statsmodels",
)  # fmt: skip
# Logs and timings differ between equal runs.
NOT_RESULTS = (FILE, "logs", "benchmarks")
Manifest = dict[str, Any]


def write_manifest(
    folder: Path, run: Mapping[str, Any], inputs: Mapping[str, str], results: Mapping[str, str]
) -> None:
    """`inputs` and `results` are checksums, as of when each file was read or written."""
    manifest = {
        "format_version": 1,
        **run,
        "python": platform.python_version(),
        "packages": {name: installed_version(name) for name in PACKAGES},
        "working_folder": os.path.relpath(Path.cwd(), folder.resolve()),
        "inputs": dict(sorted(inputs.items())),
        "results": dict(sorted(results.items())),
    }
    write_text(folder / FILE, json.dumps(manifest, indent=1) + "\n")


def read_manifest(folder: Path) -> Manifest:
    """Empty if there is none, or if the file of that name is not one of ours."""
    try:
        manifest = json.loads((folder / FILE).read_bytes())
    except (OSError, ValueError):
        return {}
    keys = {"format_version", "packages", "inputs", "results"}
    return manifest if isinstance(manifest, dict) and keys <= set(manifest) else {}


def recorded_targets(results: Path, config: Any) -> list[str]:
    """The targets that earlier runs built in this folder with the same settings."""
    manifest = read_manifest(results)
    same = manifest.get("config") == config.model_dump(mode="json", by_alias=True)
    return list(manifest.get("targets", ())) if same else []


def result_files(folder: Path) -> Iterator[str]:
    for parent, folders, names in os.walk(folder):
        skipped = NOT_RESULTS if Path(parent) == folder else ()
        folders[:] = sorted(name for name in folders if name[0] != "." and name not in skipped)
        for name in sorted(name for name in names if name[0] != "." and name not in skipped):
            yield Path(parent, name).relative_to(folder).as_posix()


def checksums(files: Iterable[Path]) -> dict[str, str]:
    return {str(file): checksum(file) for file in files}
