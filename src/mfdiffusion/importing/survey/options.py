"""What the user says of a survey: the roles of its columns, and the meaning of its codes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from mfdiffusion.importing.formats.column import Column, column_key
from mfdiffusion.importing.formats.dates import AmbiguousDateError, parse_dates
from mfdiffusion.importing.formats.headings import matching, named_keys, split_list, split_lists
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.declared import LAYER, SURVEYED, WEIGHT, Declared
from mfdiffusion.importing.survey.ids import bare_id
from mfdiffusion.villages.village import HEARD

EARLIEST = "earliest"
# Where weights and layers may come from, other than a column.
CELLS, REPEATS, TABLES, RELATIONS = "cells", "repeats", "tables", "relations"
WEIGHT_FROM, LAYER_FROM = (CELLS, REPEATS), (TABLES, RELATIONS)
# What the ends of a link may be: ids, or positions that count from this number.
IDS, FIRST_POSITION = "ids", {"positions": 1, "positions-from-0": 0}


@dataclass(frozen=True)
class Options:
    """The options of `import_survey`, which explains each. Columns go by their keys.

    `start` and `periods` are as the user gave them: a number, a date or a column's name.
    `layer_columns` has a layer's name beside each pattern of its columns. An entry with commas may
    be one heading or a list of them, until it is seen beside a table's header.
    """

    household: tuple[str, ...]
    village: tuple[str, ...] = ()
    nominations: tuple[str, ...] = ()
    tick_boxes: tuple[str, ...] = ()
    edges_sheet: tuple[str, ...] = ()
    edges_village: tuple[str, ...] = ()
    source: tuple[str, ...] = ()
    target: tuple[str, ...] = ()
    target_village: tuple[str, ...] = ()
    ends: str | None = None
    node_id: str | None = None
    linked: tuple[str, ...] = ()
    no_header: bool = False
    keep_unsurveyed: bool = False
    direction: str | None = None
    weight: str | None = None
    weight_from: str | None = None
    layer: str | None = None
    layer_from: str | None = None
    layer_columns: tuple[tuple[str, str], ...] = ()
    surveyed: str | None = None
    heard: str | None = None
    adopted: str | None = None
    adoption_period: str | None = None
    never: tuple[str, ...] = ()
    unknown: tuple[str, ...] = ()
    start: int | str | None = None
    periods: int | str | None = None
    period_length: str | None = None
    date_format: str | None = None
    leader: str | None = None
    covariates: tuple[str, ...] = ()
    allow: tuple[str, ...] = ()
    members: bool = False
    wave: str | None = None

    @property
    def columns(self) -> list[str]:
        """The survey's columns that an option names outright."""
        roles = (*self.village, *self.household, self.adopted, self.adoption_period, self.leader)
        settings = (self.column_of(self.start), self.column_of(self.periods))
        answers = (self.surveyed, self.heard, self.wave, *settings, *self.covariates)
        return [name for name in (*roles, *answers) if name]

    @property
    def declared(self) -> Declared:
        """What the three tables will record."""
        return Declared(
            self.direction,
            WEIGHT if self.weight or self.weight_from else None,
            LAYER if self.layer or self.layer_from or self.layer_columns else None,
            SURVEYED if self.surveyed else None,
            HEARD if self.heard else None,
        )

    def beside_header(self, keys: Sequence[str]) -> Self:
        """With an entry for each column or pattern, as the survey's header shows them."""
        unknown = self.unknown
        if not all(matching(keys, name) for name in map(column_of_code, unknown) if name):
            # The command has cut these at every comma.
            unknown = tuple(split_list(",".join(unknown), keys, column_of_code))
        return replace(
            self,
            household=named_keys(self.household, keys),
            village=named_keys(self.village, keys),
            covariates=named_keys(self.covariates, keys),
            nominations=split_lists(self.nominations, keys),
            tick_boxes=split_lists(self.tick_boxes, keys),
            layer_columns=tuple(
                (layer, pattern)
                for layer, text in self.layer_columns
                for pattern in split_list(text, keys)
            ),
            unknown=unknown,
        )

    def column_of(self, setting: int | str | None) -> str | None:
        """The column that `start` or `periods` names, if it is no number, date or keyword."""
        if not isinstance(setting, str) or setting == EARLIEST:
            return None
        try:
            return None if parse_dates([setting], self.date_format) else column_key(setting)
        except AmbiguousDateError:
            return None


def column_of_code(entry: str) -> str:
    """The `age` of `age=99` in --unknown. It is empty for a code of all columns."""
    return entry.rpartition("=")[0]


def cells_with_codes(column: Column, codes: Sequence[str]) -> list[str]:
    """The column's cells that have one of the codes as their label, or are one."""
    if not codes:
        return []
    wanted = {bare_id(code).casefold() for code in codes}
    return [
        text
        for text in column.texts
        if bare_id(column.labels.get(text, text)).casefold() in wanted
        or (bare_id(text).casefold() in wanted and not _stands_for_another(column, text))
    ]


def _stands_for_another(column: Column, code: str) -> bool:
    """Whether the code's label has another number, as where 9 is labelled 2019 or H12."""
    numbers = re.findall("[0-9]+", column.labels.get(code, ""))
    return bool(numbers) and code.lstrip("-") not in numbers


def mark_unknown(sheet: Sheet, names: Sequence[str], unknown: Sequence[str]) -> None:
    """Add the codes of --unknown to the columns' own. `age=99` is a code of that column alone."""
    entries = [entry.rpartition("=") for entry in unknown]
    fitting = {pattern: set(matching(sheet.columns, pattern)) for pattern, *_ in entries}
    for name in names:
        codes = [
            code.strip() for pattern, _, code in entries if not pattern or name in fitting[pattern]
        ]
        column = sheet.columns[name]
        # The codes themselves too, since one may be among several ids in a cell.
        bare = [code for code in codes if not _stands_for_another(column, code)]
        cells = {*column.unknown, *cells_with_codes(column, codes), *bare}
        sheet.columns[name] = replace(column, unknown=frozenset(cells))
