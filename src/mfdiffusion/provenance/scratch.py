"""Hidden scratch folders and files. A killed run leaves them, with households' rows inside."""

import fcntl
import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from mfdiffusion.core.errors import warn
from mfdiffusion.core.files import PARTIAL

PREFIX = f"{PARTIAL}-"
# A run holds a lock on this file in its scratch folder. The lock ends with the process.
IN_USE = ".in-use"


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    """A new hidden folder, which no other run clears before the block ends."""
    while True:
        scratch = Path(tempfile.mkdtemp(prefix=PREFIX, dir=parent))
        try:
            lock = (scratch / IN_USE).open("ab")
        except FileNotFoundError:  # Another run cleared it before it was locked.
            continue
        with lock:
            with suppress(OSError):  # Where there are no locks, nothing is cleared either.
                fcntl.flock(lock, fcntl.LOCK_EX)
            if not (scratch / IN_USE).exists():
                continue
            try:
                yield scratch
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
        shutil.rmtree(scratch, ignore_errors=True)  # NFS keeps a folder while a file in it is open.
        return


def leftovers(folder: Path) -> Iterator[Path]:
    """The scratch folders and files at any depth, whether or not their run is still going."""
    for parent, folders, names in os.walk(folder):
        yield from (Path(parent, name) for name in sorted(folders) if name.startswith(PREFIX))
        hidden = (name for name in sorted(names) if name.startswith("."))
        yield from (Path(parent, name) for name in hidden if name.endswith(PARTIAL))
        folders[:] = sorted(name for name in folders if not name.startswith("."))


def clear_scratch_folders(folder: Path) -> None:
    """Remove those that killed runs left in this folder. A live run's stays."""
    for scratch in sorted(folder.glob(f"{PREFIX}*")):
        if scratch.is_symlink() or not scratch.is_dir():
            continue
        try:
            with (scratch / IN_USE).open("ab") as lock:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                shutil.rmtree(scratch, ignore_errors=True)
            shutil.rmtree(scratch)  # What NFS kept, or else the cause of the failure.
        except (BlockingIOError, FileNotFoundError):  # It is in use, or gone.
            continue
        except OSError as error:
            warn(f"{describe_leftover(scratch)} It could not be cleared ({error.strerror}).")


def clear_workflow_scratch(results: Path) -> None:
    """Remove what killed jobs left. Only for the run that holds the lock on these results."""
    clear_scratch_folders(results)
    for path in leftovers(results):
        between = path.relative_to(results).parents[:-1]
        of_another_run = any((results / folder / ".lock").exists() for folder in between)
        if path.is_file() and not of_another_run:
            path.unlink(missing_ok=True)


def describe_leftover(path: Path) -> str:
    return (
        f"{path}: is hidden scratch of an unfinished run, and may hold households' rows. Unless "
        "that run is still going, delete it before you share the folder."
    )
