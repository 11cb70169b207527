"""A pricing experiment: the bednet data of Dupas (2014), or any file with such columns."""

from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.errors import Faults, InputError, say, warn
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import column_key
from mfdiffusion.importing.formats.labels import as_values
from mfdiffusion.importing.formats.sheet import MissingColumnError, Sheet, read_sheet
from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.villages.names import natural_order

FILE = "main_dataset.dta"
PUBLIC_SAMPLE = "The public sample has 6 of the paper's 11 villages, so these are not its numbers."
SUBSTITUTE_CONTROLS = (
    "The controls are substitutes. bg_children, the number of children, stands in for the paper's "
    "children under 10, and bg_female_head_primarycomplete for its years of schooling. The public "
    "file has no malaria variable, and its village, cfw_id, is the shop that took the voucher."
)
COORDINATES = ("Long_home", "Lat_home")
MAX_HOUSEHOLDS = 200_000
OUR_TERMS = ("constant", "price", "wealth", "purchased", "village", "households", "data", "notice")


@dataclass(frozen=True)
class ColumnNames:
    purchased: str = "purchasednet"
    price: str = "price"
    wealth: str = "bg_wealth"
    village: str = "cfw_id"
    controls: tuple[str, ...] = ("bg_children", "bg_female_head_primarycomplete")

    @property
    def keys(self) -> list[str]:
        names = (self.village, self.purchased, self.price, self.wealth, *self.controls)
        return [column_key(name) for name in names]


@dataclass(frozen=True, eq=False)
class Experiment:
    """One entry a household. `village` counts into `villages`.

    `location` has longitude and latitude in degrees, and NaN for a household without them.
    """

    villages: tuple[str, ...]
    village: Ints
    purchased: Bools
    price: Floats
    wealth: Floats
    controls: dict[str, Floats]
    incomplete: int = 0
    location: Floats | None = None

    def village_means(self, values: Array) -> Floats:
        return np.asarray(np.bincount(self.village, values) / np.bincount(self.village))

    def take(self, rows: Ints) -> "Experiment":
        columns = (self.village[rows], self.purchased[rows], self.price[rows], self.wealth[rows])
        controls = {name: values[rows] for name, values in self.controls.items()}
        location = None if self.location is None else self.location[rows]
        return Experiment(self.villages, *columns, controls, location=location)


def read_experiment(
    file: RawFile,
    names: ColumnNames,
    encoding: str | None = None,
    coordinates: tuple[str, ...] | None = None,
) -> Experiment:
    """Without named `coordinates`, those of the bednet data serve if the file has them."""
    places = [column_key(name) for name in coordinates or COORDINATES]
    try:
        sheet = read_sheet(file, [*names.keys, *(places if coordinates else ())], encoding)
    except MissingColumnError as error:
        hint = "Name yours under welfare.columns; `controls: []` means none."
        raise InputError(f"{error} {hint}") from None
    try:
        location = _parse_location(sheet, places) if set(places) <= set(sheet.columns) else None
    except InputError as error:
        if coordinates:
            raise
        location = None
        warn(f"{error} Going on without coordinates.")
    return parse_experiment(sheet, names, location)


def parse_experiment(
    sheet: Sheet, names: ColumnNames, location: Floats | None = None
) -> Experiment:
    """Households with a missing value, other than a coordinate, are left out, and counted."""
    if len(sheet.rows) > MAX_HOUSEHOLDS:
        raise InputError(f"{sheet.file}: has more rows than the limit of {MAX_HOUSEHOLDS:,}.")
    village_key, *keys = names.keys
    faults = Faults()
    faults.attempt(cells.require_ids, sheet, village_key)
    read = [cells.flags, *[cells.numbers] * (len(keys) - 1)]
    parsed = [
        faults.attempt(each, sheet, key, np.nan) for each, key in zip(read, keys, strict=True)
    ]
    for key in (key for key in keys[3:] if _is_category(sheet, key)):
        faults.messages.append(
            f"{sheet.file}: {key} is a category. Turn it into columns of 0 and 1."
        )
    faults.raise_any()
    ids, values = cells.ids(sheet, village_key), np.array(parsed)
    complete = ~np.isnan(values).any(axis=0)
    if not complete.any():
        raise InputError(f"{sheet.file}: every row has a missing value.")
    if incomplete := int((~complete).sum()):
        first = sheet.rows[int(complete.argmin())]
        rows = counted(incomplete, "row")
        warn(f"{sheet.file}: left out {rows} with a missing value, from row {first}.")
    villages = tuple(sorted(set(ids[complete]), key=natural_order))
    number = {name: position for position, name in enumerate(villages)}
    purchased, price, wealth, *controls = values[:, complete]
    say(
        f"Read {counted(len(villages), 'village')} and {counted(len(price), 'household')} from "
        f"{sheet.file}. Controls: {', '.join(keys[3:]) or 'none'}."
    )
    return Experiment(
        villages,
        np.array([number[name] for name in ids[complete]]),
        purchased == 1,
        price,
        wealth,
        dict(zip(map(_control_name, keys[3:]), controls, strict=True)),
        incomplete,
        None if location is None else location[complete],
    )


def _parse_location(sheet: Sheet, keys: list[str]) -> Floats:
    location = np.column_stack([cells.numbers(sheet, key, missing=np.nan) for key in keys])
    for key, degrees, limit in zip(keys, location.T, (360, 90), strict=True):
        outside = np.abs(degrees) > limit
        if outside.any():
            position = int(outside.argmax())
            raise sheet.error(
                position,
                f"{key} is {degrees[position]:g}, but welfare.coordinates must be a longitude "
                "and then a latitude, in degrees.",
            )
    return location


def _is_category(sheet: Sheet, key: str) -> bool:
    """Whether value labels give it over two levels. Two levels serve as their codes."""
    levels = as_values(sheet, key)
    is_labelled = bool(sheet.columns[key].labels) and levels.categorical
    return is_labelled and len(set(levels.texts) - {""}) > 2


def _control_name(key: str) -> str:
    return f"{key} (control)" if key in OUR_TERMS else key
