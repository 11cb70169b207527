"""Who names whom, from tables apart from the survey: lists of pairs, matrices and graphs."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import Column, as_text, from_values, stacked
from mfdiffusion.importing.formats.graphs import RELATION
from mfdiffusion.importing.formats.grid import ROW_NAMES, Grid, Wanted
from mfdiffusion.importing.formats.known import named_grids
from mfdiffusion.importing.formats.labels import as_ids
from mfdiffusion.importing.formats.sheet import Sheet, make_sheet, require_readable
from mfdiffusion.importing.formats.text import NUMBER
from mfdiffusion.importing.survey.checks import Doubt, rows_by_village
from mfdiffusion.importing.survey.ids import NOT_FOUND, Roster, loose
from mfdiffusion.importing.survey.links import ENDS, NO_LINK, WEIGHT_NAME, Nominations, linked_rows
from mfdiffusion.importing.survey.nominations import split_targets
from mfdiffusion.importing.survey.options import CELLS, RELATIONS, TABLES, Options, mark_unknown
from mfdiffusion.importing.survey.splitting import Splitter
from mfdiffusion.importing.survey.weights import in_one_layer, read_values, require_own_columns

END_NAMES = (
    ENDS,
    ("from", "to"),
    ("ego", "alter"),
    ("i", "j"),
    ("sender", "receiver"),
    ("id1", "id2"),
)
# The column that holds a matrix's entries, once it is a list of pairs.
ENTRY = "the entry"
NO_HEADER = (
    "seems to have no header. If so, pass --no-header: a list's columns are then called 1, 2 and "
    "so on, and a matrix's rows are taken to be in the order of the survey's."
)


@dataclass(frozen=True, eq=False)
class LinkTable:
    """A sheet with a row for each pair, and the roles of its columns.

    Without a column `village`, its `name` may be a village's. `size` is that of a matrix without
    ids, whose ends are then positions among the survey's rows. `layer_name` is set if the whole
    table is one layer.
    """

    sheet: Sheet
    name: str
    source: str
    target: str
    village: str | None = None
    linked: tuple[str, ...] = ()
    size: int | None = None
    weight: str | None = None
    layer: str | None = None
    layer_name: str | None = None


def wanted_of_links(options: Options, encoding: str | None) -> Wanted:
    """What shows a reader where the header of a table of links is."""
    ends = (options.source or ENDS[0], options.target or ENDS[1])
    return Wanted(
        (*ends, *_village_columns(options)),
        encoding,
        not options.no_header,
        directed=bool(options.direction),
        relations=options.layer_from == RELATIONS,
    )


def choose_grids(
    file: str, grids: Sequence[Grid], options: Options, villages: Column | None
) -> list[Grid]:
    """Those of a file's tables that hold its links: one, or one for each village or layer."""
    if options.edges_sheet:
        return named_grids(file, grids, options.edges_sheet)
    of_links = [
        grid
        for grid in grids
        if options.no_header or _named_ends(grid, options) or _matrix_ids(grid, options)
    ]
    if len(grids) == 1 or len(of_links) == 1 or options.layer_from == TABLES:
        return of_links or list(grids)
    names = set(map(loose, [*villages.texts, *villages.labels.values()])) if villages else set()
    by_village = [grid for grid in of_links or grids if _village_in_name(grid.name, names)]
    if by_village and len(by_village) == len(of_links or by_village):
        return by_village
    raise InputError(
        f"{file}: has the tables {', '.join(grid.name for grid in grids)}. Name those that hold "
        "the links with --edges-sheet, and their columns with --source and --target."
    )


def require_one_village(tables: Sequence[LinkTable], village: str) -> None:
    """For a survey of this one village, refuse tables whose names show that they are of several."""
    by_name = [t for t in tables if not t.village and not re.fullmatch(r"(?i)sheet ?\d+", t.name)]
    others = [table for table in by_name if not _village_in_name(table.name, {loose(village)})]
    if others and len(others) < len(by_name):
        raise InputError(
            f"{others[0].sheet.file}: seems to hold another village's links, since other tables "
            f"are named after {village!r}, the survey's only village. Leave it out, or end its "
            "name in that village's too."
        )


def link_table(grid: Grid, options: Options, ids: Column) -> LinkTable:
    """Find the shape of a table of links, and the roles of its columns. `ids` are the survey's."""
    is_bare_matrix = options.no_header and len(grid.rows) == len(grid.columns) > 2
    has_ends = options.no_header or _named_ends(grid, options)
    matrix = None if has_ends else _matrix_ids(grid, options)
    if is_bare_matrix and not options.source:
        positions = [str(number) for number in range(len(grid.rows))]
        table = replace(_matrix_table(grid, positions, positions, options), size=len(positions))
    elif matrix and not options.source:
        table = _matrix_table(grid, *matrix, options)
        table.sheet.note("is read as a matrix, in which an entry above 0 is a link.")
    else:
        table = _list_table(grid, options, ids)
    ends = (table.source, table.target) if table.size is None else ()
    answers = [name for name in (*ends, *table.linked, table.weight, table.layer) if name]
    mark_unknown(table.sheet, answers, options.unknown)
    return replace(table, layer_name=grid.name) if options.layer_from == TABLES else table


def listed_nominations(
    table: LinkTable, roster: Roster, splitter: Splitter, options: Options
) -> tuple[Nominations, list[Doubt]]:
    """The table's pairs that are links."""
    sheet = table.sheet
    village = _villages(table, roster, bool(options.village))
    if table.size is not None:
        _positions_to_ids(table, roster, village)
    ids = [name for name in (table.village, table.source, table.target) if name]
    sizes = roster.sizes[np.unique(village[village != NOT_FOUND])]
    values = read_values(sheet, table.weight, table.layer)
    if table.layer_name is not None:
        layer = _layer_of_table(table.layer_name, table, roster, village)
        values = values._replace(layer=in_one_layer(layer, len(village)))
    used = [*ids, *filter(None, (table.weight, table.layer))]
    kept = linked_rows(sheet, used, sizes, options.declared, values.weight, table.linked)
    if table.weight == ENTRY:  # Here a code for "don't know" leaves open whether there is a link.
        kept &= ~sheet.columns[ENTRY].is_among(sheet.columns[ENTRY].unknown)
    if not kept.all():
        columns = {name: sheet.columns[name].take(kept) for name in ids}
        sheet = replace(sheet, rows=np.asarray(sheet.rows)[kept], columns=columns)
    source = sheet.columns[table.source]
    named, doubts = split_targets(sheet, table.target, village[kept], source, splitter)
    return replace(named, values=values.take(kept).take(named.rows)), doubts


def _village_columns(options: Options) -> list[str]:
    if options.edges_village:
        return [options.edges_village]
    return [name for name in (options.village, "village") if name]


def _named_ends(grid: Grid, options: Options) -> tuple[str, str] | None:
    pairs = [(options.source, options.target)] if options.source and options.target else END_NAMES
    return next((pair for pair in pairs if set(pair) <= set(grid.keys)), None)


def _list_table(grid: Grid, options: Options, ids: Column) -> LinkTable:
    if options.weight_from == CELLS:
        raise InputError(
            f"{grid.file}: is not read as a matrix, so --weight-from cells does not fit it. Name "
            "a list's column of weights with --weight."
        )
    keys = grid.keys
    layer = RELATION if options.layer_from == RELATIONS else options.layer
    if options.layer_from == RELATIONS and RELATION not in keys:
        raise InputError(f"{grid.file}: is no Pajek file, so has no relations to take as layers.")
    values = (*options.linked, options.weight, layer)
    village = options.edges_village or next(
        (n for n in _village_columns(options) if n in keys), None
    )
    ends = _named_ends(grid, options)
    if not ends and not options.no_header and _lacks_header(grid, ids):
        raise InputError(f"{grid.file}: {NO_HEADER}")
    if options.source and options.target:
        ends = options.source, options.target
    elif not ends:
        roles = (village, ROW_NAMES, *values)
        others = [
            key for key in keys if key and key not in roles and not WEIGHT_NAME.fullmatch(key)
        ]
        if len(others) != 2:
            raise InputError(
                f"{grid.file}: name the columns of a link's two ends with --source and --target. "
                f"It has: {', '.join(keys)[:200]}."
            )
        ends = others[0], others[1]
    require_own_columns(grid.file, [village, *ends], options.weight, layer)
    sheet = make_sheet(grid, [name for name in (village, *ends, *values) if name])
    if ends != ENDS:
        sheet.note(f"links are read from {ends[0]} and {ends[1]}.")
    return LinkTable(
        sheet, grid.name, *ends, village, options.linked, weight=options.weight, layer=layer
    )


def _lacks_header(grid: Grid, ids: Column) -> bool:
    """Whether what was taken for the header is empty, or holds numbers or households' ids."""
    names = [as_text(name) for name in grid.header]
    known = set(map(loose, [*ids.texts, *ids.labels.values()]))
    return not any(names) or any(NUMBER.fullmatch(n) or loose(n) in known for n in names if n)


def _matrix_ids(grid: Grid, options: Options) -> tuple[list[str], list[str]] | None:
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


def _matrix_table(
    grid: Grid, row_ids: list[str], column_ids: list[str], options: Options
) -> LinkTable:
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
    if options.weight_from == CELLS:
        return LinkTable(sheet, grid.name, *ENDS, weight=ENTRY)
    entries = listed[ENTRY]
    if len({text for text in entries.texts if NUMBER.fullmatch(text) and float(text) > 0}) > 1:
        sheet.note("its entries differ. To use them as weights, pass --weight-from cells.")
    return LinkTable(sheet, grid.name, *ENDS, linked=(ENTRY,))


def _village_in_name(name: str, villages: Collection[str]) -> str | None:
    """Which of the `villages`, as loose ids, a table's name is, or ends in as links_12 does."""
    return next((loose(end) for _, end in _splits(name) if loose(end) in villages), None)


def _splits(name: str) -> list[tuple[str, str]]:
    """Each way to read a table's name as a stem and an ending, the longest ending first."""
    marks = re.finditer(r"[\s_.-]+|(?<=\D)(?=\d)", name)
    return [("", name), *((name[: mark.start()], name[mark.end() :]) for mark in marks)]


def _layer_of_table(name: str, table: LinkTable, roster: Roster, village: Array) -> str:
    """Its name, less the ending of one such as kin_12 that holds the links of village 12."""
    numbers = np.unique(village[village != NOT_FOUND])
    if not table.village and len(roster.villages) > 1 and len(numbers) <= 1:
        own = [roster.villages[number] for number in numbers] or roster.villages
        endings = set(map(loose, own))
        name = next((stem for stem, end in _splits(name) if loose(end) in endings), name)
    if not name:
        raise InputError(
            f"{table.sheet.file}: its name does not tell its layer. Name each table like kin, or "
            "kin_12 for village 12. In Python, pass the edges as a dict by such names."
        )
    table.sheet.note(f"is taken by its name to hold the layer {name!r}.")
    return name


def _villages(table: LinkTable, roster: Roster, has_villages: bool) -> Array:
    """Each pair's village: by its column, by the table's name, or by its ends' ids."""
    sheet = table.sheet
    source, target = sheet.columns[table.source], sheet.columns[table.target]
    if table.village and has_villages:
        return roster.find_villages(sheet.columns[table.village])
    if table.village:
        pairs = np.unique(
            np.column_stack([source.codes, sheet.columns[table.village].codes]), axis=0
        )
        if len(pairs) > len(source.distinct):
            raise InputError(
                f"{sheet.file}: has the same ids in several villages. Name the survey's column "
                "of villages with --village."
            )
    if len(roster.villages) == 1:
        return np.zeros(len(source), np.int32)
    if roster.anywhere and table.size is None:
        ends = [roster.anywhere.find(np.zeros(len(end), np.int8), end) for end in (source, target)]
        row = np.where(ends[0] != NOT_FOUND, ends[0], ends[1])
        return np.where(row != NOT_FOUND, roster.village[row], NOT_FOUND)
    if name := _village_in_name(table.name, set(map(loose, roster.villages))):
        number = [loose(each) for each in roster.villages].index(name)
        sheet.note(
            f"is taken by its name to hold the links of village {roster.villages[number]!r}."
        )
        return np.full(len(source), number)
    raise InputError(
        f"{sheet.file}: does not say which village each link is in. Name that column with "
        "--edges-village, or give each village a file or sheet that is named after it."
    )


def _positions_to_ids(table: LinkTable, roster: Roster, village: Array) -> None:
    if not len(village):
        return
    sheet, members = table.sheet, rows_by_village(roster)[village[0]]
    if len(members) != table.size:
        raise InputError(
            f"{sheet.file}: has {table.size:,} rows, but village {roster.villages[village[0]]!r} "
            f"has {len(members):,} households in {roster.file}."
        )
    for end in (table.source, table.target):
        sheet.columns[end] = roster.household.take(members[sheet.columns[end].cells().astype(int)])
