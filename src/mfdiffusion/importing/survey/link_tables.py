"""Tables of links apart from the survey: which hold links, and the roles of their columns."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.importing.formats.column import Column, as_text, column_key
from mfdiffusion.importing.formats.grid import ROW_NAMES, Grid, Wanted
from mfdiffusion.importing.formats.headings import matching, named_keys, split_lists
from mfdiffusion.importing.formats.known import named_grids
from mfdiffusion.importing.formats.pajek import RELATION
from mfdiffusion.importing.formats.sheet import Sheet, make_sheet, require_columns
from mfdiffusion.importing.formats.text import NUMBER
from mfdiffusion.importing.survey.end_villages import (
    FIRST_WORDS,
    SECOND_WORDS,
    village_candidates,
    village_of_end,
    with_villages,
    without_villages,
)
from mfdiffusion.importing.survey.ids import loose
from mfdiffusion.importing.survey.keys import JOINT, End, group_by_key, key_name
from mfdiffusion.importing.survey.links import ENDS, WEIGHT_NAME
from mfdiffusion.importing.survey.matrices import ENTRY, matrix_ids, matrix_sheet
from mfdiffusion.importing.survey.nodes import with_node_ids
from mfdiffusion.importing.survey.nominations import matching_columns
from mfdiffusion.importing.survey.options import CELLS, RELATIONS, TABLES, Options, mark_unknown
from mfdiffusion.importing.survey.weights import require_own_columns

END_NAMES = (
    ENDS,
    ("from", "to"),
    ("ego", "alter"),
    ("i", "j"),
    ("sender", "receiver"),
    ("id1", "id2"),
)
NO_HEADER = (
    "seems to have no header. If so, pass --no-header: a list's columns are then called 1, 2 and "
    "so on, and a matrix's rows are taken to be in the order of the survey's."
)


@dataclass(frozen=True, eq=False)
class LinkTable:
    """A sheet in which each row's `source` names its `targets`, and the roles of its columns.

    Without columns of the source's village, its `name` may be a village's. `size` is that of a
    matrix without ids, whose ends are then positions among the survey's rows. `layer_name` is set
    if the whole table is one layer.
    """

    sheet: Sheet
    name: str
    source: End
    targets: Sequence[End]
    linked: tuple[str, ...] = ()
    size: int | None = None
    weight: str | None = None
    layer: str | None = None
    layer_name: str | None = None

    @property
    def names_of_ends(self) -> list[str]:
        return [end.name for end in (self.source, *self.targets)]


def wanted_of_links(options: Options, encoding: str | None) -> Wanted:
    """What shows a reader where the header of a table of links is."""
    ends = (*options.source, *options.target) or ENDS
    return Wanted(
        (*ends, *_village_columns(options)),
        encoding,
        not options.no_header,
        directed=bool(options.direction),
        relations=options.layer_from == RELATIONS,
    )


def choose_grids(file: str, grids: Sequence[Grid], options: Options, sheet: Sheet) -> list[Grid]:
    """Those of a file's tables that hold its links: one, or one for each village or layer."""
    if options.edges_sheet:
        return named_grids(file, grids, options.edges_sheet)
    of_links = [
        grid
        for grid in grids
        if options.no_header or _named_ends(grid, options) or matrix_ids(grid, options)
    ]
    if len(grids) == 1 or len(of_links) == 1 or options.layer_from == TABLES:
        return of_links or list(grids)
    names = _village_names(sheet, options)
    by_village = [grid for grid in of_links or grids if village_in_name(grid.name, names)]
    if by_village and len(by_village) == len(of_links or by_village):
        return by_village
    raise InputError(
        f"{file}: has the tables {', '.join(grid.name for grid in grids)}. Name those that hold "
        "the links with --edges-sheet, and their columns with --source and --target."
    )


def require_one_village(tables: Sequence[LinkTable], village: str) -> None:
    """For a survey of this one village, refuse tables whose names show that they are of several."""
    by_name = [
        t for t in tables if not t.source.village and not re.fullmatch(r"(?i)sheet ?\d+", t.name)
    ]
    others = [table for table in by_name if not village_in_name(table.name, [village])]
    if others and len(others) < len(by_name):
        raise InputError(
            f"{others[0].sheet.file}: seems to hold another village's links, since other tables "
            f"are named after {village!r}, the survey's only village. Leave it out, or end its "
            "name in that village's too."
        )


def link_table(grid: Grid, options: Options, survey: Sheet) -> LinkTable:
    """Find the shape of a table of links, and the roles of its columns."""
    ids = survey.columns[options.household[-1]]
    grid = with_node_ids(
        grid, options, ids, named_keys(_village_columns(options), grid.node_attributes)
    )
    is_bare_matrix = options.no_header and len(grid.rows) == len(grid.columns) > 2
    has_ends = options.no_header or _named_ends(grid, options)
    matrix = None if has_ends else matrix_ids(grid, options)
    if is_bare_matrix and not options.source and not _named_ends(grid, options):
        numbers = [str(number) for number in range(len(grid.rows))]
        table = replace(_matrix_table(grid, numbers, numbers, options), size=len(numbers))
    elif matrix and not options.source:
        table = _matrix_table(grid, *matrix, options)
        table.sheet.note("is read as a matrix, in which an entry above 0 is a link.")
    else:
        table = _list_table(grid, options, ids)
    ends = (table.source, *table.targets) if table.size is None else ()
    answers = [*(part for end in ends for part in end.parts), *table.linked]
    mark_unknown(
        table.sheet, [*answers, *filter(None, (table.weight, table.layer))], options.unknown
    )
    return replace(table, layer_name=grid.name) if options.layer_from == TABLES else table


def village_in_name(name: str, villages: Iterable[str], whole: bool = False) -> str | None:
    """Which of the `villages` a table's name is or, unless `whole`, ends in as links_12 does."""

    def spelling(text: str) -> tuple[str, ...]:
        return tuple(map(loose, column_key(text).split("_")))

    known = {spelling(village): village for village in villages}
    endings = [name] if whole else [end for _, end in name_splits(name)]
    return next((known[key] for key in map(spelling, endings) if key in known), None)


def name_splits(name: str) -> list[tuple[str, str]]:
    """Each way to read a table's name as a stem and an ending, the longest ending first."""
    marks = re.finditer(r"[\s_.-]+|(?<=\D)(?=\d)", name)
    return [("", name), *((name[: mark.start()], name[mark.end() :]) for mark in marks)]


def _village_names(survey: Sheet, options: Options) -> set[str]:
    """By their codes and by their labels, since it is not settled yet which they go by."""
    parts = [survey.columns[name] for name in options.village]
    forms = (parts, [part.renamed(part.labels) for part in parts])
    return {
        JOINT.join(row)
        for form in forms
        for row in set(zip(*(p.cells() for p in form), strict=True))
    }


def _village_columns(options: Options) -> list[str]:
    return list(options.edges_village or (*options.village, "village"))


def _named_ends(grid: Grid, options: Options) -> tuple[Sequence[str], Sequence[str]] | None:
    """The columns of the source, and the patterns of the targets, if the table has them all."""
    keys = grid.keys
    pairs: list[tuple[Sequence[str], Sequence[str]]] = [
        ([one], [other]) for one, other in END_NAMES
    ]
    if options.source:
        pairs = [(named_keys(options.source, keys), split_lists(options.target, keys))]
    return next((p for p in pairs if all(matching(keys, name) for name in (*p[0], *p[1]))), None)


def _matrix_table(
    grid: Grid, row_ids: list[str], column_ids: list[str], options: Options
) -> LinkTable:
    sheet = matrix_sheet(grid, row_ids, column_ids, options)
    table = LinkTable(sheet, grid.name, End(ENDS[:1]), [End(ENDS[1:])])
    if options.weight_from == CELLS:
        return replace(table, weight=ENTRY)
    return replace(table, linked=(ENTRY,))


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
    linked = named_keys(options.linked, keys)
    values = [*linked, *filter(None, (options.weight, layer))]
    source, patterns = _ends(grid, options, ids, [*_own_village(keys, options), *values])
    source, targets = _with_targets(grid, source, patterns, values, options)
    ends = (source, *targets)
    of_ids = [name for end in ends for name in (*end.village, *end.parts) if name]
    require_own_columns(grid.file, of_ids, options.weight, layer)
    sheet = make_sheet(grid, [*of_ids, *values])
    if tuple(end.name for end in ends) != ENDS:
        named = ", ".join(end.name for end in targets)
        sheet.note(f"links are read from {source.name} and {named}.")
    return LinkTable(sheet, grid.name, source, targets, linked, weight=options.weight, layer=layer)


def _ends(
    grid: Grid, options: Options, ids: Column, taken: Sequence[str]
) -> tuple[End, Sequence[str]]:
    """The source, and the patterns of the targets. The columns `taken` have other roles."""
    keys, ends = grid.keys, _named_ends(grid, options)
    if not ends and not options.no_header and _lacks_header(grid, ids):
        raise InputError(f"{grid.file}: {NO_HEADER}")
    if options.source:
        ends = named_keys(options.source, keys), split_lists(options.target, keys)
        require_columns(grid.file, keys, ends[0])
    elif not ends:
        others = [
            k for k in keys if k and k not in (*taken, ROW_NAMES) and not WEIGHT_NAME.fullmatch(k)
        ]
        if len(others) != 2:
            raise InputError(
                f"{grid.file}: name the columns of a link's two ends with --source and --target. "
                f"It has: {', '.join(keys)[:200]}."
            )
        ends = others[:1], others[1:]
    return End(tuple(ends[0])), ends[1]


def _with_targets(
    grid: Grid, source: End, patterns: Sequence[str], values: Sequence[str], options: Options
) -> tuple[End, list[End]]:
    """The source and the targets, each with the columns of its village."""
    file, keys, size = grid.file, grid.keys, len(source.parts)
    if size not in (1, len(options.household)):
        raise InputError(
            f"{file}: --source names {size} columns, but an id is made of "
            f"{key_name(options.household)}. A row has one source, and may have several targets."
        )
    own = _own_village(keys, options)
    village = own or options.village or ("village",)
    names = matching_columns(file, keys, patterns)
    free = [key for key in keys if key not in (*source.parts, *own, *values)]
    candidates = village_candidates(free, patterns, village, options)
    of_ids = without_villages([n for n in names if n in free], candidates, village, source, options)
    names = of_ids or names
    groups = group_by_key(names, options.household)
    if len(groups[0]) < size and not len(names) % size:  # Then in the order of the source's parts.
        groups = [tuple(names[at : at + size]) for at in range(0, len(names), size)]
    targets, is_pair = list(map(End, groups)), len(groups) == 1
    if not own:
        found = [
            village_of_end(keys, part, source, targets[0], FIRST_WORDS if is_pair else ())
            for part in village
        ]
        own = tuple(filter(None, found)) if all(found) else ()
    if own or len(options.village) == 1:
        synonyms = SECOND_WORDS if is_pair else ()
        others = [key for key in candidates if key not in own]
        targets = with_villages(file, others, targets, village, source, options, synonyms)
    return source._replace(village=own), targets


def _own_village(keys: Sequence[str], options: Options) -> tuple[str, ...]:
    """The columns of the source's village, if they are named outright or as in the survey."""
    if options.edges_village:
        names = named_keys(options.edges_village, keys)
        if len(names) not in (1, len(options.village)):
            raise ConfigError("--edges-village must name one column, or as many as --village does.")
        return names
    if options.village and set(options.village) <= set(keys):
        return options.village
    return ("village",) if "village" in keys and "village" not in options.village else ()


def _lacks_header(grid: Grid, ids: Column) -> bool:
    """Whether what was taken for the header is empty, or holds numbers or households' ids."""
    names = [as_text(name) for name in grid.header]
    known = set(map(loose, [*ids.texts, *ids.labels.values()]))
    return not any(names) or any(NUMBER.fullmatch(n) or loose(n) in known for n in names if n)
