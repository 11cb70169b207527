"""A researcher's own villages, from the tables `households`, `edges` and `villages`."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.core.errors import Faults, InputError
from mfdiffusion.core.files import checksum
from mfdiffusion.data.coding import Source, encode
from mfdiffusion.data.formats import cells
from mfdiffusion.data.formats.column import column_key
from mfdiffusion.data.formats.sheet import Sheet, counted, read_sheet, require_columns
from mfdiffusion.data.inventory import RawFile
from mfdiffusion.data.names import natural_order
from mfdiffusion.data.study import MAX_PERIODS
from mfdiffusion.data.survey.links import (
    ENDS,
    UNKNOWN,
    Roster,
    agree_on_ids,
    hint,
    positions,
    read_links,
)
from mfdiffusion.data.survey.own_files import TABLES, passed_over, table_file
from mfdiffusion.data.survey.traits import Traits, learn_coding, read_traits
from mfdiffusion.data.village import Village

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
) -> list[Village]:
    households, edges, villages = _read_tables(folder, list(TABLES), encoding)
    paths = [table_file(folder, table) for table in TABLES]
    files = {str(path): checksum(path) for path in paths}
    return assemble_villages(households, edges, villages, covariates, also, files)


def village_names(folder: Path, encoding: str | None = None) -> list[str]:
    """Only value labels make the names depend on the other tables."""
    (villages,) = _read_tables(folder, ["villages"], encoding)
    if villages.columns["village"].labels:
        others = _read_tables(folder, ["households", "edges"], encoding)
        agree_on_ids([(sheet, "village") for sheet in (villages, *others)])
    return list(_village_periods(villages))


def assemble_villages(
    households: Sheet,
    edges: Sheet,
    villages: Sheet,
    covariates: Sequence[str] | None = None,
    also: Sequence[str] = (),
    files: Mapping[str, str] | None = None,
) -> list[Village]:
    """Villages and households are put in order of their ids, so the order of rows is moot.

    The columns `also` are read as traits, whether or not they are among the covariates.
    """
    if len(households.rows) > MAX_ALL_HOUSEHOLDS:
        raise InputError(
            f"{households.file}: has more rows than the limit of {MAX_ALL_HOUSEHOLDS:,}."
        )
    agree_on_ids([(sheet, "village") for sheet in (villages, households, edges)])
    agree_on_ids([(households, "household"), *((edges, end) for end in ENDS)])
    faults = Faults()
    names = sorted(set(villages.columns["village"].texts) - {""}, key=natural_order)
    periods = faults.attempt(_village_periods, villages)
    roster, order = _roster(households, villages, names, faults)
    flags = _flags(households, faults)
    timing = faults.attempt(_adoption_periods, households, flags, periods or {})
    chosen = faults.attempt(_traits, households, covariates, also)
    links = faults.attempt(read_links, edges, roster)
    faults.raise_any()
    assert periods and chosen and links
    earlier_notes = len(households.notes)
    traits, coding = chosen[0], learn_coding(households, *chosen)
    coding_notes = tuple(households.notes[earlier_notes:])
    if extra := [name for name in villages.columns if name not in TABLES["villages"]]:
        villages.note(f"left out {', '.join(extra)}. A covariate goes in {households.file}.")
    notes = (*households.notes, *edges.notes, *villages.notes)
    source = Source(coding, notes, dict(files or {}), coding_notes)
    encoded, ids = encode(coding, traits), households.columns["household"].cells()
    assembled = []
    for number, rows in enumerate(np.split(order, roster.starts[1:-1])):
        name, own = names[number], {key: values[rows] for key, values in flags.items()}
        _require_size(edges, name, len(links[number]), periods[name])
        leader = own.pop("leader", np.zeros(len(rows))) == 1
        village = Village(
            name,
            ids[rows],
            links[number],
            leader,
            {term: values[rows] for term, values in encoded.items()},
            {key: values == 1 for key, values in own.items()},
            None if timing is None else timing[rows],
            periods=periods[name],
            unknown={
                key: np.isnan(values) for key, values in own.items() if np.isnan(values).any()
            },
            traits={key: values[rows] for key, values in traits.items()},
            source=source,
            gap=_gap(households, edges, name, rows, flags, len(links[number])),
        )
        assembled.append(village)
    return assembled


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
    return sheets


def _village_periods(villages: Sheet) -> dict[str, int]:
    faults, names = Faults(), villages.columns["village"]
    faults.attempt(cells.require_ids, villages, "village")
    repeated = _repeats(names.codes)[0] & ~names.is_empty()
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
    """And the rows of `households` in the roster's order."""
    village, household = households.columns["village"], households.columns["household"]
    for name in TABLES["households"]:
        faults.attempt(cells.require_ids, households, name)
    # A village that `villages` lacks is reported once, not again for each of its links.
    unlisted = sorted(set(village.texts) - set(names))
    ids = sorted(household.texts, key=natural_order)
    number = positions(village, [*names, *unlisted]).astype(np.int64)
    keys = number * len(ids) + positions(household, ids)
    repeated, first = _repeats(keys)
    faults.messages += households.faults(
        (number >= len(names)) & ~village.is_empty(),
        lambda at: f"village {village[at]!r} is not in {villages.file}.{hint(village[at], names)}",
    )
    faults.messages += households.faults(
        repeated & ~household.is_empty(),
        lambda at: (
            f"household {household[at]!r} of village {village[at]!r} is repeated (see row "
            f"{households.rows[first[at]]})."
        ),
    )
    listed = positions(villages.columns["village"], names)
    sizes = np.bincount(number, minlength=len(names))[listed]
    faults.messages += villages.faults(
        ((sizes == 0) & (not unlisted) | (sizes > MAX_HOUSEHOLDS)) & (listed != UNKNOWN),
        lambda at: (
            f"village {names[listed[at]]!r} has {sizes[at]:,} households in {households.file}; it "
            f"must have from 1 to {MAX_HOUSEHOLDS:,}."
        ),
    )
    order = keys.argsort(kind="stable")
    return Roster(households.file, [*names, *unlisted], ids, keys[order]), order


def _repeats(keys: Array) -> tuple[Array, Array]:
    """Whether each key came before, and where it came first."""
    _, first, which = np.unique(keys, return_index=True, return_inverse=True)
    return first[which] != np.arange(len(keys)), first[which]


def _flags(households: Sheet, faults: Faults) -> dict[str, Floats]:
    """`leader` and `adopted`, where the table has them. An outcome is NaN where it is missing."""
    flags = {}
    for name, missing in (("leader", None), ("adopted", np.nan)):
        if name in households.columns:
            with faults:
                flags[name] = cells.flags(households, name, missing)
    return flags


def _traits(
    households: Sheet, chosen: Sequence[str] | None, also: Sequence[str]
) -> tuple[Traits, list[str]]:
    further = [name for name in households.columns if name not in OWN_COLUMNS]
    keys = list(dict.fromkeys(map(column_key, [*(chosen or ()), *also])))
    require_columns(households.file, households.columns, keys)
    for name in (name for name in keys if name not in further):
        raise InputError(f"{households.file}: {name} has a role of its own. Name another column.")
    named = read_traits(households, keys, chosen=True)[0]
    if chosen is None:
        traits, used = read_traits(households, further, chosen=False)
        return traits | named, used
    if others := [name for name in further if name not in keys]:
        listed = ", ".join(others)[:200]
        households.note(f"left out {counted(len(others), 'column')}, as not asked for: {listed}.")
    return named, sorted(set(map(column_key, chosen)))


def _adoption_periods(
    households: Sheet, flags: dict[str, Floats], periods: Mapping[str, int]
) -> Ints | None:
    """A date also tells the outcome, where `adopted` does not."""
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


def _gap(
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
