"""The three tables, from a survey, its tables of links and the user's options."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import Faults, InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import as_text
from mfdiffusion.importing.formats.grid import Grid
from mfdiffusion.importing.formats.headings import matching, split_lists
from mfdiffusion.importing.formats.sheet import Sheet, make_sheet, require_columns
from mfdiffusion.importing.survey.asked import (
    check_namers,
    note_contradictions,
    note_undeclared,
    read_asked,
    suggest_surveyed,
)
from mfdiffusion.importing.survey.checks import stop_at
from mfdiffusion.importing.survey.declared import SURVEYED
from mfdiffusion.importing.survey.end_villages import (
    village_candidates,
    with_villages,
    without_villages,
)
from mfdiffusion.importing.survey.heard import note_undeclared_heard, read_heard
from mfdiffusion.importing.survey.ids import Roster
from mfdiffusion.importing.survey.imported import (
    Imported,
    covariate_columns,
    note_guarded,
    padded,
    three_tables,
)
from mfdiffusion.importing.survey.keys import JOINT, End, group_by_key
from mfdiffusion.importing.survey.link_tables import (
    LinkTable,
    choose_grids,
    link_table,
    require_one_village,
)
from mfdiffusion.importing.survey.links import degrees
from mfdiffusion.importing.survey.listed import listed_nominations, require_ids_at_ends
from mfdiffusion.importing.survey.network import Network, build_network
from mfdiffusion.importing.survey.nominations import (
    Naming,
    matching_columns,
    read_nominations,
    sort_columns,
)
from mfdiffusion.importing.survey.options import Options, column_of_code, mark_unknown
from mfdiffusion.importing.survey.own import MAX_ALL_HOUSEHOLDS
from mfdiffusion.importing.survey.roster import read_roster
from mfdiffusion.importing.survey.several_rows import join_rows
from mfdiffusion.importing.survey.splitting import Splitter
from mfdiffusion.importing.survey.timing import read_timing
from mfdiffusion.importing.survey.traits import read_traits
from mfdiffusion.villages.village import HEARD


def survey_tables(survey: Grid, links: Mapping[str, Sequence[Grid]], options: Options) -> Imported:
    """`links` has, for each file of links, all the tables in it."""
    rows, naming = _survey_sheet(survey, options)
    link_tables = _link_tables(rows, links, options)
    _require_columns_named(rows, naming, link_tables, options)
    faults = Faults()
    by_row = faults.attempt(read_roster, rows, naming, link_tables, options)
    households = None if by_row is None else faults.attempt(join_rows, rows, by_row, options)
    sheet = households.sheet if households else rows
    traits = faults.attempt(read_traits, sheet, options.covariates, True)
    leader = faults.attempt(_leaders, sheet, options.leader)
    asked = faults.attempt(read_asked, sheet, options.surveyed) if options.surveyed else None
    timing = network = None
    if by_row is not None and households:
        roster = households.roster
        timing = households.timing or faults.attempt(read_timing, sheet, roster, options)
        network = faults.attempt(_network, rows, naming, link_tables, by_row, roster, options)
    faults.raise_any()
    assert traits and timing and network
    heard = read_heard(sheet, options.heard, leader, timing.adopted) if options.heard else None
    if asked is not None:
        asked = padded(asked, len(network.roster), False)
    _note_unlinked(sheet, network, asked is not None and not asked.all())
    # In a table of links without direction, the source need not be the one who answered.
    _check_asked(sheet, network, asked, options, bool(options.direction) or not link_tables)
    doubts = [*network.doubts, *timing.doubts]
    stop_at(doubts, options.allow, sheet)
    covariates, types = covariate_columns(sheet, traits, len(network.roster), options.declared)
    tables = three_tables(network, leader, timing, heard, asked, covariates, options.direction)
    note_guarded(sheet, tables["households"])
    notes = [note for each in (sheet, *(t.sheet for t in link_tables)) for note in each.notes]
    return Imported(tables, types, network, options.declared, len(sheet.rows), notes, doubts)


def _survey_sheet(grid: Grid, options: Options) -> tuple[Sheet, Naming]:
    """The columns that the options name, with the codes of --unknown marked."""
    keys, faults = grid.keys, Faults()
    faults.attempt(require_columns, grid.file, keys, options.columns)
    patterns = [*options.nominations, *(pattern for _, pattern in options.layer_columns)]
    of_ids = faults.attempt(matching_columns, grid.file, keys, patterns) or []
    boxes = faults.attempt(matching_columns, grid.file, keys, options.tick_boxes) or []
    faults.raise_any()
    of_ids, boxes = ([n for n in names if n not in options.columns] for names in (of_ids, boxes))
    source, free = End(options.household), [key for key in keys if key not in options.columns]
    candidates = village_candidates(free, patterns, options.village, options)
    of_ids = without_villages(of_ids, candidates, options.village, source, options)
    ends = list(map(End, group_by_key(of_ids, options.household)))
    ends = with_villages(grid.file, candidates, ends, options.village, source, options)
    beside = [name for end in ends for name in end.village if name]
    sheet = make_sheet(grid, [*options.columns, *of_ids, *boxes, *beside], only_needed=True)
    if len(sheet.rows) > MAX_ALL_HOUSEHOLDS:
        raise InputError(f"{sheet.file}: has more rows than the limit of {MAX_ALL_HOUSEHOLDS:,}.")
    if unused := len(keys) - len(sheet.columns):
        sheet.note(f"left out {counted(unused, 'column')} that no option names.")
    if SURVEYED in keys and not options.surveyed:
        note_undeclared(sheet)
    if HEARD in keys and not options.heard:
        note_undeclared_heard(sheet)
    answers = [name for name in sheet.columns if name not in (*options.village, *options.household)]
    mark_unknown(sheet, answers, options.unknown)
    headings = dict(zip(keys, map(as_text, grid.header), strict=True))
    return sheet, sort_columns(sheet, headings, ends, boxes, options)


def _link_tables(
    sheet: Sheet, links: Mapping[str, Sequence[Grid]], options: Options
) -> list[LinkTable]:
    tables = [
        link_table(grid, options, sheet)
        for file, grids in links.items()
        for grid in choose_grids(file, grids, options, sheet)
    ]
    if len(tables) == 1:  # Then a name such as Sheet1 does not mean village 1.
        tables = [replace(tables[0], name="")]
    parts = [sheet.columns[name].texts for name in options.village]
    if parts and all(len(texts) == 1 for texts in parts):
        require_one_village(tables, JOINT.join(texts[0] for texts in parts))
    return tables


def _require_columns_named(
    sheet: Sheet, naming: Naming, link_tables: Sequence[LinkTable], options: Options
) -> None:
    """Refuse a misspelt column in a flag that may speak of any of the tables."""
    read = [name for each in (sheet, *(t.sheet for t in link_tables)) for name in each.columns]
    ends = [*naming.of_ids, *(end for table in link_tables for end in table.targets)]
    villages = [name for end in ends for name in end.village if name]
    for flag, patterns, names in (
        ("--unknown", filter(None, map(column_of_code, options.unknown)), read),
        ("--target-village", split_lists(options.target_village, villages), villages),
    ):
        for pattern in patterns:
            if not matching(names, pattern):
                raise InputError(
                    f"{sheet.file}: {flag} names {pattern}, which is no column that is read."
                )


def _network(
    sheet: Sheet,
    naming: Naming,
    link_tables: Sequence[LinkTable],
    by_row: Roster,
    roster: Roster,
    options: Options,
) -> Network:
    splitter = Splitter(roster.household, len(options.household) > 1)
    parts, doubts = read_nominations(sheet, naming, by_row, splitter, options)
    require_ids_at_ends(link_tables, roster, options)
    for table in link_tables:
        listed, remarks = listed_nominations(table, roster, splitter, options)
        parts += listed
        doubts += remarks
    codes = {code for part in parts for code in part.target.unknown}
    if clashes := sorted(codes & set(roster.household.texts)):
        sheet.note(
            f"{', '.join(clashes)} is a household's id, and also a code for an unknown answer. "
            "Where it is that code, it names nobody."
        )
    network = build_network(sheet, roster, parts, options.keep_unsurveyed, options.declared)
    return replace(network, doubts=[*doubts[:1], *network.doubts])


def _note_unlinked(sheet: Sheet, network: Network, has_unseen_links: bool) -> None:
    """Point out households without links, and villages that a slip in a name may have made."""
    roster = network.roster
    spellings: dict[str, str] = {}
    for name in roster.villages:
        first = spellings.setdefault(re.sub(r"[\s.,]", "", name.casefold()), name)
        if first != name:
            sheet.note(f"{first!r} and {name!r} count as two villages. Is one misspelt?")
    is_linked = degrees(roster, network.links.pairs) > 0
    linked = np.bincount(roster.village[is_linked], minlength=len(roster.villages))
    if empty := sorted(
        name for name, count in zip(roster.villages, linked, strict=True) if not count
    ):
        sheet.note(
            f"no links are found in {counted(len(empty), 'village')}: "
            f"{', '.join(map(repr, empty[:5]))}. Is a name misspelt?"
        )
    if unlinked := int((~is_linked).sum()):
        meaning = "Their links may only be unmeasured, but the model takes them to have none."
        if has_unseen_links:
            meaning = "They may have links that the survey did not see."
        sheet.note(
            f"no link is found for {unlinked:,} of the {len(roster):,} households. {meaning}"
        )


def _check_asked(
    sheet: Sheet, network: Network, asked: Bools | None, options: Options, sources_name: bool
) -> None:
    if asked is None:
        suggest_surveyed(sheet, network.namers, sources_name)
        return
    if sources_name:
        check_namers(sheet, str(options.surveyed), network.roster, asked, network.namers)
    note_contradictions(sheet, network.roster, asked, network.links.pairs)


def _leaders(sheet: Sheet, name: str | None) -> Floats | None:
    if not name:
        return None
    values = cells.flags(sheet, name, np.nan)
    if blanks := int(np.isnan(values).sum()):
        sheet.note(f"{name} is blank in {counted(blanks, 'row')}: read as not a leader.")
    return (values == 1).astype(float)
