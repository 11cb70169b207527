"""The three tables, from a survey with a row for each household and the user's options."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.core.errors import Faults, InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import Column, as_text, from_values, is_missing, repeated
from mfdiffusion.importing.formats.grid import Grid
from mfdiffusion.importing.formats.known import fits
from mfdiffusion.importing.formats.sheet import Sheet, make_sheet, require_columns
from mfdiffusion.importing.survey.asked import (
    check_namers,
    note_contradictions,
    note_undeclared,
    read_asked,
    suggest_surveyed,
)
from mfdiffusion.importing.survey.checks import Doubt, stop_at
from mfdiffusion.importing.survey.declared import SURVEYED, Declared
from mfdiffusion.importing.survey.heard import note_undeclared_heard, read_heard
from mfdiffusion.importing.survey.ids import Roster, agree_on_ids, bare_id, positions
from mfdiffusion.importing.survey.link_tables import (
    LinkTable,
    choose_grids,
    link_table,
    listed_nominations,
    require_one_village,
)
from mfdiffusion.importing.survey.links import degrees
from mfdiffusion.importing.survey.network import Network, build_network
from mfdiffusion.importing.survey.nominations import (
    Naming,
    matching_columns,
    read_nominations,
    sort_columns,
)
from mfdiffusion.importing.survey.options import Options, mark_unknown
from mfdiffusion.importing.survey.own import MAX_ALL_HOUSEHOLDS, OWN_COLUMNS
from mfdiffusion.importing.survey.splitting import Splitter
from mfdiffusion.importing.survey.timing import Timing, read_timing
from mfdiffusion.importing.survey.traits import Traits, read_traits
from mfdiffusion.importing.survey.typed_tables import ColumnType, Table, guarded
from mfdiffusion.importing.survey.weights import listed_links
from mfdiffusion.villages.village import HEARD, Village, build_village, split_into_villages

ONLY_VILLAGE = "1"


@dataclass(frozen=True, eq=False)
class Imported:
    """The three tables by name, with their covariates' types and a note of every change.

    The network's roster has the rows of `households`. The first `in_survey` were in the survey.
    `doubts` are those that the user allowed.
    """

    tables: dict[str, Table]
    types: dict[str, ColumnType]
    network: Network
    declared: Declared
    in_survey: int
    notes: list[str]
    doubts: list[Doubt]

    def villages(self) -> Iterator[Village]:
        """Each village's network, leaders and adoptions, in the survey's order."""
        roster = self.network.roster
        asked = self._numbers("households", SURVEYED) if self.declared.surveyed else None
        leader, adopted, period = (self._numbers("households", name) for name in OWN_COLUMNS[2:])
        everyone = build_village(
            "",
            roster.household.cells(),
            self.network.links,
            leader,
            {} if adopted is None else {"adopted": adopted},
            adoption_period=None if period is None else np.nan_to_num(period).astype(int),
            surveyed=None if asked is None else asked == 1,
        )
        periods = self._numbers("villages", "periods")
        assert periods is not None
        villages = split_into_villages(everyone, roster.village, roster.villages)
        for village, count in zip(villages, periods, strict=True):
            yield replace(village, periods=int(count))

    def _numbers(self, table: str, name: str) -> Floats | None:
        values = self.tables[table].get(name)
        return values if isinstance(values, np.ndarray) else None


def survey_tables(survey: Grid, links: Mapping[str, Sequence[Grid]], options: Options) -> Imported:
    """`links` has, for each file of links, all the tables in it."""
    sheet, naming = _survey_sheet(survey, options)
    link_tables = _link_tables(sheet, links, options)
    _require_columns_of_codes([sheet, *(table.sheet for table in link_tables)], options)
    faults = Faults()
    traits = faults.attempt(read_traits, sheet, options.covariates, True)
    leader = faults.attempt(_leaders, sheet, options.leader)
    asked = faults.attempt(read_asked, sheet, options.surveyed) if options.surveyed else None
    roster = faults.attempt(_roster, sheet, naming, link_tables, options)
    timing = network = None
    if roster is not None:
        timing = faults.attempt(read_timing, sheet, roster, options)
        network = faults.attempt(_network, sheet, naming, link_tables, roster, options)
    faults.raise_any()
    assert traits and timing and network
    heard = read_heard(sheet, options.heard, leader, timing.adopted) if options.heard else None
    if asked is not None:
        asked = _padded(asked, len(network.roster), False)
    _note_unlinked(sheet, network, asked is not None and not asked.all())
    # In a table of links without direction, the source need not be the one who answered.
    _check_asked(sheet, network, asked, options, bool(options.direction) or not link_tables)
    doubts = [*network.doubts, *timing.doubts]
    stop_at(doubts, options.allow, sheet)
    covariates, types = _covariates(sheet, traits, len(network.roster), options.declared)
    tables = _tables(network, leader, timing, heard, asked, covariates, options.direction)
    _note_guarded(sheet, tables["households"])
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
    sheet = make_sheet(grid, [*options.columns, *of_ids, *boxes], only_needed=True)
    if len(sheet.rows) > MAX_ALL_HOUSEHOLDS:
        raise InputError(f"{sheet.file}: has more rows than the limit of {MAX_ALL_HOUSEHOLDS:,}.")
    if unused := len(keys) - len(sheet.columns):
        sheet.note(f"left out {counted(unused, 'column')} that no option names.")
    if SURVEYED in keys and not options.surveyed:
        note_undeclared(sheet)
    if HEARD in keys and not options.heard:
        note_undeclared_heard(sheet)
    answers = [name for name in sheet.columns if name not in (options.village, options.household)]
    mark_unknown(sheet, answers, options.unknown)
    headings = dict(zip(keys, map(as_text, grid.header), strict=True))
    return sheet, sort_columns(sheet, headings, of_ids, boxes, options)


def _link_tables(
    sheet: Sheet, links: Mapping[str, Sequence[Grid]], options: Options
) -> list[LinkTable]:
    villages = sheet.columns[options.village] if options.village else None
    chosen = [
        grid
        for file, grids in links.items()
        for grid in choose_grids(file, grids, options, villages)
    ]
    tables = [link_table(grid, options, sheet.columns[options.household]) for grid in chosen]
    if len(tables) == 1:  # Then a name such as Sheet1 does not mean village 1.
        tables = [replace(tables[0], name="")]
    if villages is not None and len(names := set(villages.cells())) == 1:
        require_one_village(tables, names.pop())
    return tables


def _require_columns_of_codes(sheets: Sequence[Sheet], options: Options) -> None:
    """A code for a misspelt column would else be left in the data."""
    for entry in options.unknown:
        pattern = entry.rpartition("=")[0]
        if pattern and not any(fits(name, pattern) for each in sheets for name in each.columns):
            raise InputError(
                f"{sheets[0].file}: --unknown names {pattern}, which is no column that is read."
            )


def _roster(
    sheet: Sheet, naming: Naming, link_tables: Sequence[LinkTable], options: Options
) -> Roster:
    """Who is in the survey, in its order. This settles how every column of ids is spelled."""
    village, household = options.village, options.household
    for name in filter(None, (village, household)):
        cells.require_ids(sheet, name)
    ends = [(table.sheet, end) for table in link_tables for end in (table.source, table.target)]
    agree_on_ids((sheet, household), [*((sheet, name) for name in naming.of_ids), *ends])
    names = repeated(ONLY_VILLAGE, len(sheet.rows))
    if village:
        names = _villages(sheet, village, link_tables)
    ids = _bare_ids(sheet, household, sheet.columns[household])
    roster = Roster(sheet.file, names.texts, names.codes, ids)
    is_repeat, first = roster.repeated_rows()
    advice = "" if village else " If there are several villages, name their column with --village."
    sheet.refuse(
        is_repeat,
        lambda at: (
            f"{household} {ids[at]!r} is repeated within its village (see row "
            f"{sheet.rows[first[at]]}).{advice}"
        ),
    )
    return roster


def _villages(sheet: Sheet, name: str, link_tables: Sequence[LinkTable]) -> Column:
    """Each row's village, numbered in the order in which they first appear."""
    column = sheet.columns[name]
    places = [(table.sheet, table.village) for table in link_tables if table.village]
    for other, key in places:
        # Bare codes there take the survey's labels, so that the villages keep their names.
        theirs = other.columns[key]
        if not theirs.labels and not set(theirs.texts) & set(column.labels.values()):
            other.columns[key] = replace(theirs, labels=column.labels)
    agree_on_ids((sheet, name), places)
    names = _bare_ids(sheet, name, sheet.columns[name])
    is_blank = names.is_among([text for text in names.texts if is_missing(text)])
    sheet.refuse(is_blank, lambda _: f"{name} is missing.")
    first_rows = np.sort(np.unique(names.codes, return_index=True)[1])
    in_order = from_values(names[row] for row in first_rows)
    return Column(positions(names, in_order.distinct), in_order.distinct)


def _bare_ids(sheet: Sheet, name: str, column: Column) -> Column:
    """With 9 for 9.0, as a column with gaps is often saved."""
    candidates = column.take(column.matches("[.,e]")).texts
    changed = {text: bare_id(text) for text in candidates if bare_id(text) != text}
    if changed:
        text, rows = next(iter(changed)), counted(column.is_among(changed).sum(), "row")
        sheet.note(f"{name} is read as a whole number in {rows}: {text} as {changed[text]}.")
    return replace(column.renamed(changed), unknown=frozenset())


def _network(
    sheet: Sheet, naming: Naming, link_tables: Sequence[LinkTable], roster: Roster, options: Options
) -> Network:
    splitter = Splitter(roster.household)
    parts, doubts = read_nominations(sheet, naming, roster, splitter)
    for table in link_tables:
        part, remarks = listed_nominations(table, roster, splitter, options)
        parts.append(part)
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


def _note_guarded(sheet: Sheet, households: Table) -> None:
    columns = [values for values in households.values() if isinstance(values, Column)]
    texts = sorted({text for column in columns for text in column.texts if guarded(text) != text})
    if texts:
        sheet.note(
            "in the CSV files, text that a spreadsheet would run is written after an apostrophe: "
            f"{counted(len(texts), 'value')}, such as {guarded(texts[0])}. It is read back without."
        )


def _leaders(sheet: Sheet, name: str | None) -> Floats | None:
    if not name:
        return None
    values = cells.flags(sheet, name, np.nan)
    if blanks := int(np.isnan(values).sum()):
        sheet.note(f"{name} is blank in {counted(blanks, 'row')}: read as not a leader.")
    return (values == 1).astype(float)


def _covariates(
    sheet: Sheet, traits: Traits, rows: int, declared: Declared
) -> tuple[Table, dict[str, ColumnType]]:
    """The covariates and their types, with blanks for any `rows` beyond the survey's."""
    columns: Table = {}
    types = {}
    for name, values in traits.values.items():
        key = f"{name}_covariate" if name in (*OWN_COLUMNS, *declared.household_columns) else name
        if key != name:
            sheet.note(f"the covariate {name} is renamed {key}, since its name has a role.")
        if values.dtype == object:
            columns[key], is_blank = from_values(_padded(values, rows, "")), values == ""
            levels = tuple(sorted(set(values) - {""}))
            types[key] = ColumnType(levels, traits.codes.get(name, {}))
        else:
            columns[key], is_blank = _padded(values, rows, np.nan), np.isnan(values)
            types[key] = ColumnType()
        if is_blank.any():
            sheet.note(f"{name} is missing in {counted(is_blank.sum(), 'row')}, and left blank.")
    return columns, types


def _tables(
    network: Network,
    leader: Floats | None,
    timing: Timing,
    heard: Floats | None,
    asked: Bools | None,
    covariates: Table,
    direction: str | None,
) -> dict[str, Table]:
    roster = network.roster
    source, target, link_columns = listed_links(network.links, direction)
    village = roster.village_column()
    households: Table = {"village": village, "household": roster.household}
    for name, values, if_unsurveyed in (
        ("leader", leader, 0.0),
        ("adopted", timing.adopted, np.nan),
        ("adoption_period", timing.period, np.nan),
        (HEARD, heard, np.nan),
    ):
        if values is not None:
            households[name] = _padded(values, len(roster), if_unsurveyed)
    if asked is not None:
        households[SURVEYED] = asked.astype(float)
    return {
        "households": households | covariates,
        "edges": {
            "village": village.take(source),
            "source": roster.household.take(source),
            "target": roster.household.take(target),
            **link_columns,
        },
        "villages": {
            "village": from_values(roster.villages),
            "periods": timing.periods.astype(float),
        },
    }


def _padded(values: Array, rows: int, blank: object) -> Array:
    return np.append(values, np.full(rows - len(values), blank, values.dtype))
