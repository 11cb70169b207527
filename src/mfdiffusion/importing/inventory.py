"""Finding raw files under a folder, at any depth, unpacked or inside zips."""

import os
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from mfdiffusion.core.errors import InputError

MAX_FILES = 200_000
MAX_FILE_BYTES = 500 * 2**20


@dataclass(frozen=True)
class RawFile:
    container: Path
    member: str | None = None

    def __str__(self) -> str:
        return f"{self.container}/{self.member}" if self.member else str(self.container)

    def read(self) -> bytes:
        if self.member is None:
            if not self.container.is_file():
                raise InputError(f"{self}: no such file.")
            self._refuse_if_large(self.container.stat().st_size)
            return self.container.read_bytes()
        archive = _open_zip(self.container)
        self._refuse_if_large(archive.getinfo(self.member).file_size)
        try:
            return archive.read(self.member)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise InputError(f"{self}: cannot be unpacked ({error}). Get the zip again.") from None

    def _refuse_if_large(self, size: int) -> None:
        if size > MAX_FILE_BYTES:
            raise InputError(f"{self}: larger than the limit of {MAX_FILE_BYTES >> 20} MB a file.")


class Inventory:
    """The files under a folder, looked up by the end of their path in any letter case."""

    def __init__(self, folder: Path) -> None:
        if not folder.is_dir():
            raise InputError(f"data_dir {folder}: no such folder.")
        self.folder = folder
        self._by_name: dict[str, list[RawFile]] = defaultdict(list)
        for count, file in enumerate(_walk(folder)):
            if count == MAX_FILES:
                raise InputError(f"data_dir {folder}: holds more than {MAX_FILES:,} files.")
            self._by_name[_comparable(file).rpartition("/")[2]].append(file)

    def copies(self, name: str) -> list[RawFile]:
        ending = "/" + name.lower()
        candidates = self._by_name.get(ending.rpartition("/")[2], [])
        return [file for file in candidates if _comparable(file).endswith(ending)]

    def has(self, name: str) -> bool:
        return bool(self.copies(name))

    def require(self, names: Iterable[str]) -> None:
        missing = [name for name in names if not self.has(name)]
        if missing:
            others = f" (and {len(missing) - 1} more files)" if len(missing) > 1 else ""
            raise InputError(f"data_dir {self.folder}: {missing[0]} is missing{others}.")

    def get(self, name: str) -> RawFile:
        """The file of that name. Several copies are fine as long as they are equal."""
        self.require([name])
        first, *others = self.copies(name)
        for other in others:
            if other.read() != first.read():
                raise InputError(f"{first} and {other} differ. Keep only one in data_dir.")
        return first

    def containers(self, names: Iterable[str]) -> list[Path]:
        """The files on disk that hold any of these names."""
        return sorted({file.container for name in names for file in self.copies(name)})


def _comparable(file: RawFile) -> str:
    return "/" + str(file).replace("\\", "/").lower()


def _walk(folder: Path) -> Iterator[RawFile]:
    seen: set[str] = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        real = os.path.realpath(parent)
        if real in seen:
            folders.clear()
            continue
        seen.add(real)
        folders[:] = sorted(name for name in folders if not name.startswith((".", "__MACOSX")))
        for name in sorted(name for name in names if not name.startswith(".")):
            path = Path(parent, name)
            if name.lower().endswith(".zip"):
                members = _open_zip(path).namelist()
                yield from (RawFile(path, m) for m in members if not m.endswith("/"))
            else:
                yield RawFile(path)


def _open_zip(path: Path) -> zipfile.ZipFile:
    status = path.stat()
    return _cached_zip(path, status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=8)
def _cached_zip(path: Path, size: int, modified: int) -> zipfile.ZipFile:
    """Size and time are part of the cache's key, so that a changed zip is opened anew."""
    try:
        return zipfile.ZipFile(path)
    except zipfile.BadZipFile:
        raise InputError(f"{path}: the zip is cut short or damaged. Get it again.") from None
