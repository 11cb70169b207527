"""Raw files as bytes, the same on every run."""

import datetime
import io
import zipfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from mfdiffusion.core.files import atomic

FIXED_TIME = datetime.datetime(2000, 1, 1)


def write_zip(path: Path, members: Mapping[str, bytes]) -> None:
    """Write the named contents as a zip file, with a fixed date on each."""
    with atomic(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, content in members.items():
            entry = zipfile.ZipInfo(name, FIXED_TIME.timetuple()[:6])
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)


def delimited(rows: Iterable[Iterable[Any]], separator: str = ",", line_end: str = "\n") -> bytes:
    """The rows as the bytes of a text file, without quoting."""
    return "".join(separator.join(map(str, row)) + line_end for row in rows).encode()


def stata(frame: pd.DataFrame) -> bytes:
    """The frame as the bytes of a Stata file."""
    buffer = io.BytesIO()
    frame.to_stata(buffer, write_index=False, time_stamp=FIXED_TIME, data_label="SYNTHETIC")
    return buffer.getvalue()
