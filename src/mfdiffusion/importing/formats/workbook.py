"""Excel and OpenDocument workbooks."""

import io
import re
import warnings
import zipfile
from typing import Any

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import as_text, from_values
from mfdiffusion.importing.formats.grid import (
    Grid,
    Wanted,
    find_header,
    numbered_header,
    require_size,
)
from mfdiffusion.importing.inventory import RawFile

# Stands, like Excel's own errors, for a formula that was saved without its value.
NOT_CALCULATED = "#NOT CALCULATED!"
ERROR_OR_FORMULA = re.compile(rb"""t=["']e["']|<(\w+:)?f[ >/]""")
OPEN_DOCUMENT_ERROR = b'calcext:value-type="error"'
# By sheet, what the cell at each row and column holds. Both count from 0.
Errors = dict[str, dict[tuple[int, int], str]]


def read_workbook_tables(file: RawFile, wanted: Wanted) -> list[Grid]:
    """One table for each sheet that is not empty."""
    from python_calamine import CalamineError, CalamineWorkbook

    content, sheets = file.read(), {}
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            require_size(file, sheet.total_height, sheet.total_width)
            sheets[name] = sheet.to_python(skip_empty_area=False)
    except CalamineError as error:
        raise InputError(f"{file}: not a workbook, or cut short or locked ({error}).") from None
    errors, grids = _error_cells(file, content), []
    for name, rows in sheets.items():
        if rows:
            _put_back(rows, errors.get(name, {}))
            place = f"{file}, sheet {name}" if len(sheets) > 1 else str(file)
            grids.append(_sheet_grid(place, name, rows, wanted))
    return grids


def _sheet_grid(place: str, name: str, rows: list[list[Any]], wanted: Wanted) -> Grid:
    start = find_header(rows, wanted.needed) if wanted.has_header else _below_title(rows)
    # A table need not begin in the first column.
    columns = [cells for cells in zip(*rows[start:], strict=True) if set(cells) != {""}]
    if wanted.has_header:
        header = [as_text(cells[0]) for cells in columns]
        columns = [cells[1:] for cells in columns]
        start += 1
    else:
        header = numbered_header(len(columns))
    numbers = range(start + 1, len(rows) + 1)
    return Grid(place, header, [from_values(cells) for cells in columns], numbers, name=name)


def _below_title(rows: list[list[Any]]) -> int:
    """The position of the first row with more than one value, as a link has and a title has not."""
    return next((at for at, cells in enumerate(rows) if len(cells) - cells.count("") > 1), 0)


def _put_back(rows: list[list[Any]], errors: dict[tuple[int, int], str]) -> None:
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
    except (KeyError, ValueError, TypeError, OSError) as error:
        raise InputError(
            f"{file}: has formulas whose values cannot be checked ({error}). Save it as CSV."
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
