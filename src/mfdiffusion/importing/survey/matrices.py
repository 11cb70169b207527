"""Adjacency matrices: telling one from a list, and turning it into one."""

import re

import numpy as np

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import Column, as_text, from_values, stacked
from mfdiffusion.importing.formats.grid import Grid
from mfdiffusion.importing.formats.labels import as_ids
from mfdiffusion.importing.formats.sheet import Sheet, require_readable
from mfdiffusion.importing.formats.text import NUMBER
from mfdiffusion.importing.survey.ids import loose
from mfdiffusion.importing.survey.links import NO_LINK
from mfdiffusion.importing.survey.options import CELLS, RELATIONS, Options

# The column that holds a matrix's entries, once it is a list of pairs.
ENTRY = "the entry"


def matrix_ids(grid: Grid, options: Options) -> tuple[list[str], list[str]] | None:
    """The ids of a matrix's rows and of its columns, if the table is a matrix with ids."""
    header = [as_text(name) for name in grid.header]
    if len(header) < 3 or len(grid.rows) > 2 * len(header):
        return None
    # The rows' ids are in the first column or, after a saved index, in the second.
    readings = [_ids_beside(grid.columns[at], header[at + 1 :]) for at in (0, 1)]
    shared, row_ids, column_ids = max(readings, key=lambda reading: reading[0])
    if 2 * shared > max(len(row_ids) - row_ids.count(""), 2):
        return row_ids, column_ids
    # Only the columns have ids, and the rows follow their order. V1, V2, ... are no ids.
    is_square = len(grid.rows) == len(header) == len(set(header))
    has_ids = not any(re.fullmatch(r"[XVv]\d+", name) for name in header)
    entry = r"^[0-9.,]*$" if options.weight_from == CELLS else r"^([01](\.0)?)?$"
    if is_square and has_ids and all(column.matches(entry).all() for column in grid.columns):
        return header, header
    return None


def _ids_beside(column: Column, headings: list[str]) -> tuple[int, list[str], list[str]]:
    """How many headings are ids in the column; its ids; and the headings, spelled as those are."""
    row_ids = list(as_ids(column).cells())
    filled = [text for text in row_ids if text]
    known = {loose(text): text for text in filled}
    # R and Stata put a letter before a name that is a number, and R a dot for a space or dash.
    known = {re.sub(r"\W", ".", key): text for key, text in known.items()} | known
    column_ids = [
        known.get(loose(name)) or known.get(loose(re.sub("^[XVv_]", "", name))) or name
        for name in headings
    ]
    are_distinct = len(set(column_ids)) == len(column_ids) and len(set(filled)) == len(filled)
    return len(set(column_ids) & set(filled)) if are_distinct else 0, row_ids, column_ids


def matrix_sheet(grid: Grid, row_ids: list[str], column_ids: list[str], options: Options) -> Sheet:
    """The entries that are not 0, as a list of pairs. Any column before them holds the ids."""
    if options.weight or options.layer or options.layer_from == RELATIONS:
        raise InputError(
            f"{grid.file}: is a matrix, so has no column of weights or layers. Pass --weight-from "
            "cells for its entries, or --layer-from tables for a layer in each matrix."
        )
    columns = grid.columns[-len(column_ids) :]
    filled = [np.flatnonzero(~column.matches(NO_LINK) & ~column.is_empty()) for column in columns]
    rows = np.concatenate(filled)
    targets = np.repeat(np.arange(len(columns)), [len(each) for each in filled])
    listed = {
        "source": from_values(row_ids).take(rows),
        "target": from_values(column_ids).take(targets),
        ENTRY: stacked([column.take(each) for column, each in zip(columns, filled, strict=True)]),
    }
    sheet = Sheet(grid.file, np.asarray(grid.rows)[rows], listed, grid.separator)
    require_readable(sheet, ENTRY)
    entries = {text for text in listed[ENTRY].texts if NUMBER.fullmatch(text) and float(text) > 0}
    if len(entries) > 1 and options.weight_from != CELLS:
        sheet.note("its entries differ. To use them as weights, pass --weight-from cells.")
    return sheet
