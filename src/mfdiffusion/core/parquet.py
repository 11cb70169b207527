"""Versioned parquet files, as columns of arrays: pandas is slow to import, so optional."""

import json
from collections.abc import Iterable, Mapping
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.files import atomic

if TYPE_CHECKING:
    import pandas as pd

# The newest layout. A file carries the oldest version whose readers understand it.
FORMAT_VERSION = 2
VERSION_KEY = b"mfdiffusion.format_version"
DETAILS_KEY = b"mfdiffusion.details"


class Stored(NamedTuple):
    """A file's columns, and the details that were written beside them as JSON."""

    columns: dict[str, Array]
    details: dict[str, Any]


def write_parquet(path: Path, columns: Mapping[str, Any], **details: Any) -> None:
    """Write the columns, with the details and the format's version in the file's metadata."""
    write_parquet_parts(path, [columns], details)


def write_parquet_parts(
    path: Path, parts: Iterable[Mapping[str, Any]], details: Mapping[str, Any], version: int = 1
) -> None:
    """Write one part after another, so that a long table is never whole in memory."""
    metadata = {VERSION_KEY: str(version), DETAILS_KEY: json.dumps(details)}
    tables = (
        pa.table({name: _to_arrow(column) for name, column in part.items()}, metadata=metadata)
        for part in parts
    )
    first = next(tables)
    with (
        atomic(path) as scratch,
        pa.OSFile(str(scratch), "wb") as file,
        pq.ParquetWriter(file, first.schema, write_page_checksum=True) as writer,
    ):
        for table in chain([first], tables):
            writer.write_table(table)


def _to_arrow(column: Any) -> Any:
    """Numbers are handed over as memory: pyarrow's own way imports numpy.ma, in every job."""
    if type(column) is not np.ndarray or column.ndim != 1:
        return column
    if column.dtype == object and not len(column):  # Arrow could not tell that it is text.
        return pa.array([], pa.string())
    if column.dtype == bool:
        bits = np.packbits(column, bitorder="little")
        return pa.Array.from_buffers(pa.bool_(), len(column), [None, pa.py_buffer(bits)])
    if column.dtype.kind in "iuf" and column.dtype.isnative:
        kind, memory = pa.from_numpy_dtype(column.dtype), np.ascontiguousarray(column)
        return pa.Array.from_buffers(kind, len(column), [None, pa.py_buffer(memory)])
    return column


def read_parquet(path: Path, only: list[str] | None = None) -> Stored:
    """Read all columns or `only` some. A damaged, foreign or newer file is an InputError."""
    try:
        # Arrow's own file and no prefetch: its threads can abort the process at exit if they
        # still hold a Python object.
        with pa.OSFile(str(path)) as file:
            reader = pq.ParquetFile(file, pre_buffer=False, page_checksum_verification=True)
            table = reader.read(only, use_threads=False)
    except FileNotFoundError:
        raise InputError(f"{path}: no such file.") from None
    except (pa.ArrowException, OSError) as error:
        raise InputError(
            f"{path}: the parquet file is cut short or damaged ({error}). Delete it and run again."
        ) from None
    metadata = table.schema.metadata or {}
    if VERSION_KEY not in metadata:
        raise InputError(f"{path}: has no format version, so mfdiffusion did not write it.")
    version = int(metadata[VERSION_KEY])
    if version > FORMAT_VERSION:
        raise InputError(
            f"{path}: has format version {version}, and this release reads up to "
            f"{FORMAT_VERSION}. Upgrade mfdiffusion."
        )
    columns = {name: table[name].to_numpy().copy() for name in table.column_names}
    return Stored(columns, json.loads(metadata[DETAILS_KEY]))


def write_frame(path: Path, frame: "pd.DataFrame") -> None:
    write_parquet(path, {name: frame[name].to_numpy() for name in frame})


def read_frame(path: Path) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(read_parquet(path).columns)
