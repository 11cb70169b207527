"""A researcher's own villages, from the tables `households`, `edges` and `villages`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.core.errors import Faults, InputError
from mfdiffusion.core.files import checksum
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import column_key, from_values
from mfdiffusion.importing.formats.headings import named_keys
from mfdiffusion.importing.formats.sheet import Sheet, read_sheet, require_columns
from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.importing.survey.asked import note_contradictions, note_undeclared, read_asked
from mfdiffusion.importing.survey.checks import network_doubts, timing_doubts, warn_of
from mfdiffusion.importing.survey.declared import NOTHING_DECLARED, SURVEYED, Declared
from mfdiffusion.importing.survey.heard import note_undeclared_heard, read_heard
from mfdiffusion.importing.survey.ids import NOT_FOUND, Matcher, Roster, agree_on_ids, positions
from mfdiffusion.importing.survey.links import ENDS, degrees
from mfdiffusion.importing.survey.own_files import TABLES, input_files, passed_over, table_file
from mfdiffusion.importing.survey.own_links import read_links
from mfdiffusion.importing.survey.traits import Traits, learn_coding, read_traits
from mfdiffusion.importing.survey.typed_tables import (
    ColumnType,
    read_declared,
    read_types,
    remove_guards,
)
from mfdiffusion.villages.coding import Source, encode
from mfdiffusion.villages.names import natural_order
from mfdiffusion.villages.village import (
    HEARD,
    MAX_PERIODS,
    Village,
    build_village,
    split_into_villages,
)

OWN_COLUMNS = ("village", "household", "leader", "adopted", "adoption_period")
MAX_HOUSEHOLDS = 50_000
MAX_ALL_HOUSEHOLDS = 1_000_000
MAX_VILLAGE_LINKS = 1_000_000
MAX_LINK_PERIODS = 24_000_000


def read_own_villages(
    folder: Path,
    encoding: str | None = None,
    covariates: Sequence[str] | None = None,
    also: Sequence[str] = (),
    given: Mapping[str, str | None] | None = None,
) -> list[Village]:
    """The villages of a folder. The arguments are those of `assemble_villages`."""
    households, edges, villages = _read_tables(folder, list(TABLES), encoding)
    files = {str(path): checksum(path) for path in input_files(folder)}
    types, recorded = read_types(folder), read_declared(folder)
    return assemble_villages(
        households, edges, villages, covariates, also, files, types, recorded, given
    )


def village_names(folder: Path, encoding: str | None = None) -> list[str]:
    """The villages' ids, in order. The other tables are read only if value labels need them."""
    (villages,) = _read_tables(folder, ["villages"], encoding)
    if villages.columns["village"].labels:
        others = _read_tables(folder, ["households", "edges"], encoding)
        agree_on_ids((villages, "village"), [(sheet, "village") for sheet in others])
    return list(_village_periods(villages))


def assemble_villages(
    households: Sheet,
    edges: Sheet,
    villages: Sheet,
    covariates: Sequence[str] | None = None,
    also: Sequence[str] = (),
    files: Mapping[str, str] | None = None,
    types: Mapping[str, ColumnType] | None = None,
    recorded: Declared = NOTHING_DECLARED,
    given: Mapping[str, str | None] | None = None,
) -> list[Village]:
    """Villages and households are put in order of their ids, so the order of rows is moot.

    Without `covariates`, every further column that can be one is. The columns `also` are read as
    traits in any case. `files` are the tables' checksums, and `types` those that `import` found.
    What it `recorded` of the network holds, but for the keywords that the caller has `given`.
    """
    declared = recorded.overridden(given or {})
    if len(households.rows) > MAX_ALL_HOUSEHOLDS:
        raise InputError(
            f"{households.file}: has more rows than the limit of {MAX_ALL_HOUSEHOLDS:,}."
        )
    agree_on_ids((villages, "village"), [(households, "village"), (edges, "village")])
    agree_on_ids((households, "household"), [(edges, end) for end in ENDS])
    faults = Faults()
    names = sorted(set(villages.columns["village"].texts) - {""}, key=natural_order)
    periods = faults.attempt(_village_periods, villages)
    roster, order = _roster(households, villages, names, faults)
    flags = _flags(households, faults)
    timing = faults.attempt(_adoption_periods, households, flags, periods or {})
    asked = faults.attempt(_asked, households, declared.surveyed)
    heard = faults.attempt(_heard, households, declared, flags)
    roles = (*OWN_COLUMNS, *declared.household_columns, *recorded.household_columns)
    traits = faults.attempt(_traits, households, covariates, also, types, roles)
    all_links = faults.attempt(read_links, edges, roster, declared)
    faults.raise_any()
    assert periods and traits and all_links is not None
    warn_of(network_doubts(roster, degrees(roster, all_links.pairs)), edges)
    if asked is not None:
        asked = asked[order]
        note_contradictions(households, roster, asked, all_links.pairs)
    if timing is not None:
        dated = np.where(timing > 0, timing, np.nan)[order]
        dates = households.columns["adoption_period"].take(order)
        warn_of(timing_doubts(roster, dated, dates), households)
    source = _source(households, edges, villages, traits, files or {})
    in_order = {name: values[order] for name, values in traits.values.items()}
    outcomes = {"adopted": flags.get("adopted"), HEARD: heard}
    everyone = build_village(
        "",
        roster.household.cells(),
        all_links,
        flags["leader"][order] if "leader" in flags else None,
        {name: values[order] for name, values in outcomes.items() if values is not None},
        covariates=encode(source.coding, in_order),
        adoption_period=None if timing is None else timing[order],
        traits=in_order,
        source=source,
        surveyed=asked,
    )
    table_rows = np.split(order, np.cumsum(roster.sizes)[:-1])
    assembled = []
    for village, rows in zip(
        split_into_villages(everyone, roster.village, names), table_rows, strict=True
    ):
        name, links = village.name, len(village.links)
        _require_size(edges, name, links, periods[name])
        lack = _why_incomplete(households, edges, name, rows, flags, links)
        assembled.append(replace(village, periods=periods[name], why_incomplete=lack))
    return assembled


def _source(
    households: Sheet, edges: Sheet, villages: Sheet, traits: Traits, files: Mapping[str, str]
) -> Source:
    earlier_notes = len(households.notes)
    coding = learn_coding(households, traits)
    coding_notes = tuple(households.notes[earlier_notes:])
    if extra := [name for name in villages.columns if name not in TABLES["villages"]]:
        villages.note(f"left out {', '.join(extra)}. A covariate goes in {households.file}.")
    notes = (*households.notes, *edges.notes, *villages.notes)
    return Source(coding, notes, dict(files), coding_notes, traits.codes)


def _read_tables(folder: Path, tables: Sequence[str], encoding: str | None) -> list[Sheet]:
    if not folder.is_dir():
        survey = " To make the three tables from one file, use `mfdiffusion import`."
        raise InputError(f"{folder}: no such folder.{survey if folder.is_file() else ''}")
    sheets, faults = [], Faults()
    for table in tables:
        with faults:
            sheets.append(read_sheet(RawFile(table_file(folder, table)), TABLES[table], encoding))
            for other in passed_over(folder, table):
                sheets[-1].note(f"is read, and {other.name} beside it is not.")
    faults.raise_any()
    if read_types(folder) is not None:
        for sheet in sheets:
            remove_guards(sheet)
    return sheets


def _village_periods(villages: Sheet) -> dict[str, int]:
    faults, names = Faults(), villages.columns["village"]
    faults.attempt(cells.require_ids, villages, "village")
    first = Matcher(np.zeros(len(names), np.int8), names).first_rows()
    repeated = (first != np.arange(len(names))) & ~names.is_empty()
    faults.attempt(villages.refuse, repeated, lambda at: f"village {names[at]!r} is repeated.")
    with faults:
        counts = cells.whole_numbers(villages, "periods")
        outside = (counts < 1) | (counts > MAX_PERIODS)
        villages.refuse(outside, lambda _: f"periods must be from 1 to {MAX_PERIODS}.")
    faults.raise_any()
    periods = dict(zip(names.cells(), counts.tolist(), strict=True))
    return {name: periods[name] for name in sorted(periods, key=natural_order)}


def _roster(
    households: Sheet, villages: Sheet, names: list[str], faults: Faults
) -> tuple[Roster, Ints]:
    """The households by village and then by id, and which row of the table each is."""
    village, household = households.columns["village"], households.columns["household"]
    for name in TABLES["households"]:
        faults.attempt(cells.require_ids, households, name)
    # A village that `villages` lacks is reported once, not again for each of its links.
    unlisted = sorted(set(village.texts) - set(names))
    number = positions(village, [*names, *unlisted])
    as_saved = Roster(households.file, [*names, *unlisted], number, household)
    repeated, first = as_saved.repeated_rows()
    listed_names = Matcher(np.zeros(len(names), np.int8), from_values(names))
    faults.messages += households.faults(
        (number >= len(names)) & ~village.is_empty(),
        lambda at: (
            f"village {village[at]!r} is not in {villages.file}.{listed_names.hint(0, village[at])}"
        ),
    )
    faults.messages += households.faults(
        repeated & ~household.is_empty(),
        lambda at: (
            f"household {household[at]!r} of village {village[at]!r} is repeated (see row "
            f"{households.rows[first[at]]})."
        ),
    )
    listed = positions(villages.columns["village"], names)
    sizes = as_saved.sizes[listed]
    is_empty = (sizes == 0) & (not unlisted)  # Else its households are there under another name.
    faults.messages += villages.faults(
        (is_empty | (sizes > MAX_HOUSEHOLDS)) & (listed != NOT_FOUND),
        lambda at: (
            f"village {names[listed[at]]!r} has {sizes[at]:,} households in {households.file}; it "
            f"must have from 1 to {MAX_HOUSEHOLDS:,}."
        ),
    )
    order = np.lexsort((positions(household, sorted(household.texts, key=natural_order)), number))
    return replace(as_saved, village=number[order], household=household.take(order)), order


def _asked(households: Sheet, name: str | None) -> Bools | None:
    if not name:
        if SURVEYED in households.columns:
            note_undeclared(households)
        return None
    _require_free(households, [name], OWN_COLUMNS)
    return read_asked(households, name)


def _heard(households: Sheet, declared: Declared, flags: Mapping[str, Floats]) -> Floats | None:
    if not declared.heard:
        if HEARD in households.columns:
            note_undeclared_heard(households)
        return None
    _require_free(households, [declared.heard], (*OWN_COLUMNS, declared.surveyed))
    return read_heard(households, declared.heard, flags.get("leader"), flags.get("adopted"))


def _require_free(households: Sheet, names: Sequence[str], roles: Sequence[str | None]) -> None:
    """Refuse columns that the table lacks, or that are among those with `roles`."""
    require_columns(households.file, households.columns, names)
    if taken := [name for name in names if name in roles]:
        raise InputError(
            f"{households.file}: {taken[0]} has a role of its own. Name another column."
        )


def _flags(households: Sheet, faults: Faults) -> dict[str, Floats]:
    """`leader` and `adopted`, where the table has them. An outcome is NaN where it is missing."""
    flags = {}
    for name, missing in (("leader", None), ("adopted", np.nan)):
        if name in households.columns:
            with faults:
                flags[name] = cells.flags(households, name, missing)
    return flags


def _traits(
    households: Sheet,
    chosen: Sequence[str] | None,
    also: Sequence[str],
    types: Mapping[str, ColumnType] | None,
    roles: Sequence[str],
) -> Traits:
    further = [name for name in households.columns if name not in roles]
    if chosen and not set(map(column_key, chosen)) <= set(households.columns):
        # The command has cut them at every comma, also at a heading's own.
        chosen = named_keys([",".join(chosen)], households.columns)
    keys = list(dict.fromkeys(map(column_key, [*(chosen or ()), *also])))
    _require_free(households, keys, roles)
    named = read_traits(households, keys, True, types)
    if chosen is None:
        found = read_traits(households, further, False, types)
        return Traits(found.values | named.values, found.used, found.codes | named.codes)
    if others := [name for name in further if name not in keys]:
        listed = ", ".join(others)[:200]
        households.note(f"left out {counted(len(others), 'column')}, as not asked for: {listed}.")
    return replace(named, used=sorted(set(map(column_key, chosen))))


def _adoption_periods(
    households: Sheet, flags: dict[str, Floats], periods: Mapping[str, int]
) -> Ints | None:
    """Each row's period, or 0. Where `flags` lack an outcome that a date tells, it is filled in."""
    column = households.columns.get("adoption_period")
    if column is None or column.is_empty().all():
        return None
    period = cells.whole_numbers(households, "adoption_period", missing=0)
    if "adopted" not in households.columns:
        households.note("has no adopted, so those with an adoption_period count as the takers.")
        flags["adopted"] = (period > 0).astype(float)
    adopted, village = flags.get("adopted", (period > 0) * 1.0), households.columns["village"]
    last = np.array([periods.get(name, MAX_PERIODS) for name in village.texts])[village.codes]
    faults = households.faults(
        (adopted == 0) & (period > 0), lambda _: "adopted is 0, but adoption_period is given."
    )
    faults += households.faults(
        period > last,
        lambda at: (
            f"adoption_period is {period[at]}, but the village has {last[at]} periods. Count from "
            "1, the period in which the leaders decide."
        ),
    )
    if faults:
        raise InputError("\n".join(faults))
    if implied := int((np.isnan(adopted) & (period > 0)).sum()):
        households.note(
            f"adopted is missing beside a date in {counted(implied, 'row')}: read as 1."
        )
        adopted[period > 0] = 1
    if undated := int(((adopted == 1) & (period == 0)).sum()):
        households.note(
            f"adoption_period is missing or 0 for {counted(undated, 'taker')}: read as unknown."
        )
    return period if period.any() else None


def _require_size(edges: Sheet, name: str, links: int, periods: int) -> None:
    if links > MAX_VILLAGE_LINKS or links * periods > MAX_LINK_PERIODS:
        raise InputError(
            f"{edges.file}: village {name!r} has {links:,} links and {periods} periods, past the "
            f"limit of {MAX_VILLAGE_LINKS:,} links, or of {MAX_LINK_PERIODS:,} links times periods."
        )


def _why_incomplete(
    households: Sheet, edges: Sheet, name: str, rows: Ints, flags: Mapping[str, Floats], links: int
) -> str:
    """What the village lacks for any method but the likelihood."""
    if lacking := [column for column in ("leader", "adopted") if column not in flags]:
        return f"{households.file}: the header lacks {', '.join(lacking)}."
    if len(unknown := rows[np.isnan(flags["adopted"][rows])]):
        return str(households.error(unknown.min(), "adopted is missing."))
    if not flags["leader"][rows].any():
        return f"{households.file}: village {name!r} has no leaders."
    return "" if links else f"{edges.file}: village {name!r} has no links."
