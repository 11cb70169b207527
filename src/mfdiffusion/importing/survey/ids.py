"""The one matcher of ids: of villages and households, in every table, at both ends of a link."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import Column, from_values, is_missing, repeated
from mfdiffusion.importing.formats.labels import (
    SENTINEL,
    as_ids,
    by_codes,
    by_labels,
    labels_in_use,
)
from mfdiffusion.importing.formats.sheet import Sheet

NOT_FOUND = -1
# 9.0 and R's 1e+05, but not 1.10 or 1E5, which may be ids in their own right.
WHOLE = re.compile(r"-?[0-9]+[.,]0+|[0-9](\.[0-9]+)?e\+[0-9]{2}")
# How a spreadsheet shows a long number, and saves it as text: 1.23457E+11.
SHORTENED = r"^[1-9][.,][0-9]{1,5}E\+[1-9][0-9]$"
# What keeps a spreadsheet from running such text as a formula.
APOSTROPHE = re.compile(r"^'+(?=[=+@-])")
# A sheet, and the name of one of its columns.
Place = tuple[Sheet, str]


def bare_id(text: str) -> str:
    """The id without what a program adds to a whole number."""
    if WHOLE.fullmatch(text) and (number := Decimal(text.replace(",", "."))) % 1 == 0:
        return str(int(number))
    return text


def loose(text: str) -> str:
    """What the spellings of one id share: 7, 7.0, 007 and a full-width 7; or h1 and H1."""
    bare = bare_id(APOSTROPHE.sub("", unicodedata.normalize("NFKC", text))).casefold()
    return bare.lstrip("0") or bare[:1]


@dataclass(frozen=True, eq=False)
class Matcher:
    """Finds the row that has an id, within a numbered `group` such as a village."""

    group: Array
    ids: Column

    def find(self, group: Array, column: Column, exact: bool = False) -> Array:
        """For each cell of the column, its row, or NOT_FOUND.

        Unless `exact`, an id that is spelled another way is found too, if only one could be meant.
        """
        rows = self._look_up(group, column)
        lost = np.flatnonzero(rows == NOT_FOUND)
        if exact or not len(lost):
            return rows
        others = column.take(lost)
        keys = {text: "" if is_missing(text) else loose(text) for text in others.texts}
        matcher, own_rows = self._by_loose_ids
        found = matcher._look_up(group[lost], others.renamed(keys))
        rows[lost[found != NOT_FOUND]] = own_rows[found[found != NOT_FOUND]]
        return rows

    def hint(self, group: int, text: str) -> str:
        """A sentence with the id that a text may stand for, if there is one."""
        (row,) = self.find(np.array([group]), repeated(text, 1))
        return "" if row == NOT_FOUND else f" Ids are compared as text: is it {self.ids[row]!r}?"

    def first_rows(self) -> Array:
        """For each row, the first that has the same group and id."""
        return self._look_up(self.group, self.ids)

    @cached_property
    def _by_loose_ids(self) -> tuple["Matcher", Array]:
        """A matcher of the rows whose loose id is theirs alone, and which rows those are."""
        ids = self.ids.renamed({text: loose(text) for text in self.ids.texts})
        first = Matcher(self.group, ids).first_rows()
        rows = np.flatnonzero(np.bincount(first)[first] == 1)
        return Matcher(self.group[rows], ids.take(rows)), rows

    def _keys(self, group: Array, codes: Array) -> Array:
        """One number for each pair of a group and an id, or NOT_FOUND if either is."""
        keys = group.astype(np.int64) * len(self.ids.distinct) + codes
        keys[(group == NOT_FOUND) | (codes == NOT_FOUND)] = NOT_FOUND
        return np.asarray(keys)

    def _look_up(self, group: Array, column: Column) -> Array:
        """The first row with exactly each id. Arrow's hashing is faster than a sorted search."""
        known = pa.array(self._keys(self.group, self.ids.codes))
        keys = pa.array(self._keys(group, positions(column, self.ids.distinct)))
        return np.array(pc.index_in(keys, known).fill_null(NOT_FOUND))


@dataclass(frozen=True, eq=False)
class Roster:
    """The households, a row each. `village` counts into `villages`; `file` is where they are."""

    file: str
    villages: Sequence[str]
    village: Array
    household: Column

    def __len__(self) -> int:
        return len(self.village)

    @cached_property
    def sizes(self) -> Array:
        return np.bincount(self.village, minlength=len(self.villages))

    @cached_property
    def households(self) -> Matcher:
        return Matcher(self.village, self.household)

    @cached_property
    def anywhere(self) -> Matcher | None:
        """A matcher that needs no village, if no two villages have the same id."""
        if len(self.household.distinct) < len(self):
            return None
        return Matcher(np.zeros(len(self), np.int8), self.household)

    @cached_property
    def village_names(self) -> Matcher:
        return Matcher(np.zeros(len(self.villages), np.int8), from_values(self.villages))

    def find_villages(self, column: Column, exact: bool = False) -> Array:
        """For each cell, the number of its village, or NOT_FOUND."""
        each_once = Column(np.arange(len(column.distinct)), column.distinct)
        numbers = self.village_names.find(np.zeros(len(each_once), np.int8), each_once, exact)
        return np.asarray(numbers[column.codes])

    def village_column(self) -> Column:
        return Column(self.village, pa.array(self.villages, pa.string()))

    def repeated_rows(self) -> tuple[Bools, Array]:
        """Whether each household is in an earlier row too, and the first row that has it."""
        first = self.households.first_rows()
        return first != np.arange(len(self)), first


def positions(column: Column, among: Sequence[str] | pa.Array) -> Array:
    """For each cell, its position in the list, or NOT_FOUND."""
    found = pc.index_in(column.distinct, pa.array(among, pa.string())).fill_null(NOT_FOUND)
    return np.asarray(found.to_numpy()[column.codes])


def agree_on_ids(own: Place, others: Sequence[Place]) -> None:
    """Settle, in their sheets, whether columns of ids go by their value labels or their codes.

    `own` lists the ids, and the `others` refer to them. Labels are the meaning. Codes serve only
    where labels cannot: two ids share a label, or a column matches far better by its codes.
    """
    for place in (own, *others):
        _require_exact(*place)
    if not any(sheet.columns[name].labels for sheet, name in (own, *others)):
        return
    listed = own[0].columns[own[1]]
    codes, labels = (set(map(loose, form(listed).texts)) for form in (by_codes, as_ids))
    coded = [place for place in others if _matches_by_codes(place, listed, codes, labels)]
    cause = "the columns that it must match lack them"
    if len(by_labels(listed).distinct) < len(listed.distinct):
        coded, cause = [own, *others], "two ids share one"
    elif coded and labels != codes:
        coded = [own, *others]
    _require_same_labels(coded)
    for sheet, name in dict.fromkeys((own, *others)):
        column = sheet.columns[name]
        if (sheet, name) in coded:
            sheet.columns[name] = by_codes(column)
            if labels_in_use(column):
                sheet.note(f"{name} is read by its codes, not its value labels, since {cause}.")
        else:
            # Unless it holds ids, the label of 0 says nobody, in whatever language.
            label = column.labels.get("0", "0")
            if not re.search("[0-9]", label) and not _may_hold_ids("0", label, labels):
                column = replace(column, labels={**column.labels, "0": "0"})
            sheet.columns[name] = by_labels(column)


def _require_exact(sheet: Sheet, name: str) -> None:
    """Refuse ids that have lost their last digits, since they may now be a neighbour's."""
    column = sheet.columns[name]
    doubtful = column.take(
        column.matches(f"{SHORTENED}|^[0-9]+$" if column.exact_below else SHORTENED)
    )
    rounded = [
        text
        for text in doubtful.texts
        if text not in column.unknown
        and text not in column.labels
        and (not text.isdecimal() or int(text) >= (column.exact_below or 0))
    ]
    sheet.refuse(
        column.is_among(rounded),
        lambda at: (
            f"{name} is {column[at]!r}, stored as a float that is too short to hold such an id, so "
            "its last digits may be wrong. Export the ids again from their source, as text or as "
            "whole numbers (in Stata, long or double). If it is a code, name it with --unknown."
        ),
    )


def _matches_by_codes(place: Place, listed: Column, codes: set[str], labels: set[str]) -> bool:
    """Whether the column's codes find far more of the `listed` ids than its labels do.

    `codes` and `labels` are the listed ids in either form, as loose ids.
    """
    sheet, name = place
    column = sheet.columns[name]
    # A labelled 88 or 99 is seldom the household of that number.
    bare = [t for t in column.texts if not (t in column.labels and SENTINEL.fullmatch(t))]
    shared = (code for code in bare if code in column.labels and code in listed.labels)
    if any(loose(column.labels[code]) != loose(listed.labels[code]) for code in shared):
        return False
    by_code = sum(loose(text) in codes for text in bare)
    by_label = sum(_may_hold_ids(text, column.labels.get(text, text), labels) for text in bare)
    return by_code > 2 * by_label


def _may_hold_ids(code: str, label: str, ids: set[str]) -> bool:
    """Whether a label is one of the ids, or is made of some or of numbers, as '[3, 5]' is.

    '3. Asha' for the code 3 is not: it only repeats the code.
    """
    if loose(label) in ids:
        return True
    if label == code:
        return False
    parts = [loose(part.strip()) for part in re.split(r"[;,|\[\]()'\"]", label)]
    words = [loose(word) for word in re.findall(r"[^\s;,|\[\]()'\"]+", label)]
    if code in re.findall("[0-9]+", label) and not all(map(str.isdecimal, words)):
        return False
    return all(map(str.isdecimal, words)) or not ids.isdisjoint([*parts, *words])


def _require_same_labels(places: Sequence[Place]) -> None:
    """Codes can be matched only if each stands for the same in every column."""
    seen: dict[str, tuple[str, str]] = {}
    for sheet, name in places:
        for code, label in labels_in_use(sheet.columns[name]).items():
            first_name, first_label = seen.setdefault(code, (name, label))
            if loose(first_label) != loose(label) and not SENTINEL.fullmatch(code):
                raise InputError(
                    f"{sheet.file}: the columns' labels disagree: {code} is {label!r} in {name}, "
                    f"but {first_label!r} in {first_name}. Nor do the labels themselves match "
                    "the ids one to one. Save these columns as plain ids."
                )
