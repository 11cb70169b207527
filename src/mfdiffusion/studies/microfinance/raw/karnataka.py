"""The village files of `datav4.0` (Banerjee, Chandrasekhar, Duflo and Jackson, 2013)."""

import json
from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.text import Numbers, read_numbers
from mfdiffusion.importing.inventory import Inventory, RawFile
from mfdiffusion.studies.common.karnataka import ALL_VILLAGES
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village, build_village

ARCHIVE = "datav4.0.zip"
_NETWORKS = "datav4.0/Data/1. Network Data/"
_MATLAB = "datav4.0/Matlab Replication/India Networks/"
# The survey's twelve questions about links, as the files name them.
LAYERS = (
    "visitgo", "visitcome", "nonrel", "rel", "keroricego", "keroricecome", "borrowmoney",
    "lendmoney", "giveadvice", "helpdecision", "medic", "templecompany",
)  # fmt: skip
LAYOUT = {
    **{layer: _NETWORKS + f"Adjacency Matrices/adj_{layer}_HH_vilno_{{}}.csv" for layer in LAYERS},
    "matrix": _NETWORKS + "Adjacency Matrices/adj_allVillageRelationships_HH_vilno_{}.csv",
    "key": _NETWORKS + "Adjacency Matrix Keys/key_HH_vilno_{}.csv",
    "take_up": _MATLAB + "MF{}.csv",
    "leaders": _MATLAB + "HHhasALeader{}.csv",
    "covariates": _MATLAB + "hhcovariates{}.csv",
    "giant": _MATLAB + "inGiant{}.csv",
    "adoption_period": _MATLAB + "adoption_period{}.csv",  # Not in the public data.
    "census": "datav4.0/Data/2. Demographics and Outcomes/household_characteristics.dta",
    "survey": "datav4.0/Data/2. Demographics and Outcomes/individual_characteristics.dta",
    "survey_export": "datav4.0/Data/2. Demographics and Outcomes/individual_characteristics.csv",
    "cross_section": "datav4.0/Stata Replication/data/cross_sectional.dta",
    "panel": "datav4.0/Stata Replication/data/panel.dta",
}
NETWORK_PARTS = ("matrix", "key")
SAMPLE_PARTS = (*NETWORK_PARTS, "take_up", "leaders", "covariates")
VILLAGE_PARTS = (*SAMPLE_PARTS, "giant", "adoption_period")
COVARIATES = ("rooms", "beds", "electricity", "latrine", "rooms_per_head", "beds_per_head")


def file_name(part: str, village: str = "") -> str:
    return "/".join(LAYOUT[part].format(village).split("/")[-2:])


def file_names(parts: Iterable[str], villages: Iterable[str]) -> list[str]:
    return [file_name(part, village) for village in villages for part in parts]


def is_present(inventory: Inventory) -> bool:
    return any(map(inventory.has, file_names(SAMPLE_PARTS, ALL_VILLAGES)))


def read_village(
    inventory: Inventory, name: str, months: int | None, census: dict[str, Array] | None
) -> Village:
    """One village. Without `months` it is outside the estimation sample, and has no take-up."""
    size, edges = read_matrix(inventory.get(file_name("matrix", name)))

    def read(part: str, columns: int) -> Numbers:
        numbers = read_numbers(inventory.get(file_name(part, name)), columns)
        if len(numbers.values) != size:
            raise InputError(
                f"{numbers.file}: has {len(numbers.values)} rows, but the adjacency matrix of "
                f"village {name} has {size} households."
            )
        return numbers

    households = _whole_numbers(read("key", 1), distinct=True)
    listed = {} if census is None else census_rows(census, name, size)
    outcomes = {"tile_roof": listed["tile_roof"] == 1} if listed else {}
    if months is None:
        if not listed:
            inventory.require([file_name("census")])
        return build_village(name, households, Links(edges), listed["leader"], outcomes)
    timed = inventory.has(file_name("adoption_period", name))
    return build_village(
        name,
        households,
        Links(edges),
        _leaders(read("leaders", 2), name),
        {"adopted": read("take_up", 1).flags()[:, 0], **outcomes},
        covariates=dict(
            zip(COVARIATES, read("covariates", len(COVARIATES)).values.T.copy(), strict=True)
        ),
        adoption_period=_whole_numbers(read("adoption_period", 1), distinct=False)
        if timed
        else None,
        months=months,
    )


def realigned(village: Village, census: dict[str, Array]) -> Village | None:
    """The village with the census's housing, if its covariate file is shifted; else None.

    Village 48's file holds the housing one column to the left. Its columns per head then divide
    the wrong counts by the right number of people.
    """
    listed, given = census_rows(census, village.name, village.size), village.covariates
    housing = COVARIATES[:4]
    shifted = zip(housing, (*housing[1:], "tenure"), strict=True)
    if not all(np.array_equal(given[name], listed[source]) for name, source in shifted):
        return None
    people = np.round(given["beds"] / given["beds_per_head"])
    right = {name: listed[name].astype(float) for name in housing}
    per_head = {f"{name}_per_head": right[name] / people for name in ("rooms", "beds")}
    return replace(village, covariates=right | per_head)


def read_authors_giant(inventory: Inventory, village: str) -> Bools | None:
    name = file_name("giant", village)
    return read_numbers(inventory.get(name), 1).flags()[:, 0] if inventory.has(name) else None


@cache
def canonical_fingerprints() -> dict[str, list[str]]:
    """The fingerprints of each public village: without its take-up and, if it has any, with."""
    return dict(json.loads(Path(__file__).with_name("fingerprints.json").read_bytes()))


def read_matrix(file: RawFile) -> tuple[int, Ints]:
    numbers = read_numbers(file)
    rows, columns = numbers.values.shape
    if rows != columns:
        raise InputError(f"{file}: the matrix is not square: {rows} rows and {columns} columns.")
    linked = numbers.flags()
    one_way = np.argwhere(linked & ~linked.T)
    if len(one_way):
        row, column = one_way[0]
        raise InputError(
            f"{numbers.place(row, column)}: the matrix is not symmetric: this entry is 1, but "
            f"line {numbers.lines[column]}, column {row + 1} is 0."
        )
    if linked.diagonal().any():
        row = int(linked.diagonal().argmax())
        raise InputError(f"{numbers.place(row, row)}: the diagonal links a household to itself.")
    return rows, np.ascontiguousarray(np.argwhere(np.triu(linked)))


def _whole_numbers(numbers: Numbers, distinct: bool) -> Ints:
    values, seen = numbers.values[:, 0], set()
    for row, value in enumerate(values):
        if value < 0 or value != int(value):
            raise InputError(f"{numbers.place(row, 0)}: {value:g} is not a whole number.")
        if distinct and value in seen:
            raise InputError(f"{numbers.place(row, 0)}: household {value:g} is repeated.")
        seen.add(value)
    return values.astype(np.int64)


def _leaders(numbers: Numbers, village: str) -> Bools:
    rows = numbers.values[:, 0]
    misnumbered = rows != np.arange(1, len(rows) + 1)
    if misnumbered.any():
        row = int(misnumbered.argmax())
        raise InputError(f"{numbers.place(row, 0)}: expected row number {row + 1}.")
    leader = numbers.flags(first_column=1)[:, 0]
    if not leader.any():
        raise InputError(f"{numbers.file}: village {village} has no leaders, so nobody is told.")
    return leader


def census_rows(census: dict[str, Array], village: str, size: int) -> dict[str, Array]:
    mine = census["village"] == int(village)
    if not np.array_equal(census["row"][mine], np.arange(1, size + 1)):
        raise InputError(
            f"{file_name('census')}: village {village} has {mine.sum()} rows, whose adjmatrix_key "
            f"does not run from 1 to the {size} households of {file_name('matrix', village)}."
        )
    return {name: values[mine] for name, values in census.items()}
