"""Tables that store their values with types: data frames, Stata, parquet, Excel and R."""

import io
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from mfdiffusion.core.errors import InputError
from mfdiffusion.data.formats.column import column_key, from_series, from_values
from mfdiffusion.data.formats.grid import Grid, count_matches, find_header, require_size
from mfdiffusion.data.formats.stata import read_labelled_stata
from mfdiffusion.data.inventory import RawFile

Labels = Mapping[Any, str]
HIVE_NULL = "__HIVE_DEFAULT_PARTITION__"


class _Labelled(NamedTuple):
    values: Any
    labels: Any


def frame_grid(
    frame: pd.DataFrame,
    name: str,
    needed: Sequence[str],
    labels: Mapping[str, Labels] | None = None,
) -> Grid:
    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"{name}: must be a pandas DataFrame, not {type(frame).__name__}.")
    require_size(name, *frame.shape)
    if set(map(column_key, frame.index.names)) & set(needed) - set(map(column_key, frame.columns)):
        frame = frame.reset_index(allow_duplicates=True)
    columns = [from_series(values, (labels or {}).get(key)) for key, values in frame.items()]
    return Grid(name, list(frame.columns), columns, range(1, len(frame) + 1))


def read_typed(file: RawFile, ending: str, needed: Sequence[str]) -> Grid:
    """Of a file's sheets or data frames, the one that has the needed columns."""
    grids = list(READERS[ending](file, needed))
    if not grids:
        raise InputError(f"{file}: holds no table.")
    fitting = [
        grid.file for grid in grids if count_matches(grid.header, needed) == len(set(needed))
    ]
    if len(fitting) > 1:
        raise InputError(f"{fitting[0]} and {fitting[1]} both have the needed columns. Keep one.")
    return max(grids, key=lambda grid: count_matches(grid.header, needed))


def _stata(file: RawFile, needed: Sequence[str]) -> Iterator[Grid]:
    frame, labels = read_labelled_stata(file)
    yield frame_grid(frame, str(file), needed, labels)


def _parquet(file: RawFile, needed: Sequence[str]) -> Iterator[Grid]:
    if file.member or not file.container.is_dir():
        yield frame_grid(_parquet_frame(file), str(file), needed)
        return
    frames, rows = [], 0
    for path in sorted(path for path in file.container.rglob("[!._]*") if path.is_file()):
        folders = path.relative_to(file.container).parts[:-1]
        if any(name.startswith((".", "_")) for name in folders):
            continue
        # Arrow's own reader of such folders would take village=007 for 7.
        keys = (map(unquote, name.split("=", 1)) for name in folders if "=" in name)
        values = {key: "" if value == HIVE_NULL else value for key, value in keys}
        frames.append(_parquet_frame(RawFile(path)).assign(**values))
        require_size(file, rows := rows + len(frames[-1]), frames[-1].shape[1])
        if set(frames[-1]) != set(frames[0]):
            raise InputError(f"{path}: has other columns than the folder's first file.")
    if frames:
        yield frame_grid(pd.concat(frames), str(file), needed)


def _parquet_frame(file: RawFile) -> pd.DataFrame:
    content = pa.BufferReader(file.read())
    try:
        reader = pq.ParquetFile(content, pre_buffer=False)
        require_size(file, reader.metadata.num_rows, reader.metadata.num_columns)
        return reader.read(use_threads=False).to_pandas(use_threads=False)
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"{file}: not a parquet file, or cut short ({error}).") from None


def _excel(file: RawFile, needed: Sequence[str]) -> Iterator[Grid]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(file.read()))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            require_size(file, sheet.total_height, sheet.total_width)
            if rows := sheet.to_python(skip_empty_area=False):
                start = find_header(rows, needed)
                columns = [from_values(cells[1:]) for cells in zip(*rows[start:], strict=True)]
                place = f"{file}, sheet {name}" if len(book.sheet_names) > 1 else str(file)
                yield Grid(
                    place, list(map(str, rows[start])), columns, range(start + 2, len(rows) + 1)
                )
    except CalamineError as error:
        raise InputError(f"{file}: not a workbook, or cut short or locked ({error}).") from None


def _r(file: RawFile, needed: Sequence[str]) -> Iterator[Grid]:
    import rdata

    def data_frame(columns: Mapping[str, Any], attributes: Mapping[str, Any]) -> Any:
        labels = {k: v.labels for k, v in columns.items() if isinstance(v, _Labelled)}
        plain = {k: v.values if k in labels else v for k, v in columns.items()}
        return _Labelled(
            rdata.conversion.DEFAULT_CLASS_MAP["data.frame"](plain, attributes), labels
        )

    def with_labels(values: Any, attributes: Mapping[str, Any]) -> Any:
        codes: Any = attributes.get("labels")
        if not hasattr(codes, "coords") or codes.dtype.kind not in "iuf":
            return values
        return _Labelled(values, dict(zip(codes.values, codes[codes.dims[0]].values, strict=True)))

    classes = dict(rdata.conversion.DEFAULT_CLASS_MAP) | {
        "data.frame": data_frame,
        "haven_labelled": with_labels,
        "Date": lambda days, _: pd.to_datetime(np.ma.filled(days * 1.0, np.nan), unit="D"),
        "POSIXct": lambda seconds, _: pd.to_datetime(np.ma.filled(seconds * 1.0, np.nan), unit="s"),
    }
    content, single = file.read(), str(file).lower().endswith(".rds")
    try:
        with warnings.catch_warnings(action="ignore"):  # Of classes that it reads as plain values.
            parsed = rdata.parser.parse_data(content, extension=".rds" if single else ".rda")
            found = rdata.conversion.convert(parsed, classes)
    except Exception as error:  # The parser has no error of its own.
        raise InputError(f"{file}: not an R data file, or cut short ({error!r}).") from None
    objects = found if isinstance(found, dict) else {"": found}
    for name, table in objects.items():
        if isinstance(table, _Labelled) and isinstance(table.values, pd.DataFrame):
            place = f"{file}, data frame {name}" if len(objects) > 1 else str(file)
            yield frame_grid(table.values, place, needed, table.labels)


READERS: dict[str, Callable[[RawFile, Sequence[str]], Iterator[Grid]]] = {
    ".dta": _stata,
    ".parquet": _parquet,
    **dict.fromkeys((".xlsx", ".xls", ".ods"), _excel),
    **dict.fromkeys((".rds", ".rdata", ".rda"), _r),
}
