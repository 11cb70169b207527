"""The studies' own Stata files, as data frames of their codes."""

import io
import struct
import warnings
from collections.abc import Iterable

import pandas as pd

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.inventory import RawFile


def read_stata(file: RawFile, needed: Iterable[str] = ()) -> pd.DataFrame:
    """The table without its value labels. It must have the `needed` columns."""
    content = io.BytesIO(file.read())
    try:
        with warnings.catch_warnings(action="ignore", category=UnicodeWarning):
            frame = pd.read_stata(content, convert_categoricals=False)
    except (ValueError, struct.error, EOFError, KeyError, IndexError, StopIteration):
        raise InputError(f"{file}: not a Stata file, or cut short.") from None
    require_columns(frame, needed, file)
    return frame


def require_columns(frame: pd.DataFrame, needed: Iterable[str], file: RawFile) -> None:
    for column in needed:
        if column not in frame:
            raise InputError(f"{file}: the column {column} is missing.")
