"""Checking a results folder and its raw inputs against its manifest."""

from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from mfdiffusion.core.errors import InputError
from mfdiffusion.core.files import checksum
from mfdiffusion.provenance.manifest import FILE, Manifest, read_manifest, result_files


@dataclass(frozen=True)
class Verification:
    """`unvouched` are files that the manifest says nothing for, and that are no fault."""

    checked: int
    differences: list[str]
    unvouched: list[str]


def verify(folder: Path) -> Verification:
    manifest = _whole_manifest(folder)
    results, base = manifest["results"], _working_folder(folder, manifest)
    expected = [(base / name, value, "raw input") for name, value in manifest["inputs"].items()]
    expected += [(folder / name, value, "result") for name, value in results.items()]
    differences = [
        f"{path}: the {kind} {fault}."
        for path, value, kind in expected
        if (fault := _fault(path, value))
    ]
    earlier, unvouched = set(manifest.get("earlier_results", ())), []
    ours = {PurePosixPath(name).parts[0] for name in results if "/" in name}
    for name in (name for name in result_files(folder) if name not in results):
        if name not in earlier and PurePosixPath(name).parts[0] in ours:
            differences.append(f"{folder / name}: is among the results, but not in the manifest.")
        else:
            unvouched.append(name)
    return Verification(len(expected), differences, unvouched)


def _whole_manifest(folder: Path) -> Manifest:
    if not (folder / FILE).is_file():
        raise InputError(f"{folder}: has no {FILE}. Only a run that has finished writes one.")
    manifest = read_manifest(folder)
    if not all(isinstance(manifest.get(part), dict) for part in ("inputs", "results")):
        raise InputError(f"{folder / FILE}: is damaged, or is not a manifest of mfdiffusion.")
    if manifest["format_version"] != 1:
        raise InputError(f"{folder / FILE}: comes from a later release. Upgrade mfdiffusion.")
    return manifest


def _working_folder(folder: Path, manifest: Manifest) -> Path:
    """Inputs are named as the run named them. The first manifests do not say from where."""
    recorded = (
        [(folder / manifest["working_folder"]).resolve()] if "working_folder" in manifest else []
    )
    candidates = [*recorded, *folder.resolve().parents, Path.cwd()]
    relative = [name for name in manifest["inputs"] if not Path(name).is_absolute()]
    best = next((c for c in candidates if any((c / n).exists() for n in relative)), candidates[0])
    return Path() if best == Path.cwd() else best


def _fault(path: Path, expected: str) -> str:
    try:
        return "" if checksum(path) == expected else "has changed"
    except FileNotFoundError:
        return "is missing"
    except OSError as error:
        return f"cannot be read ({error.strerror})"
