"""The manifest of a run: what went in, and checksums of what came out."""

import json
import os
import platform
import re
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
# Hidden files, and what the file managers and office programs of Windows, macOS and Synology leave.
LITTER = re.compile(
    r"\..*|~\$.*|(eh)?thumbs(_vista)?\.db|desktop\.ini|icon\r|__MACOSX|@eaDir|.*:Zone\.Identifier",
    re.IGNORECASE,
)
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


def working_folder(folder: Path, manifest: Manifest, inputs: Iterable[str]) -> Path:
    """The folder from which the run that wrote these results named its inputs.

    The first manifests do not record it, and results may have been moved. So it is the first of
    these that holds any of the inputs: the recorded one, one above the results, or the present one.
    """
    candidates = [*folder.resolve().parents, Path.cwd()]
    if "working_folder" in manifest:
        candidates.insert(0, (folder / manifest["working_folder"]).resolve())
    relative = [name for name in inputs if not Path(name).is_absolute()]
    for candidate in candidates:
        if any((candidate / name).exists() for name in relative):
            return candidate
    return candidates[0]


def result_files(folder: Path) -> Iterator[str]:
    """The files under a folder, but for the manifest, the logs, and what other programs leave."""

    def results_among(names: list[str], at_top: bool) -> list[str]:
        kept = (name for name in names if not LITTER.fullmatch(name))
        return sorted(name for name in kept if not (at_top and name in NOT_RESULTS))

    for parent, folders, names in os.walk(folder):
        at_top = Path(parent) == folder
        folders[:] = results_among(folders, at_top)
        for name in results_among(names, at_top):
            yield Path(parent, name).relative_to(folder).as_posix()


def checksums(files: Iterable[Path]) -> dict[str, str]:
    return {str(file): checksum(file) for file in files}
