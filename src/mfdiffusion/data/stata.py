"""Reading Stata files with plain messages."""

import io
import struct
import warnings
from collections.abc import Iterable

import pandas as pd

from mfdiffusion.core.errors import InputError
from mfdiffusion.data.inventory import RawFile


def read_stata(file: RawFile, needed: Iterable[str] = (), labels: bool = False) -> pd.DataFrame:
    """The table, with codes or with their value labels."""
    content = io.BytesIO(file.read())
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", UnicodeWarning)
            frame = pd.read_stata(content, convert_categoricals=labels)
    except (ValueError, struct.error, EOFError, KeyError, IndexError, StopIteration) as error:
        raise InputError(f"{file}: not a Stata file, or cut short ({error}).") from None
    require_columns(frame, needed, file)
    return frame


def require_columns(frame: pd.DataFrame, needed: Iterable[str], file: RawFile) -> None:
    for column in needed:
        if column not in frame:
            raise InputError(f"{file}: the column {column} is missing.")
