"""The files that a fit or its advice was read from, wherever the user works later."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, Self


class InputFile(NamedTuple):
    """`name` is as the user gave it, and may be relative to `folder`, which is absolute."""

    folder: Path
    name: str
    checksum: str


@dataclass(frozen=True)
class InputFiles:
    files: tuple[InputFile, ...] = ()

    @classmethod
    def read_in(cls, folder: Path, checksums: Mapping[str, str]) -> Self:
        """From checksums by name, for names that were given in that working folder."""
        return cls(tuple(InputFile(folder.resolve(), *each) for each in checksums.items()))

    @classmethod
    def read_here(cls, checksums: Mapping[str, str]) -> Self:
        return cls.read_in(Path.cwd(), checksums)

    def __or__(self, other: "InputFiles") -> "InputFiles":
        return InputFiles(self.files + other.files)

    def checksums(self) -> dict[str, str]:
        """By name, as seen from the working folder of now.

        A relative name stays relative, so that a study's folder can be moved as a whole.
        """
        here, found = Path.cwd(), {}
        for folder, name, checksum in self.files:
            if folder != here and not os.path.isabs(name):
                name = os.path.relpath((folder / name).resolve(), here)
            found[name] = checksum
        return found
