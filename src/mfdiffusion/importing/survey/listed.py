"""Who names whom, from a table of links whose columns have their roles."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import from_values, repeated, stacked
from mfdiffusion.importing.survey.checks import Doubt
from mfdiffusion.importing.survey.end_villages import find_elsewhere, suggest_target_village
from mfdiffusion.importing.survey.ids import NOT_FOUND, Roster
from mfdiffusion.importing.survey.keys import key_name
from mfdiffusion.importing.survey.link_tables import LinkTable, name_splits, village_in_name
from mfdiffusion.importing.survey.links import Nominations, linked_rows
from mfdiffusion.importing.survey.matrices import ENTRY
from mfdiffusion.importing.survey.nominations import split_targets
from mfdiffusion.importing.survey.options import FIRST_POSITION, Options
from mfdiffusion.importing.survey.row_positions import Ends, ends_at_positions, refuse_positions
from mfdiffusion.importing.survey.splitting import Splitter
from mfdiffusion.importing.survey.weights import in_one_layer, read_values


def require_ids_at_ends(tables: Sequence[LinkTable], roster: Roster, options: Options) -> None:
    """Unless the user has said what the ends are, refuse those that may be positions."""
    if not options.ends:
        ends = [
            Ends(table.sheet, table.names_of_ends, _stated_villages(table, roster, options))
            for table in tables
            if table.size is None
        ]
        refuse_positions(ends, roster)


def listed_nominations(
    table: LinkTable, roster: Roster, splitter: Splitter, options: Options
) -> tuple[list[Nominations], list[Doubt]]:
    """The table's pairs that are links: a part for each of its columns of targets."""
    sheet, names = table.sheet, table.names_of_ends
    sheet.columns[names[0]] = splitter.respelled(sheet.columns[names[0]])
    village = _stated_villages(table, roster, options)
    if table.size is not None or options.ends in FIRST_POSITION:
        village, elsewhere = _positions_to_ids(table, roster, village, options)
    else:
        village = _villages(table, roster, village)
        own = [sheet.columns[name] for name in table.source.village if name] or [
            from_values([*roster.villages, ""]).take(village)
        ]
        elsewhere = [find_elsewhere(sheet, target, own) for target in table.targets]
        suggest_target_village(sheet, table.source, table.targets)
    values = read_values(sheet, table.weight, table.layer)
    if table.layer_name is not None:
        layer = _layer_of_table(table.layer_name, table, roster, village)
        values = values._replace(layer=in_one_layer(layer, len(village)))
    used = [name for end in (table.source, *table.targets) for name in end.columns]
    used += filter(None, (table.weight, table.layer))
    sizes = roster.sizes[np.unique(village[village != NOT_FOUND])]
    kept = linked_rows(sheet, used, sizes, options.declared, values.weight, table.linked)
    if table.weight == ENTRY:  # Here a code for "don't know" leaves open whether there is a link.
        kept &= ~sheet.columns[ENTRY].is_among(sheet.columns[ENTRY].unknown)
    if not kept.all():
        columns = {name: sheet.columns[name].take(kept) for name in names}
        sheet = replace(sheet, rows=np.asarray(sheet.rows)[kept], columns=columns)
    source, parts, doubts = sheet.columns[names[0]], [], []
    for name, is_elsewhere in zip(names[1:], elsewhere, strict=True):
        away = None if is_elsewhere is None else is_elsewhere[kept]
        named, remarks = split_targets(sheet, name, village[kept], source, splitter, away)
        parts.append(replace(named, values=values.take(kept).take(named.rows)))
        doubts += remarks
    return parts, doubts


def _layer_of_table(name: str, table: LinkTable, roster: Roster, village: Array) -> str:
    """Its name, less the ending of one such as kin_12 that holds the links of village 12."""
    numbers = np.unique(village[village != NOT_FOUND])
    if not table.source.village and len(roster.villages) > 1 and len(numbers) <= 1:
        own = [roster.villages[number] for number in numbers] or roster.villages
        name = next(
            (stem for stem, end in name_splits(name) if village_in_name(end, own, whole=True)), name
        )
    if not name:
        raise InputError(
            f"{table.sheet.file}: its name does not tell its layer. Name each table like kin, or "
            "kin_12 for village 12. In Python, pass the edges as a dict by such names."
        )
    table.sheet.note(f"is taken by its name to hold the layer {name!r}.")
    return name


def _stated_villages(table: LinkTable, roster: Roster, options: Options) -> Array | None:
    """Each pair's village, if a column or the table's name tells it, or there is only one."""
    sheet, source = table.sheet, table.sheet.columns[table.source.name]
    if names := list(filter(None, table.source.village)):
        column = sheet.columns[key_name(names)]
        if options.village:
            return roster.find_villages(column)
        if len(np.unique(np.column_stack([source.codes, column.codes]), axis=0)) > len(
            source.distinct
        ):
            raise InputError(
                f"{sheet.file}: has the same ids in several villages. Name the survey's column "
                "of villages with --village."
            )
    if len(roster.villages) == 1:
        return np.zeros(len(source), np.int32)
    if name := village_in_name(table.name, roster.villages):
        if not roster.anywhere or table.size is not None or options.ends in FIRST_POSITION:
            sheet.note(f"is taken by its name to hold the links of village {name!r}.")
        return np.full(len(source), roster.villages.index(name))
    return None


def _villages(table: LinkTable, roster: Roster, stated: Array | None) -> Array:
    """Where no column gives a pair's village, ids that are distinct across villages do."""
    if roster.anywhere and not table.source.village and len(roster.villages) > 1:
        ends = [table.sheet.columns[end.name] for end in (table.source, table.targets[0])]
        source, target = (roster.anywhere.find(np.zeros(len(end), np.int8), end) for end in ends)
        row = np.where(source != NOT_FOUND, source, target)
        return np.where(row != NOT_FOUND, roster.village[row], NOT_FOUND)
    if stated is None:
        raise _no_village(table)
    return stated


def _no_village(table: LinkTable) -> InputError:
    return InputError(
        f"{table.sheet.file}: does not say which village each link is in. Name that column with "
        "--edges-village, or give each village a file or sheet that is named after it."
    )


def _positions_to_ids(
    table: LinkTable, roster: Roster, village: Array | None, options: Options
) -> tuple[Array, list[Bools | None]]:
    """Put ids in the table's ends. Returns each pair's village, and which targets are elsewhere."""
    sheet, names = table.sheet, table.names_of_ends
    if table.size is not None:
        if village is None:
            raise _no_village(table)
        if len(village) and (size := roster.sizes[village[0]]) != table.size:
            raise InputError(
                f"{sheet.file}: has {table.size:,} rows, but village "
                f"{roster.villages[village[0]]!r} has {size:,} households in {roster.file}."
            )
    first = FIRST_POSITION[str(options.ends)] if table.size is None else 0
    ends = ends_at_positions(Ends(sheet, names, village), roster, first)
    ids_or_blank = stacked([roster.household, repeated("", 1)])
    for name, rows in zip(names, ends, strict=True):
        sheet.columns[name] = ids_or_blank.take(rows)
    own, *theirs = (roster.village[rows] for rows in ends)
    return own, [each != own for each in theirs]
