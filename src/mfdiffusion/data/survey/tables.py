"""The three tables, from a survey and the roles of its columns."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from mfdiffusion.core.arrays import Array, Floats
from mfdiffusion.core.errors import Faults, InputError
from mfdiffusion.data.formats import cells
from mfdiffusion.data.formats.column import column_key
from mfdiffusion.data.formats.grid import Grid
from mfdiffusion.data.formats.sheet import Sheet, counted, make_sheet, require_columns
from mfdiffusion.data.survey.nominations import (
    listed_links,
    make_links,
    matching_columns,
    nominations,
)
from mfdiffusion.data.survey.own import MAX_ALL_HOUSEHOLDS, OWN_COLUMNS
from mfdiffusion.data.survey.people import People, read_people
from mfdiffusion.data.survey.timing import cut_off, read_periods, read_timing
from mfdiffusion.data.survey.traits import read_traits

Columns = dict[str, Any]


@dataclass(frozen=True)
class Roles:
    """Columns by their keys. `nominations` are patterns, and `periods` a number or a column."""

    household: str
    village: str | None = None
    nominations: tuple[str, ...] = ()
    adopted: str | None = None
    adoption_period: str | None = None
    never: tuple[str, ...] = ()
    start: int | None = None
    leader: str | None = None
    periods: int | str | None = None
    covariates: tuple[str, ...] = ()

    @property
    def named(self) -> list[str]:
        roles = (
            self.village,
            self.household,
            self.adopted,
            self.adoption_period,
            self.leader,
            self.periods,
        )
        return [name for name in (*roles, *self.covariates) if isinstance(name, str)]


def survey_tables(
    grid: Grid, roles: Roles, edges: Grid | None
) -> tuple[dict[str, Columns], list[str]]:
    """The tables by name, and a note of everything that was dropped or changed."""
    keys, faults = list(map(column_key, grid.header)), Faults()
    faults.attempt(require_columns, grid.file, keys, roles.named)
    naming = faults.attempt(matching_columns, grid.file, keys, roles.nominations) or []
    faults.raise_any()
    naming = [name for name in naming if name not in roles.named]
    sheet = make_sheet(grid, [*roles.named, *naming], only_needed=True)
    if len(sheet.rows) > MAX_ALL_HOUSEHOLDS:
        raise InputError(f"{sheet.file}: has more rows than the limit of {MAX_ALL_HOUSEHOLDS:,}.")
    if unused := len(keys) - len(sheet.columns):
        sheet.note(f"left out {counted(unused, 'column')} that no option names.")
    people = faults.attempt(read_people, sheet, roles.village, roles.household)
    covariates = faults.attempt(_covariates, sheet, roles.covariates)
    leader = faults.attempt(_leaders, sheet, roles.leader)
    timed = faults.attempt(_outcomes, sheet, roles, people) if people else None
    linked = faults.attempt(_links, sheet, naming, edges, roles, people) if people else None
    faults.raise_any()
    assert people and timed and linked and covariates is not None and leader is not None
    (outcomes, periods), (links, notes) = timed, linked
    _note_odd_villages(sheet, people.village, links)
    first = np.sort(np.unique(people.village, return_index=True)[1])
    tables = {
        "households": {"village": people.village, "household": people.household}
        | leader
        | outcomes
        | covariates,
        "edges": {
            "village": people.village[links[:, 0]],
            "source": people.household[links[:, 0]],
            "target": people.household[links[:, 1]],
        },
        "villages": {"village": people.village[first], "periods": periods[first]},
    }
    return tables, sheet.notes + notes


def _note_odd_villages(sheet: Sheet, villages: Array, links: Array) -> None:
    """A slip in a village's name makes a village of its own, and cuts its people's links."""
    names, spellings = dict.fromkeys(villages), dict[str, str]()
    for name in names:
        if (first := spellings.setdefault(re.sub(r"[\s.,]", "", name.casefold()), name)) != name:
            sheet.note(f"{first!r} and {name!r} count as two villages. Is one misspelt?")
    if unlinked := sorted(set(names) - set(villages[links[:, 0]])):
        sheet.note(
            f"no links are found in {counted(len(unlinked), 'village')}: "
            f"{', '.join(map(repr, unlinked[:5]))}. Is a name misspelt?"
        )


def _leaders(sheet: Sheet, name: str | None) -> Columns:
    if not name:
        return {}
    values = cells.flags(sheet, name, np.nan)
    if blanks := int(np.isnan(values).sum()):
        sheet.note(f"{name} is blank in {counted(blanks, 'row')}: read as not a leader.")
    return {"leader": (values == 1).astype(int)}


def _outcomes(sheet: Sheet, roles: Roles, people: People) -> tuple[Columns, Array]:
    adopted = cells.flags(sheet, roles.adopted, np.nan) if roles.adopted else None
    timing = (
        read_timing(sheet, roles.adoption_period, adopted, roles.never, roles.start)
        if roles.adoption_period
        else None
    )
    periods, outcomes = read_periods(sheet, roles.periods, people.village, timing), {}
    if timing:
        adopted, outcomes["adoption_period"], _ = cut_off(sheet, timing, periods)
    if adopted is not None:
        outcomes = {"adopted": adopted} | outcomes
        if unknown := int(np.isnan(adopted).sum()):
            sheet.note(f"the outcome is unknown in {counted(unknown, 'row')}, and left blank.")
    return {name: _as_written(values) for name, values in outcomes.items()}, periods


def _links(
    sheet: Sheet, naming: list[str], edges: Grid | None, roles: Roles, people: People
) -> tuple[Array, list[str]]:
    mentions, about = list(nominations(sheet, naming, people)), sheet
    if edges:
        about, listed = listed_links(edges, roles.village, sheet, people)
        mentions += listed
    if naming:
        sheet.note(f"nominations are read from {', '.join(naming)}.")
    links = np.array(make_links(about, mentions, people))
    return links, about.notes if edges else []


def _covariates(sheet: Sheet, names: tuple[str, ...]) -> Columns:
    columns = {}
    for name, values in read_traits(sheet, names, chosen=True)[0].items():
        if values.dtype != object:
            values = _as_written(values)
        elif any(map(cells.readings, set(values))):  # In a CSV file, such levels would be numbers.
            values = np.array([level and f"level {level}" for level in values], object)
        if blanks := sum(value in (None, "") for value in values):
            sheet.note(f"{name} is missing in {counted(blanks, 'row')}, and left blank.")
        if name in OWN_COLUMNS:
            sheet.note(
                f"the covariate {name} is renamed {name}_covariate, since its name has a role."
            )
        columns[f"{name}_covariate" if name in OWN_COLUMNS else name] = values
    return columns


def _as_written(values: Floats) -> Array:
    return np.array(
        [
            None if np.isnan(v) else int(v) if v.is_integer() and abs(v) < 2**53 else v
            for v in values.astype(float).tolist()
        ],
        object,
    )
