"""Saving the three tables so that reading them needs no guess.

They are CSV files, for people to inspect and mend. A small file beside them says which covariates
are numbers and which are categories, and that text has been guarded against spreadsheets. It also
records what was declared of the network.
"""

import csv
import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.core.files import write_text
from mfdiffusion.core.guards import IS_GUARDED, guarded, unguarded
from mfdiffusion.importing.formats.column import Column
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.declared import NOTHING_DECLARED, Declared
from mfdiffusion.importing.survey.own_files import TYPES_FILE, is_types_file

# Tables that declare nothing keep version 1. A reader of that version would misread the others.
FORMAT_VERSION = 2
BLOCK_ROWS = 200_000
# By column: text, or numbers with NaN for missing.
Table = dict[str, Column | Floats]
Part = TypeVar("Part")


@dataclass(frozen=True)
class ColumnType:
    """A category with these `levels`, or numbers if it has none.

    A category of two value labels also has the `codes` that they stood for.
    """

    levels: tuple[str, ...] = ()
    codes: dict[str, float] = field(default_factory=dict)


def describe_columns(types: Mapping[str, ColumnType], declared: Declared) -> dict[str, Any]:
    """As plain data, for the file and for a data frame's `attrs`."""
    covariates = {
        name: {"type": "category", **asdict(each)} if each.levels else {"type": "number"}
        for name, each in types.items()
    }
    description = {"written_by": "mfdiffusion", "format_version": 1, "covariates": covariates}
    if declared != NOTHING_DECLARED:
        description |= {"format_version": FORMAT_VERSION, "declared": declared.as_data()}
    return description


def parse_declared(description: Mapping[str, Any]) -> Declared:
    return NOTHING_DECLARED.overridden(description.get("declared", {}))


def parse_types(description: Mapping[str, Any]) -> dict[str, ColumnType]:
    return {
        name: ColumnType(tuple(each.get("levels", ())), dict(each.get("codes", {})))
        for name, each in description.get("covariates", {}).items()
    }


def write_tables(
    folder: Path, tables: Mapping[str, Table], types: Mapping[str, ColumnType], declared: Declared
) -> None:
    for name, table in tables.items():
        _write_table(folder / f"{name}.csv", table)
    text = json.dumps(describe_columns(types, declared), indent=1, ensure_ascii=False)
    write_text(folder / TYPES_FILE, text + "\n")


def read_types(folder: Path) -> dict[str, ColumnType] | None:
    """None for tables that the user wrote, or that an earlier release imported."""
    return _read_part(folder, parse_types)


def read_declared(folder: Path) -> Declared:
    return _read_part(folder, parse_declared) or NOTHING_DECLARED


def _read_part(folder: Path, parse: Callable[[Mapping[str, Any]], Part]) -> Part | None:
    path = folder / TYPES_FILE
    if not is_types_file(path):
        return None
    try:
        description = json.loads(path.read_bytes())
        if description["format_version"] > FORMAT_VERSION:
            raise InputError(f"{path}: is of a later release. Upgrade mfdiffusion.")
        return parse(description)
    except (ValueError, KeyError, TypeError, AttributeError, ConfigError):
        raise InputError(f"{path}: is cut short or damaged. Import again.") from None


def remove_guards(sheet: Sheet) -> None:
    """Undo `guarded` in the sheet's names and cells."""
    columns = dict(sheet.columns)
    sheet.columns.clear()
    for name, column in columns.items():
        is_guarded = column.matches(IS_GUARDED)
        if is_guarded.any():
            column = column.renamed({text: text[1:] for text in column.take(is_guarded).texts})
        sheet.columns[unguarded(name)] = column


def _write_table(path: Path, table: Table) -> None:
    columns = [_as_cells(values) for values in table.values()]
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(map(guarded, table))
        for start in range(0, len(columns[0][1]), BLOCK_ROWS):
            block = (texts[codes[start : start + BLOCK_ROWS]] for texts, codes in columns)
            writer.writerows(zip(*block, strict=True))


def _as_cells(values: Column | Floats) -> tuple[Array, Array]:
    """The distinct cells as they are to be written, and which of them each row holds."""
    if isinstance(values, Column):
        return np.array([guarded(text) for text in values.texts], object), values.codes
    numbers, codes = np.unique(values, return_inverse=True)
    return np.array([_number_text(number) for number in numbers.tolist()], object), codes


def _number_text(number: float) -> str:
    if np.isnan(number):
        return ""
    return str(int(number)) if number.is_integer() and abs(number) < 2**53 else repr(number)
