"""The folder that a command writes to, which may hold a user's files too.

Its manifest says which files are ours. Only those are ever replaced or removed, and only while
they are as we wrote them.
"""

import os
import shutil
import tempfile
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.core.files import checksum
from mfdiffusion.core.records import FOLDER as JOB_RECORDS
from mfdiffusion.provenance.manifest import FILE, read_manifest, result_files, write_manifest
from mfdiffusion.provenance.scratch import clear_scratch_folders, scratch_folder

WORKFLOW_MARKS = (
    JOB_RECORDS,
    "config_used.yaml",
    "simulations/*/*/*.parquet",
    "villages/*/edges.parquet",
    ".lock",
)
TABLE_ENDINGS, FIGURE_ENDINGS = ("csv", "md", "tex", "html"), ("png", "pdf")


def _tables(*names: str) -> list[str]:
    return [f"tables/{name}.{ending}" for name in names for ending in TABLE_ENDINGS]


def _figures(*names: str) -> list[str]:
    return [f"figures/{name}.{ending}" for name in names for ending in FIGURE_ENDINGS]


# What the first release wrote. It left no manifest.
UNRECORDED = (
    "estimates/main.csv",
    "surfaces/main.parquet",
    "seeding/households.csv",
    *_tables("logit", "main_estimates", "seeding_strategies"),
    *_figures("criterion_surface", "village_network", "seeding_take_up"),
    *_figures("bootstrap_q_n", "bootstrap_q_p", "bootstrap_lambda", "bootstrap_rho"),
)
# All that a fit or its advice may write.
OF_FITS = (
    *UNRECORDED,
    *_tables("checks", "prediction", "adoption_by_period"),
    *_figures("posterior", "chains", "layers", "adoption_curve", "seeding_network"),
    *(f"fit/{name}.parquet" for name in ("draws", "households", "links", "bootstrap", "chains")),
    "article.html",
)
OF_SIMULATIONS = (
    "simulation/households.csv",
    *_tables("simulated_adoption"),
    *_figures("simulated_adoption"),
)
OF_EXPERIMENTS = (
    *_tables("experiment", "experiment_balance", "experiment_exposure"),
    *_figures("experiment_take_up"),
    "article.html",
)
LOTTERY = "lottery.csv"
OF_PLANS = (LOTTERY, *_tables("power"), *_tables("asking"), *_figures("power_curves"))
# What a folder holds, by the key that its manifest has. One folder holds one kind.
KINDS = {
    "import": "imported tables",
    "fit": "the results of a fit",
    "simulation": "a simulation",
    "experiment": "the results of an experiment",
    "plan": "a plan",
}
# This file goes first and comes last, so that a folder which has it is complete.
ESTIMATES = "estimates/main.csv"


def require_room_for_fit(folder: Path, inputs: Iterable[str] = ()) -> None:
    """Refuse a folder in which a fit, read from these files, cannot safely be saved."""
    require_room(folder, "fit", OF_FITS, inputs)


def require_room_for_plan(folder: Path, inputs: Iterable[str] = ()) -> None:
    """A lottery may be the only record of who was told, so not even our own is replaced."""
    require_room(folder, "plan", OF_PLANS, inputs)
    if (folder / LOTTERY).exists():
        raise InputError(
            f"{folder}: holds a lottery, which is never replaced. Choose another folder."
        )


def require_room(folder: Path, kind: str, names: Sequence[str], inputs: Iterable[str] = ()) -> None:
    """Refuse a folder that holds another kind of result, or cannot safely take these files."""
    require_free(folder, names)
    marks = {"fit"} if _is_unrecorded(folder) else set(read_manifest(folder))
    if others := marks & (KINDS.keys() - {kind}):
        raise InputError(f"{folder}: holds {KINDS[min(others)]}. Choose another folder.")
    _require_inputs_stay(folder, inputs)


def require_free(folder: Path, names: Sequence[str]) -> None:
    """Refuse, before any work, a folder that the named files cannot safely be written to."""
    existing = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"{folder}: cannot be the folder for the results: {existing} is a file.")
    if any(any(folder.glob(mark)) for mark in WORKFLOW_MARKS):
        raise InputError(f"{folder}: holds the results of the workflow. Choose another folder.")
    subfolders = {(folder / name).parent for name in names}
    for place in {existing, *filter(os.path.lexists, subfolders)}:
        try:
            tempfile.TemporaryFile(dir=place).close()
        except OSError as error:
            raise InputError(f"{place}: cannot be written to ({error.strerror}).") from None
    ours = set(_own_files(folder))
    if read_manifest(folder):
        ours.add(FILE)
    for name in (*names, FILE):
        if os.path.lexists(folder / name) and name not in ours:
            raise InputError(
                f"{folder / name}: would be overwritten, but mfdiffusion did not write it, or it "
                "has been changed since. Move it, or choose another folder."
            )


@contextmanager
def replacing(
    folder: Path, run: Mapping[str, Any], inputs: Mapping[str, str], keep: Collection[str] = ()
) -> Iterator[Path]:
    """Give a scratch folder whose files then replace all our earlier ones, but those to `keep`.

    Until the block has succeeded, the earlier results stand untouched. `run` and the checksums of
    the `inputs` go into the manifest.
    """
    _require_inputs_stay(folder, inputs)
    folder.mkdir(parents=True, exist_ok=True)
    clear_scratch_folders(folder)
    with scratch_folder(folder) as scratch:
        earlier = _own_files(folder)
        for name in set(earlier) & set(keep):
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(folder / name, scratch / name)
        yield scratch
        written = {name: checksum(scratch / name) for name in result_files(scratch)}
        require_free(folder, list(written))
        edited = set(read_manifest(folder).get("results", ())) - {*earlier, *written}
        for path in sorted(folder / name for name in edited):
            if path.exists():
                warn(f"{path} is of an earlier run, and stays because it has been changed.")
        for name in sorted(earlier, key=lambda name: name != ESTIMATES):
            (folder / name).unlink()
            with suppress(OSError):  # Unless it is empty now, the subfolder stays.
                (folder / name).parent.rmdir()
        # First, so that files left by a crash here are still known as ours.
        write_manifest(folder, run, inputs, written)
        for name in sorted(written, key=lambda name: name == ESTIMATES):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(scratch / name, folder / name)


def _require_inputs_stay(folder: Path, inputs: Iterable[str]) -> None:
    """An earlier result may be an input now, such as advice that is scored as a list of seeds."""
    inside = [name for name in inputs if Path(name).resolve().is_relative_to(folder.resolve())]
    if not inside:
        return
    replaced = {(folder / name).resolve() for name in _own_files(folder)}
    for name in inside:
        if Path(name).resolve() in replaced:
            raise InputError(
                f"{name}: is an input, but writing to {folder} would replace it. Choose another "
                "folder."
            )


def _own_files(folder: Path) -> list[str]:
    """The files that an earlier run wrote here, and that nobody has changed since."""
    if manifest := read_manifest(folder):
        return [
            name
            for name, recorded in manifest["results"].items()
            if not (Path(name).is_absolute() or ".." in name)
            and (folder / name).is_file()
            and checksum(folder / name) == recorded
        ]
    if _is_unrecorded(folder):
        return [name for name in UNRECORDED if (folder / name).is_file()]
    return []


def _is_unrecorded(folder: Path) -> bool:
    """Whether the first release wrote a fit or advice here, told by the header of a file."""
    headers = {
        ESTIMATES: b"parameter,estimate,se,ci_low,ci_high,first_step,on_edge",
        "seeding/households.csv": b"village,strategy,rank,household,score",
    }
    return any(
        (folder / name).is_file() and (folder / name).read_bytes().startswith(text)
        for name, text in headers.items()
    )
