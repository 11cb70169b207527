"""The one list of file formats, and choosing among the tables that a file holds.

Each reader imports its library only when it is called, so this module is quick to import.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import column_key, repeated, stacked
from mfdiffusion.importing.formats.delimited import read_text_tables
from mfdiffusion.importing.formats.frames import read_parquet_tables
from mfdiffusion.importing.formats.graphml import read_graphml_tables
from mfdiffusion.importing.formats.grid import Grid, Wanted, count_matches
from mfdiffusion.importing.formats.headings import matching, split_lists
from mfdiffusion.importing.formats.labelled import read_spss_tables, read_stata_tables
from mfdiffusion.importing.formats.pajek import read_pajek_tables
from mfdiffusion.importing.formats.r_data import read_r_tables
from mfdiffusion.importing.formats.workbook import read_workbook_tables
from mfdiffusion.importing.inventory import RawFile


@dataclass(frozen=True)
class Format:
    """A `preferred` format is read where a folder has the same table in another one too.

    A workbook, or an R or SPSS file, is often the source of the CSV file that lies beside it.
    """

    name: str
    endings: tuple[str, ...]
    read: Callable[[RawFile, Wanted], list[Grid]]
    preferred: bool = False
    only_links: bool = False


TEXT = Format("CSV", (".csv",), read_text_tables, preferred=True)
FORMATS = (
    TEXT,
    Format("Stata", (".dta",), read_stata_tables, preferred=True),
    Format("parquet", (".parquet",), read_parquet_tables, preferred=True),
    Format("SPSS", (".sav", ".zsav"), read_spss_tables),
    Format("Excel", (".xlsx", ".xlsm", ".xls", ".ods"), read_workbook_tables),
    Format("R", (".rds", ".rdata", ".rda"), read_r_tables),
    Format("GraphML", (".graphml",), read_graphml_tables, only_links=True),
    Format("Pajek", (".net", ".paj"), read_pajek_tables, only_links=True),
)
# These get a plain refusal. A file of any other ending is taken for text.
NOT_READ = {
    ".sas7bdat": "SAS", ".xpt": "SAS", ".por": "SPSS portable", ".mat": "MATLAB", ".json": "JSON",
    ".feather": "Feather", ".pkl": "pickle", ".gexf": "GEXF", ".gml": "GML", ".dl": "UCINET",
    ".numbers": "Numbers", ".gz": "compressed",
}  # fmt: skip


def table_format_names() -> str:
    """The formats that can hold any table, in words."""
    *others, last = (each.name for each in FORMATS if not each.only_links)
    return f"{', '.join(others)} or {last}"


def read_grids(file: RawFile, wanted: Wanted) -> list[Grid]:
    """Every table in the file. There is at least one."""
    ending = "." + str(file).lower().rpartition(".")[2]
    if ending in NOT_READ:
        raise InputError(
            f"{file}: {NOT_READ[ending]} files are not read. Save it as {table_format_names()}; "
            "or, if it is a network, as GraphML or Pajek."
        )
    chosen = next((each for each in FORMATS if ending in each.endings), TEXT)
    grids = chosen.read(file, wanted)
    if not grids:
        raise InputError(f"{file}: holds no table.")
    return grids


def read_grid(file: RawFile, wanted: Wanted, name: str | None = None) -> Grid:
    """The file's table of that name or, without a name, the one that has the needed columns."""
    grids = read_grids(file, wanted)
    if name:
        grids = named_grids(str(file), grids, [name])
    most = max(count_matches(grid.header, wanted.needed) for grid in grids)
    best = [grid for grid in grids if count_matches(grid.header, wanted.needed) == most]
    if len(best) > 1 and _are_parts(best):
        return _stacked_parts(str(file), best)
    if len(best) > 1 and most == len(set(wanted.needed)):
        raise InputError(
            f"{best[0].file} and {best[1].file} both have the needed columns. Keep one or, in "
            "`import`, name one with --sheet."
        )
    return best[0]


def named_grids(file: str, grids: Sequence[Grid], patterns: Sequence[str]) -> list[Grid]:
    """The tables whose name, or whose list's name, fits one of the patterns."""
    chosen: list[Grid] = []
    keys = {column_key(name) for grid in grids for name in (grid.name, grid.parent or "")}
    for pattern in split_lists(patterns, keys):
        fitting = set(matching(keys, pattern))
        found = [g for g in grids if fitting & {column_key(g.name), column_key(g.parent or "")}]
        if not found:
            names = ", ".join(grid.name for grid in grids) or "one, without a name"
            raise InputError(f"{file}: has no sheet or table {pattern}. It has: {names}.")
        chosen += found
    return list(dict.fromkeys(chosen))


def _are_parts(grids: Sequence[Grid]) -> bool:
    """Whether they are one R list of like frames, as `split` makes of a survey."""

    def form(grid: Grid) -> object:
        return grid.parent, grid.keys, [column.labels for column in grid.columns]

    return grids[0].parent is not None and all(form(grid) == form(grids[0]) for grid in grids)


def _stacked_parts(file: str, grids: Sequence[Grid]) -> Grid:
    header = list(grids[0].header)
    columns = [stacked(parts) for parts in zip(*(grid.columns for grid in grids), strict=True)]
    note = f"its {len(grids)} data frames are read as one, and their rows are counted through."
    if "village" not in grids[0].keys:
        header.append("village")
        columns.append(stacked([repeated(grid.name, len(grid.rows)) for grid in grids]))
        note += " Their names are in the column village."
    rows = range(1, len(columns[0]) + 1)
    return replace(grids[0], file=file, header=header, columns=columns, rows=rows, notes=(note,))
