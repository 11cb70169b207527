"""Finding raw files under a folder, at any depth, unpacked or inside zips, which may be nested."""

import io
import os
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PurePosixPath

from mfdiffusion.core.errors import InputError

MAX_FILES = 200_000
MAX_FILE_BYTES = 500 * 2**20
# The most zips around a file. Inner ones are held in memory, so those of a folder share one limit.
MAX_ZIP_DEPTH = 3
MAX_INNER_ZIP_BYTES = 500 * 2**20
HIDDEN = (".", "__MACOSX")


@dataclass(frozen=True)
class RawFile:
    """A file on disk, or a `member` of that zip, or of the last of the `inner_zips` within it."""

    container: Path
    member: str | None = None
    inner_zips: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "/".join([str(self.container), *self.members])

    @property
    def members(self) -> tuple[str, ...]:
        """The way from the file on disk to this one."""
        return (*self.inner_zips, self.member) if self.member else ()

    def _archive(self) -> zipfile.ZipFile:
        """The zip of which this is a member."""
        if not self.inner_zips:
            return _open_zip(RawFile(self.container))
        return _open_zip(RawFile(self.container, self.inner_zips[-1], self.inner_zips[:-1]))

    def read(self) -> bytes:
        if self.member is None:
            if not self.container.is_file():
                raise InputError(f"{self}: no such file.")
            self._refuse_if_large(self.container.stat().st_size)
            return self.container.read_bytes()
        archive = self._archive()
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
        for count, file in enumerate(_with_zips_opened(_walk(folder))):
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
        folders[:] = sorted(name for name in folders if not name.startswith(HIDDEN))
        yield from (RawFile(Path(parent, name)) for name in sorted(names) if name[0] != ".")


def _with_zips_opened(files: Iterable[RawFile]) -> Iterator[RawFile]:
    """The files, with each zip replaced by what it holds."""
    inner_bytes = 0

    def contents(file: RawFile) -> Iterator[RawFile]:
        nonlocal inner_bytes
        if len(file.members) >= MAX_ZIP_DEPTH:
            raise InputError(
                f"{file}: is past the limit of {MAX_ZIP_DEPTH} nested zips. Unpack it."
            )
        for entry in _open_zip(file).infolist():
            member = RawFile(file.container, entry.filename, file.members)
            if _is_zip(entry.filename):
                inner_bytes += entry.file_size
                if inner_bytes > MAX_INNER_ZIP_BYTES:
                    raise InputError(
                        f"{member}: zips within zips are past the limit of "
                        f"{MAX_INNER_ZIP_BYTES >> 20} MB in all. Unpack {file.container.name}."
                    )
                yield from contents(member)
            elif not entry.filename.endswith("/"):
                yield member

    for file in files:
        yield from contents(file) if _is_zip(file.container.name) else [file]


def _is_zip(name: str) -> bool:
    """macOS adds a hidden ._data.zip, which is none, to a zip that holds data.zip."""
    parts = PurePosixPath(name.replace("\\", "/")).parts
    return name.lower().endswith(".zip") and not any(part.startswith(HIDDEN) for part in parts)


def _open_zip(file: RawFile) -> zipfile.ZipFile:
    status = file.container.stat()
    return _cached_zip(file, status.st_size, status.st_mtime_ns)


@lru_cache(maxsize=8)
def _cached_zip(file: RawFile, size: int, modified: int) -> zipfile.ZipFile:
    """Size and time are part of the cache's key, so that a changed zip is opened anew."""
    try:
        return zipfile.ZipFile(io.BytesIO(file.read()) if file.member else file.container)
    except zipfile.BadZipFile:
        raise InputError(f"{file}: the zip is cut short or damaged. Get it again.") from None
