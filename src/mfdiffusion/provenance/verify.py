"""Checking a results folder and its raw inputs against its manifest."""

from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from mfdiffusion.core.errors import InputError
from mfdiffusion.core.files import checksum
from mfdiffusion.provenance.manifest import (
    FILE,
    Manifest,
    read_manifest,
    result_files,
    working_folder,
)
from mfdiffusion.provenance.scratch import describe_leftover, leftovers


@dataclass(frozen=True)
class Verification:
    """`unvouched` are files that the manifest says nothing for, and that are no fault."""

    checked: int
    differences: list[str]
    unvouched: list[str]


def verify(folder: Path) -> Verification:
    """Compare every input and result with its checksum, and look for files among the results."""
    manifest = _whole_manifest(folder)
    inputs, results = manifest["inputs"], manifest["results"]
    base = working_folder(folder, manifest, inputs)
    if base == Path.cwd():
        base = Path()  # For short names in the messages.
    expected = [(base / name, value, "raw input") for name, value in inputs.items()]
    expected += [(folder / name, value, "result") for name, value in results.items()]
    differences = []
    for path, value, kind in expected:
        if fault := _fault(path, value):
            differences.append(f"{path}: the {kind} {fault}.")

    of_earlier_runs, unvouched = set(manifest.get("earlier_results", ())), []
    our_subfolders = {PurePosixPath(name).parts[0] for name in results if "/" in name}
    for name in result_files(folder):
        if name in results:
            continue
        if name not in of_earlier_runs and PurePosixPath(name).parts[0] in our_subfolders:
            differences.append(f"{folder / name}: is among the results, but not in the manifest.")
        else:
            unvouched.append(name)
    differences += map(describe_leftover, leftovers(folder))
    return Verification(len(expected), differences, unvouched)


def _whole_manifest(folder: Path) -> Manifest:
    if not (folder / FILE).is_file():
        fault = f"{folder}: has no {FILE}. Only a run that has finished writes one."
        raise InputError("\n".join([fault, *map(describe_leftover, leftovers(folder))]))
    manifest = read_manifest(folder)
    if not all(isinstance(manifest.get(part), dict) for part in ("inputs", "results")):
        raise InputError(f"{folder / FILE}: is damaged, or is not a manifest of mfdiffusion.")
    if manifest["format_version"] != 1:
        raise InputError(f"{folder / FILE}: comes from a later release. Upgrade mfdiffusion.")
    return manifest


def _fault(path: Path, expected: str) -> str:
    """What is wrong with the file, or nothing."""
    try:
        return "" if checksum(path) == expected else "has changed"
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read ({error.strerror})"
