"""What an import gives: the three tables, made from what was read of a survey."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats
from mfdiffusion.core.guards import guarded
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats.column import Column, from_values
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.checks import Doubt
from mfdiffusion.importing.survey.declared import SURVEYED, Declared
from mfdiffusion.importing.survey.network import Network
from mfdiffusion.importing.survey.own import OWN_COLUMNS
from mfdiffusion.importing.survey.timing import Timing
from mfdiffusion.importing.survey.traits import Traits
from mfdiffusion.importing.survey.typed_tables import ColumnType, Table
from mfdiffusion.importing.survey.weights import listed_links
from mfdiffusion.villages.village import HEARD, Village, build_village, split_into_villages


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


def note_guarded(sheet: Sheet, households: Table) -> None:
    columns = [values for values in households.values() if isinstance(values, Column)]
    texts = sorted({text for column in columns for text in column.texts if guarded(text) != text})
    if texts:
        sheet.note(
            "in the CSV files, text that a spreadsheet would run is written after an apostrophe: "
            f"{counted(len(texts), 'value')}, such as {guarded(texts[0])}. It is read back without."
        )


def covariate_columns(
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
            columns[key], is_blank = from_values(padded(values, rows, "")), values == ""
            levels = tuple(sorted(set(values) - {""}))
            types[key] = ColumnType(levels, traits.codes.get(name, {}))
        else:
            columns[key], is_blank = padded(values, rows, np.nan), np.isnan(values)
            types[key] = ColumnType()
        if is_blank.any():
            sheet.note(f"{name} is missing in {counted(is_blank.sum(), 'row')}, and left blank.")
    return columns, types


def three_tables(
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
            households[name] = padded(values, len(roster), if_unsurveyed)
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


def padded(values: Array, rows: int, blank: object) -> Array:
    return np.append(values, np.full(rows - len(values), blank, values.dtype))
