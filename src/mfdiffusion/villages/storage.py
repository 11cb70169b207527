"""Villages as two parquet files, one of households and one of links.

The workflow keeps a pair of files for each village. A saved fit keeps all its villages in one
pair, since there may be thousands.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Array, Ints
from mfdiffusion.core.parquet import Stored, read_parquet, write_parquet_parts
from mfdiffusion.villages.links import BACK, FORTH, Links
from mfdiffusion.villages.names import folder_name
from mfdiffusion.villages.village import Village, build_village, split_into_villages

HOUSEHOLDS, EDGES = "households.parquet", "edges.parquet"
DECLARED = ("directed", "weighted", "layers", "mean_weights")
# With a space, which no column of a user's has.
SURVEYED = "was surveyed"
ENDS, END_ROWS = ("source", "target"), ("source_row", "target_row")
# In the saved fits of format version 1, the code of an outcome that is missing.
MISSING_IN_VERSION_1 = 2


def write_villages(households: Path, links: Path, villages: Sequence[Village]) -> None:
    """Write villages that have the same columns and the same kind of links."""
    first, entries = villages[0], [_describe(village) for village in villages]
    details: dict[str, Any] = {
        "outcomes": list(first.outcomes),
        "covariates": list(first.covariates),
    }
    details |= entries[0] if len(villages) == 1 else {"villages": entries}
    declared = {name: getattr(first.links, name) for name in DECLARED}
    dated = any(village.adoption_period is not None for village in villages)
    incomplete = {name for village in villages for name in village.unknown}
    # A reader of version 1 would misread any but one whole village whose links are all alike.
    surveyed = any(village.surveyed is not None for village in villages)
    is_simple = not (incomplete or surveyed) and first.links.weights is None
    version = 1 if len(villages) == 1 and is_simple else 2

    rows = (_household_columns(village, dated, surveyed, incomplete) for village in villages)
    write_parquet_parts(households, rows, details, version)
    write_parquet_parts(links, map(_link_columns, villages), declared, version)


def read_village_files(households: Path, links: Path) -> list[Village]:
    """The villages that `write_villages` wrote to these files, in any release."""
    stored = read_parquet(households)
    row_columns = END_ROWS
    if isinstance(_entries(stored.details)[0], list):
        stored, row_columns = _from_fit_of_version_1(stored), ENDS
    columns, details = stored
    entries = _entries(details)
    sizes = [entry.get("household_count", len(columns["household"])) for entry in entries]
    if "link_count" in entries[0]:
        all_links = _read_links(links, row_columns, entries)
    else:
        all_links = Links(_rows_of_ids(links, columns["household"]))
    everyone = build_village(
        "",
        columns["household"],
        all_links,
        columns["leader"],
        {name: columns[name] for name in details["outcomes"]},
        covariates={name: columns[name] for name in details["covariates"]},
        adoption_period=columns.get("adoption_period"),
        surveyed=columns.get(SURVEYED),
    )
    names = [entry["village"] for entry in entries]
    villages = split_into_villages(everyone, np.arange(len(names)).repeat(sizes), names)
    return [
        replace(
            village,
            months=entry["months"],
            periods=entry["periods"],
            why_incomplete=entry.get("why_incomplete", ""),
        )
        for village, entry in zip(villages, entries, strict=True)
    ]


def write_village(village: Village, parent: Path) -> None:
    """Write one village to a folder of its own, as the workflow keeps it."""
    folder = parent / folder_name(village.name)
    write_villages(folder / HOUSEHOLDS, folder / EDGES, [village])


def read_villages(files: Iterable[Path]) -> list[Village]:
    """The workflow's villages whose files these are, in order."""
    folders = dict.fromkeys(file.parent for file in files)
    return [
        village
        for folder in folders
        for village in read_village_files(folder / HOUSEHOLDS, folder / EDGES)
    ]


def _describe(village: Village) -> dict[str, Any]:
    return {
        "village": village.name,
        "household_count": village.size,
        "link_count": len(village.links),
        "months": village.months,
        "periods": village.periods,
        "why_incomplete": village.why_incomplete,
    }


def _entries(details: Mapping[str, Any]) -> list[Any]:
    """What `_describe` says of each village. That of a lone village stands among the details."""
    return list(details.get("villages", [details]))


def _household_columns(
    village: Village, dated: bool, surveyed: bool, incomplete: set[str]
) -> dict[str, Array]:
    """The outcomes named in `incomplete` are numbers, with NaN where they are missing."""
    columns = {"household": village.households, "leader": village.leader}
    for name, values in village.outcomes.items():
        columns[name] = (
            np.where(village.known(name), values, np.nan) if name in incomplete else values
        )
    if dated:
        dates = village.adoption_period
        columns["adoption_period"] = np.zeros(village.size, np.int64) if dates is None else dates
    if surveyed:
        columns[SURVEYED] = village.asked
    return columns | village.covariates


def _link_columns(village: Village) -> dict[str, Array]:
    links = village.links
    columns = dict(zip(ENDS, village.households[links.pairs.T], strict=True))
    columns |= dict(zip(END_ROWS, links.pairs.T.astype(np.int32), strict=True))
    if links.weights is not None:
        for name, way, layer in _weight_columns(links.directed, links.layers):
            columns[name] = links.weights[:, way, layer]
    return columns


def _weight_columns(directed: bool, layers: Sequence[str]) -> Iterator[tuple[str, int, int]]:
    """The name of each column of weights, with its way and its layer."""
    for layer, ending in enumerate([f":{name}" for name in layers] or [""]):
        yield f"weight{ending}", FORTH, layer
        if directed:
            yield f"weight_back{ending}", BACK, layer


def _read_links(
    path: Path, row_columns: Sequence[str], entries: Sequence[Mapping[str, Any]]
) -> Links:
    """All villages' links, with their rows counted through all the households."""
    columns, declared = read_parquet(path, list(row_columns))
    first_rows = np.cumsum([0, *(entry["household_count"] for entry in entries[:-1])])
    shift = first_rows.repeat([entry["link_count"] for entry in entries])
    pairs = np.column_stack(list(columns.values())) + shift[:, None]
    if not any(declared.values()):
        return Links(pairs)
    directed, layers = declared["directed"], tuple(declared["layers"])
    places = list(_weight_columns(directed, layers))
    columns = read_parquet(path, [name for name, *_ in places]).columns
    weights = np.empty((len(pairs), 2, max(len(layers), 1)))
    for name, way, layer in places:
        weights[:, way, layer] = columns[name]
    if not directed:
        weights[:, BACK] = weights[:, FORTH]
    return Links(
        pairs, weights, directed, declared["weighted"], layers, tuple(declared["mean_weights"])
    )


def _rows_of_ids(path: Path, households: Array) -> Ints:
    """For the workflow's files of earlier releases, whose links have only the households' ids."""
    ends = read_parquet(path).columns
    row = {household: number for number, household in enumerate(households.tolist())}
    rows = [[row[end] for end in ends[side].tolist()] for side in ENDS]
    return np.ascontiguousarray(np.array(rows, np.int64).T)


def _from_fit_of_version_1(stored: Stored) -> Stored:
    """Those fits numbered their outcomes and covariates, and listed each village without keys."""
    old, details = stored
    columns = {name: old[name] for name in ("household", "leader")}
    for number, name in enumerate(details["outcomes"]):
        codes = old[f"y{number}"]
        columns[name] = np.where(codes == MISSING_IN_VERSION_1, np.nan, codes)
    columns |= {name: old[f"x{number}"] for number, name in enumerate(details["covariates"])}
    if old["date"].any():
        columns["adoption_period"] = old["date"]
    keys = ("village", "household_count", "link_count", "months", "periods")
    entries = [dict(zip(keys, entry, strict=True)) for entry in details["villages"]]
    return Stored(columns, details | {"villages": entries})
