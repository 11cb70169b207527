"""pandas data frames, and parquet files and folders."""

from typing import TYPE_CHECKING
from urllib.parse import unquote

import pyarrow as pa

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import column_key, from_series
from mfdiffusion.importing.formats.grid import Grid, Wanted, numbered_header, require_size
from mfdiffusion.importing.inventory import RawFile

if TYPE_CHECKING:
    import pandas as pd

HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"


def frame_grid(frame: "pd.DataFrame", name: str, wanted: Wanted) -> Grid:
    """A frame's index counts as a column if it is a needed one, or names a matrix's rows."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{name}: must be a pandas DataFrame, not {type(frame).__name__}.")
    require_size(name, *frame.shape)
    lacking = set(wanted.needed) - set(map(column_key, frame.columns))
    is_matrix = len(frame) == frame.shape[1] and (
        set(map(column_key, frame.index)) == set(map(column_key, frame.columns))
    )
    if wanted.has_header and (is_matrix or lacking & set(map(column_key, frame.index.names))):
        frame = frame.reset_index(allow_duplicates=True)
    header = list(frame.columns) if wanted.has_header else numbered_header(frame.shape[1])
    columns = [from_series(values) for _, values in frame.items()]
    return Grid(name, header, columns, range(1, len(frame) + 1))


def read_parquet_tables(file: RawFile, wanted: Wanted) -> list[Grid]:
    """One file, or a folder of them whose subfolders may be named like village=7."""
    import pandas as pd

    if file.member or not file.container.is_dir():
        return [frame_grid(_parquet_frame(file), str(file), wanted)]
    frames, rows = [], 0
    for path in sorted(path for path in file.container.rglob("[!._]*") if path.is_file()):
        folders = path.relative_to(file.container).parts[:-1]
        if any(name.startswith((".", "_")) for name in folders):
            continue
        # Arrow's own reader of such folders would take village=007 for 7.
        keys = (map(unquote, name.split("=", 1)) for name in folders if "=" in name)
        values = {key: "" if value == HIVE_NULL else value for key, value in keys}
        frame = _parquet_frame(RawFile(path)).assign(**values)
        frames.append(frame)
        rows += len(frame)
        require_size(file, rows, frame.shape[1])
        if set(frame) != set(frames[0]):
            raise InputError(f"{path}: has other columns than the folder's first file.")
    return [frame_grid(pd.concat(frames), str(file), wanted)] if frames else []


def _parquet_frame(file: RawFile) -> "pd.DataFrame":
    import pyarrow.parquet as pq

    content = pa.BufferReader(file.read())
    try:
        reader = pq.ParquetFile(content, pre_buffer=False)
        require_size(file, reader.metadata.num_rows, reader.metadata.num_columns)
        # As floats, long whole numbers beside a gap would lose their last digits.
        return reader.read(use_threads=False).to_pandas(
            use_threads=False, integer_object_nulls=True
        )
    except (pa.ArrowException, OSError):
        raise InputError(f"{file}: not a parquet file, or cut short.") from None
