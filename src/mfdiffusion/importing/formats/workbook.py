"""Excel and OpenDocument workbooks."""

import io
import re
import warnings
import zipfile
from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import ParseError

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import Column, from_values
from mfdiffusion.importing.formats.grid import (
    Grid,
    Wanted,
    find_header,
    numbered_header,
    require_size,
)
from mfdiffusion.importing.formats.merged_cells import (
    Merged,
    Rows,
    fill_merged,
    header_rows,
    headings,
    merged_in_excel,
    merged_in_open_document,
)
from mfdiffusion.importing.inventory import RawFile

# Stands, like Excel's own errors, for a formula that was saved without its value.
NOT_CALCULATED = "#NOT CALCULATED!"
ERROR_OR_FORMULA = re.compile(rb"""t=["']e["']|<(\w+:)?f[ >/]""")
OPEN_DOCUMENT_ERROR = b'calcext:value-type="error"'
# A spreadsheet keeps 15 digits of a number.
EXACT_IN_EXCEL = 10**15
# By sheet, what the cell at each row and column holds. Both count from 0.
Errors = dict[str, dict[tuple[int, int], str]]


def read_workbook_tables(file: RawFile, wanted: Wanted) -> list[Grid]:
    """One table for each sheet that is not empty."""
    from python_calamine import CalamineError, CalamineWorkbook

    content, sheets = file.read(), {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        merged = merged_in_open_document(content)
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            require_size(file, sheet.total_height, sheet.total_width)
            sheets[name] = sheet.to_python(skip_empty_area=False)
            merged.setdefault(name, merged_in_excel(sheet))
    except (CalamineError, ParseError, ValueError):
        raise InputError(f"{file}: not a workbook, or cut short or locked.") from None
    errors, grids = _error_cells(file, content), []
    for name, rows in sheets.items():
        if rows:
            _put_back(rows, errors.get(name, {}))
            place = f"{file}, sheet {name}" if len(sheets) > 1 else str(file)
            grids.append(_sheet_grid(place, name, rows, merged[name], wanted))
    return grids


def _sheet_grid(place: str, name: str, rows: Rows, merged: list[Merged], wanted: Wanted) -> Grid:
    if wanted.has_header:
        above = header_rows(find_header(rows, wanted.needed), merged)
    else:
        above = range(start := _below_title(rows), start)
    fill_merged(rows, merged)
    # A table need not begin in the first column.
    by_position = enumerate(zip(*rows[above.start :], strict=True))
    columns = {at: cells for at, cells in by_position if set(cells) != {""}}
    header = numbered_header(len(columns))
    if wanted.has_header:
        shared = [span.columns for span in merged if span.rows.start in above]
        is_shared = [any(at in span and len(span) > 1 for span in shared) for at in columns]
        header = headings([cells[: len(above)] for cells in columns.values()], is_shared)
    body = [_column(cells[len(above) :]) for cells in columns.values()]
    return Grid(place, header, body, range(above.stop + 1, len(rows) + 1), name=name)


def _column(cells: Sequence[Any]) -> Column:
    is_long = any(isinstance(cell, float) and cell >= EXACT_IN_EXCEL for cell in cells)
    return replace(from_values(cells), exact_below=EXACT_IN_EXCEL if is_long else None)


def _below_title(rows: Rows) -> int:
    """The position of the first row with more than one value, as a link has and a title has not."""
    return next((at for at, cells in enumerate(rows) if len(cells) - cells.count("") > 1), 0)


def _put_back(rows: Rows, errors: dict[tuple[int, int], str]) -> None:
    height = max([len(rows), *(row + 1 for row, _ in errors)])
    width = max([len(rows[0]), *(column + 1 for _, column in errors)])
    rows += [[] for _ in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    for (row, column), error in errors.items():
        rows[row][column] = error


def _error_cells(file: RawFile, content: bytes) -> Errors:
    """calamine, which is fast, gives a cell with an error as an empty one. So look for those."""
    if not zipfile.is_zipfile(io.BytesIO(content)):
        return {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = archive.namelist()
        if "content.xml" in parts and OPEN_DOCUMENT_ERROR in archive.read("content.xml"):
            raise InputError(
                f"{file}: has cells with errors such as #REF!, which this format would give as "
                "empty. Mend them, or save the file as .xlsx."
            )
        sheets = [part for part in parts if re.fullmatch(r"xl/worksheets/[^/]+\.xml", part)]
        if not any(ERROR_OR_FORMULA.search(archive.read(part)) for part in sheets):
            return {}
    try:
        with warnings.catch_warnings(action="ignore"):  # Of styles that openpyxl does not know.
            return _errors_in_excel(content)
    except (KeyError, ValueError, TypeError, OSError):
        raise InputError(
            f"{file}: has formulas whose values cannot be checked. Save it as CSV."
        ) from None


def _errors_in_excel(content: bytes) -> Errors:
    from openpyxl import load_workbook

    values = load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    formulas = load_workbook(io.BytesIO(content), read_only=True)
    errors: Errors = {}
    for saved, typed in zip(values.worksheets, formulas.worksheets, strict=True):
        saved.reset_dimensions()  # Some programs state a wrong size.
        typed.reset_dimensions()
        found = errors[saved.title] = {}
        for saved_row, typed_row in zip(saved.iter_rows(), typed.iter_rows(), strict=True):
            for cell, source in zip(saved_row, typed_row, strict=True):
                if cell.data_type == "e":
                    found[cell.row - 1, cell.column - 1] = cell.value
                # A formula whose value is empty text has another type than n.
                elif source.data_type == "f" and cell.value is None and cell.data_type == "n":
                    found[cell.row - 1, cell.column - 1] = NOT_CALCULATED
    return errors
