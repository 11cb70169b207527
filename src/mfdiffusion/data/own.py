"""A researcher's own villages: the tables `households`, `edges` and `villages`."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.data import cells
from mfdiffusion.data.inventory import RawFile
from mfdiffusion.data.names import natural_order
from mfdiffusion.data.sheet import ENDINGS, Sheet, read_sheet
from mfdiffusion.data.study import MAX_PERIODS
from mfdiffusion.data.village import Village, canonical_edges

TABLES = {
    "households": ("village", "household", "leader", "adopted"),
    "edges": ("village", "source", "target"),
    "villages": ("village", "periods"),
}
ID_COLUMNS = ("village", "household", "source", "target")
MAX_HOUSEHOLDS = 50_000


def is_present(folder: Path) -> bool:
    return any(_candidates(folder, table) for table in TABLES)


def table_file(folder: Path, table: str) -> Path:
    found = _candidates(folder, table)
    if not found:
        raise InputError(f"{folder}: has no {table}.csv (nor {table}.dta or {table}.parquet).")
    if len(found) > 1:
        raise InputError(f"{folder}: has both {found[0].name} and {found[1].name}. Keep one.")
    return found[0]


def read_table(folder: Path, table: str, encoding: str | None = None) -> Sheet:
    return read_sheet(RawFile(table_file(folder, table)), TABLES[table], ID_COLUMNS, encoding)


def read_own_villages(folder: Path, encoding: str | None = None) -> list[Village]:
    if not folder.is_dir():
        raise InputError(f"{folder}: no such folder.")
    return assemble_villages(*(read_table(folder, table, encoding) for table in TABLES))


def village_periods(villages: Sheet) -> dict[str, int]:
    periods: dict[str, int] = {}
    counts = cells.whole_numbers(villages, "periods")
    for position, name in enumerate(cells.ids(villages, "village")):
        if name in periods:
            raise villages.error(position, f"village {name!r} is repeated.")
        if not 1 <= counts[position] <= MAX_PERIODS:
            raise villages.error(position, f"periods must be from 1 to {MAX_PERIODS}.")
        periods[name] = int(counts[position])
    return {name: periods[name] for name in sorted(periods, key=natural_order)}


def assemble_villages(households: Sheet, edges: Sheet, villages: Sheet) -> list[Village]:
    """Villages and households are put in order of their ids, so the order of rows is moot."""
    periods = village_periods(villages)
    positions = _household_positions(households, villages, periods)
    leader, adopted = cells.flags(households, "leader"), cells.flags(households, "adopted")
    timing = _adoption_periods(households, adopted, periods)
    covariates = _covariates(households)
    links = _links(edges, households.file, positions)
    assembled = []
    for name, members in positions.items():
        rows = np.array(list(members.values()))
        if not leader[rows].any():
            raise InputError(f"{households.file}: village {name!r} has no leaders.")
        if not links[name]:
            raise InputError(f"{edges.file}: village {name!r} has no links.")
        assembled.append(
            Village(
                name,
                np.array(list(members), dtype=object),
                canonical_edges(np.array(links[name])),
                leader[rows],
                {covariate: values[rows] for covariate, values in covariates.items()},
                {"adopted": adopted[rows]},
                None if timing is None else timing[rows],
                periods=periods[name],
            )
        )
    return assembled


def _candidates(folder: Path, table: str) -> list[Path]:
    names = [table + ending for ending in ENDINGS]
    return sorted(path for path in folder.iterdir() if path.name.lower() in names)


def _household_positions(
    households: Sheet, villages: Sheet, periods: dict[str, int]
) -> dict[str, dict[str, int]]:
    found: dict[str, dict[str, int]] = {name: {} for name in periods}
    pairs = zip(cells.ids(households, "village"), cells.ids(households, "household"), strict=True)
    for position, (village, household) in enumerate(pairs):
        if village not in found:
            cause = f"village {village!r} is not in {villages.file}.{_hint(village, found)}"
            raise households.error(position, cause)
        if household in found[village]:
            first = households.rows[found[village][household]]
            cause = f"household {household!r} of village {village!r} is repeated (see row {first})."
            raise households.error(position, cause)
        found[village][household] = position
    for village, members in found.items():
        if not 0 < len(members) <= MAX_HOUSEHOLDS:
            raise villages.error(
                villages.columns["village"].index(village),
                f"village {village!r} has {len(members):,} households in {households.file}; it "
                f"must have from 1 to {MAX_HOUSEHOLDS:,}.",
            )
    return {
        village: {name: members[name] for name in sorted(members, key=natural_order)}
        for village, members in found.items()
    }


def _covariates(households: Sheet) -> dict[str, Floats]:
    reserved = (*TABLES["households"], "adoption_period")
    names = [name for name in households.columns if name not in reserved]
    if notes := [name for name in names if cells.is_free_text(households, name)]:
        warn(f"{households.file}: left out as text, not covariates: {', '.join(notes)}.")
    try:
        return {name: cells.numbers(households, name) for name in sorted({*names} - {*notes})}
    except InputError as error:
        raise InputError(
            f"{error} Each further column is a covariate, and needs a number in every row; "
            "turn a category into columns of 0 and 1."
        ) from None


def _adoption_periods(households: Sheet, adopted: Bools, periods: dict[str, int]) -> Ints | None:
    if not any(households.columns.get("adoption_period", [])):
        return None
    period = cells.whole_numbers(households, "adoption_period", missing=0)
    for position in np.flatnonzero(adopted != (period > 0))[:1]:
        if adopted[position]:
            raise households.error(position, "adopted is 1, but adoption_period is missing or 0.")
        raise households.error(position, "adopted is 0, but adoption_period is given.")
    last = np.array([periods[village] for village in households.columns["village"]])
    for position in np.flatnonzero(period > last)[:1]:
        raise households.error(
            position,
            f"adoption_period is {period[position]}, but the village has {last[position]} periods. "
            "Count from 1, the period in which the leaders decide.",
        )
    return period


def _links(
    edges: Sheet, households_file: str, positions: dict[str, dict[str, int]]
) -> dict[str, list[tuple[int, int]]]:
    number = {name: {h: n for n, h in enumerate(members)} for name, members in positions.items()}
    links, loops = defaultdict(list), 0
    rows = zip(*(cells.ids(edges, column) for column in TABLES["edges"]), strict=True)
    for position, (village, source, target) in enumerate(rows):
        if village not in number:
            cause = f"village {village!r} is not in {households_file}.{_hint(village, number)}"
            raise edges.error(position, cause)
        members = number[village]
        for end in (source, target):
            if end not in members:
                raise edges.error(
                    position,
                    f"unknown household {end!r}: village {village!r} has none of that id in "
                    f"{households_file}.{_hint(end, members)}",
                )
        if source == target:
            loops += 1
        else:
            links[village].append((members[source], members[target]))
    if loops:
        warn(f"{edges.file}: left out {loops} links from a household to itself.")
    if extra := [name for name in edges.columns if name not in TABLES["edges"]]:
        warn(f"{edges.file}: the model does not use {', '.join(extra)}; all links count alike.")
    return links


def _hint(name: str, known: Iterable[str]) -> str:
    def loose(text: str) -> str:
        return text.casefold().removesuffix(".0").lstrip("0")

    close = next((other for other in known if loose(other) == loose(name)), None)
    return f" Ids are compared as text: is it {close!r}?" if close else ""
