"""The folder that `estimate`, `seed` or `import` writes to, which may hold a user's files too.

Its manifest says which files are ours. Only those are ever replaced or removed, and only while
they are as we wrote them.
"""

import os
import shutil
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.core.files import checksum
from mfdiffusion.core.records import FOLDER as JOB_RECORDS
from mfdiffusion.provenance.manifest import FILE, read_manifest, result_files, write_manifest

WORKFLOW_MARKS = (
    JOB_RECORDS,
    "config_used.yaml",
    "simulations/*/*/*.parquet",
    "villages/*/edges.parquet",
    ".lock",
)
TABLE_ENDINGS, FIGURE_ENDINGS = ("csv", "md", "tex", "html"), ("png", "pdf")


def _exhibits(tables: str, figures: str) -> list[str]:
    return [
        *(f"tables/{name}.{ending}" for name in tables.split() for ending in TABLE_ENDINGS),
        *(f"figures/{name}.{ending}" for name in figures.split() for ending in FIGURE_ENDINGS),
    ]


# What the first release wrote. It left no manifest.
UNRECORDED = (
    "estimates/main.csv",
    "surfaces/main.parquet",
    "seeding/households.csv",
    *_exhibits(
        "logit main_estimates seeding_strategies",
        (
            "criterion_surface village_network seeding_take_up bootstrap_q_n bootstrap_q_p "
            "bootstrap_lambda bootstrap_rho"
        ),
    ),
)
OF_FITS = (
    *UNRECORDED,
    *_exhibits(
        "checks prediction adoption_by_period", "posterior chains adoption_curve seeding_network"
    ),
    *(f"fit/{name}.parquet" for name in ("draws", "households", "links", "bootstrap", "chains")),
    "article.html",
)
LAST = "estimates/main.csv"


def require_free(folder: Path, names: tuple[str, ...] = OF_FITS) -> None:
    """Refuse, before any work, a folder that the named files cannot safely be written to."""
    existing = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not existing.is_dir():
        raise InputError(f"{folder}: cannot be the folder for the results: {existing} is a file.")
    if any(any(folder.glob(mark)) for mark in WORKFLOW_MARKS):
        raise InputError(f"{folder}: holds the results of the workflow. Choose another folder.")
    parents = {(folder / name).parent for name in names}
    for place in {existing, *filter(os.path.lexists, parents)}:
        try:
            tempfile.TemporaryFile(dir=place).close()
        except OSError as error:
            raise InputError(f"{place}: cannot be written to ({error.strerror}).") from None
    ours = {*_own_files(folder), *([FILE] if read_manifest(folder) else [])}
    for name in (
        name for name in (*names, FILE) if os.path.lexists(folder / name) and name not in ours
    ):
        raise InputError(
            f"{folder / name}: would be overwritten, but mfdiffusion did not write it, or it has "
            "been changed since. Move it, or choose another folder."
        )


@contextmanager
def replacing(
    folder: Path, run: Mapping[str, Any], inputs: Mapping[str, str], keep: tuple[str, ...] = ()
) -> Iterator[Path]:
    """Give a scratch folder whose files then replace all our earlier ones, but those to `keep`.

    Until the block has succeeded, the earlier results stand untouched.
    """
    folder.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(prefix=".partial-", dir=folder))
    try:
        earlier = _own_files(folder)
        for name in (name for name in earlier if any(fnmatchcase(name, each) for each in keep)):
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(folder / name, scratch / name)
        yield scratch
        written = {name: checksum(scratch / name) for name in result_files(scratch)}
        require_free(folder, tuple(written))
        for name in sorted(set(read_manifest(folder).get("results", ())) - {*earlier, *written}):
            if (folder / name).exists():
                warn(
                    f"{folder / name} is of an earlier run, and stays because it has been changed."
                )
        for name in sorted(earlier, key=lambda name: name != LAST):
            (folder / name).unlink()
            with suppress(OSError):
                (folder / name).parent.rmdir()
        # First, so that files left by a crash here are still known as ours.
        write_manifest(folder, run, inputs, written)
        for name in sorted(written, key=lambda name: name == LAST):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.move(scratch / name, folder / name)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)


def _own_files(folder: Path) -> list[str]:
    if manifest := read_manifest(folder):
        listed = (
            name
            for name in manifest["results"]
            if not Path(name).is_absolute() and ".." not in name
        )
        return [
            name
            for name in listed
            if (folder / name).is_file() and checksum(folder / name) == manifest["results"][name]
        ]
    return (
        [name for name in UNRECORDED if (folder / name).is_file()] if _is_unrecorded(folder) else []
    )


def _is_unrecorded(folder: Path) -> bool:
    """A fit or seeding advice of the first release, by the header of a file that it wrote."""
    headers = {
        LAST: b"parameter,estimate,se,ci_low,ci_high,first_step,on_edge",
        "seeding/households.csv": b"village,strategy,rank,household,score",
    }
    return any(
        (folder / name).is_file() and (folder / name).read_bytes().startswith(text)
        for name, text in headers.items()
    )
