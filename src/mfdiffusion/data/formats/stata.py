"""Reading Stata files with plain messages."""

import io
import struct
import warnings
from collections.abc import Iterable

import pandas as pd

from mfdiffusion.core.errors import InputError
from mfdiffusion.data.inventory import RawFile


def read_stata(file: RawFile, needed: Iterable[str] = ()) -> pd.DataFrame:
    """The table, with its codes."""
    frame, _ = read_labelled_stata(file)
    require_columns(frame, needed, file)
    return frame


def read_labelled_stata(file: RawFile) -> tuple[pd.DataFrame, dict[str, dict[int, str]]]:
    """The codes, and each column's value labels. pandas would refuse labels that repeat."""
    content = io.BytesIO(file.read())
    try:
        with (
            warnings.catch_warnings(action="ignore", category=UnicodeWarning),
            pd.read_stata(content, iterator=True, convert_categoricals=False) as reader,
        ):
            frame, sets = reader.read(), reader.value_labels()
            # pandas has no public way to tell which set of labels a column uses.
            return frame, {
                c: sets[s] for c, s in zip(frame, reader._lbllist, strict=True) if s in sets
            }
    except (ValueError, struct.error, EOFError, KeyError, IndexError, StopIteration) as error:
        raise InputError(f"{file}: not a Stata file, or cut short ({error}).") from None


def require_columns(frame: pd.DataFrame, needed: Iterable[str], file: RawFile) -> None:
    for column in needed:
        if column not in frame:
            raise InputError(f"{file}: the column {column} is missing.")
