"""The one builder of links: from who names whom, to each pair once, with a count of the rest."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import Column, is_missing
from mfdiffusion.importing.formats.labels import NO_ANSWER_CELL, as_values
from mfdiffusion.importing.formats.sheet import Sheet, require_readable
from mfdiffusion.importing.survey.declared import LAYER, WEIGHT, Declared, how_to_declare
from mfdiffusion.importing.survey.ids import NOT_FOUND, Roster, loose
from mfdiffusion.importing.survey.weights import LinkValues

ENDS = ("source", "target")
WEIGHT_NAME = re.compile(
    r"(\w+_)?(weights?|wt|wgt|strength)|w|value|tie|link(ed)?|edge|connected|n|count|freq(uency)?"
)
NO_LINK = r"(?i)^(0+([.,]0*)?|no|false)$"
NOBODY = re.compile(r"0|no|no ?one|nobody")
NEGATIVE = re.compile(r"-[0-9]+(\.0+)?")
MAX_LINKS = 10_000_000


class Unmatched(IntEnum):
    """Why one end of a nomination is no household. These stand where its row would."""

    OUTSIDE = NOT_FOUND
    ELSEWHERE = -2
    TEXT = -3
    NO_SUCH_VILLAGE = -4
    UNKNOWN = -5
    NOBODY = -6


@dataclass(frozen=True, eq=False)
class Nominations:
    """Who names whom in a sheet's `column`. `village` counts into a roster's, or is NOT_FOUND.

    `rows` are the nominations' positions in the sheet. `elsewhere` marks those whose target is
    said to be in another village.
    """

    sheet: Sheet
    column: str
    village: Array
    source: Column
    target: Column
    rows: Array | slice
    elsewhere: Bools | None = None
    values: LinkValues = field(default_factory=LinkValues)


class DistinctPairs(NamedTuple):
    """Pairs of a roster's rows, each once, lower first and in order; and the links to oneself."""

    pairs: Array
    loops: int


def build_links(file: str, source: Array, target: Array) -> DistinctPairs:
    """From the rows of the two ends. An end that is Unmatched gives no link."""
    matched = (source >= 0) & (target >= 0)
    kept = matched & (source != target)
    keys = np.minimum(source, target)[kept].astype(np.int64) << 32
    keys |= np.maximum(source, target)[kept]
    keys.sort()
    is_new = np.ones(len(keys), bool)
    is_new[1:] = keys[1:] != keys[:-1]
    distinct = keys[is_new]
    if len(distinct) > MAX_LINKS:
        raise InputError(f"{file}: has more links than the limit of {MAX_LINKS:,}.")
    pairs = np.empty((len(distinct), 2), np.int32)
    pairs[:, 0], pairs[:, 1] = distinct >> 32, distinct & 0xFFFFFFFF
    return DistinctPairs(pairs, int(matched.sum()) - len(keys))


def degrees(roster: Roster, pairs: Array) -> Ints:
    """How many links each household has."""
    first, second = (np.bincount(end, minlength=len(roster)) for end in pairs.T)
    return np.asarray(first + second)


def match_end(roster: Roster, village: Array, column: Column) -> Array:
    """For each cell, the roster's row, or why it is Unmatched. Other spellings are found too."""
    rows = roster.households.find(village, column)
    lost = np.flatnonzero(rows == NOT_FOUND)
    if len(lost):
        rows[lost] = _reasons(roster, village[lost], column.take(lost))
    rows[column.is_among(column.unknown)] = Unmatched.UNKNOWN
    return rows


def shape(text: str) -> str:
    """The form of an id, such that H-07 and H-99 have one, and 'lives 3 km away' another."""
    if not re.search("[0-9]", text):
        return "a"
    return re.sub("[^9 ]+", "a", re.sub("[0-9]+", "9", loose(text)))


def shapes(ids: Column) -> set[str]:
    return {"9"} if ids.matches("^[0-9]+$").all() else set(map(shape, ids.texts))


def names_nobody(text: str) -> bool:
    return is_missing(text) or bool(NOBODY.fullmatch(loose(text)))


def says_unknown(text: str) -> bool:
    """Whether a cell that is nobody's id is a negative code, or says "don't know"."""
    return bool(NEGATIVE.fullmatch(text) or NO_ANSWER_CELL.fullmatch(text))


def _reasons(roster: Roster, village: Array, column: Column) -> Array:
    known_shapes = shapes(roster.household)

    def reason(text: str) -> Unmatched:
        if names_nobody(text):
            return Unmatched.NOBODY
        if says_unknown(text):
            return Unmatched.UNKNOWN
        return Unmatched.OUTSIDE if shape(text) in known_shapes else Unmatched.TEXT

    reasons = np.array([reason(text) for text in column.texts], np.int32)[column.codes]
    if roster.anywhere:
        elsewhere = roster.anywhere.find(np.zeros(len(column), np.int8), column) != NOT_FOUND
        reasons[elsewhere & (reasons == Unmatched.OUTSIDE)] = Unmatched.ELSEWHERE
    is_named = ~np.isin(reasons, (Unmatched.NOBODY, Unmatched.UNKNOWN))
    reasons[is_named & (village == NOT_FOUND)] = Unmatched.NO_SUCH_VILLAGE
    return np.asarray(reasons)


def linked_rows(
    sheet: Sheet,
    used: Sequence[str],
    sizes: Array,
    declared: Declared,
    weight: Floats | None,
    linked: Sequence[str] = (),
) -> Bools:
    """Which rows of a table of pairs are links. `used` are its columns that have another role.

    A row is a link if any column of `linked` says so, and its `weight`, if it has one, is not 0.
    Without either, a column that is named like a weight decides; and 0 in another is refused if
    the table may list all pairs of villages of these `sizes`, since its meaning cannot be told.
    """
    further = [name for name in sheet.columns if name not in (*used, *linked)]
    _note_unused(sheet, further, declared)
    kept = np.ones(len(sheet.rows), bool)
    if linked:
        kept &= np.any([_says_linked(sheet, name) for name in linked], axis=0)
        if not kept.all():
            names = " or ".join(linked)
            sheet.note(f"left out {counted((~kept).sum(), 'pair')} that {names} does not link.")
    if weight is not None:
        if unlinked := int((weight[kept] == 0).sum()):
            sheet.note(f"left out {counted(unlinked, 'pair')} of weight 0, as not linked.")
        kept &= weight != 0
    if linked or weight is not None:
        return kept
    weights = [name for name in further if WEIGHT_NAME.fullmatch(name)]
    if len(weights) == 1:
        return _weighted_above_zero(sheet, weights[0])
    may_be_all_pairs = len(sheet.rows) >= (sizes * (sizes - 1) // 2).sum()
    for name in weights or further:
        column = sheet.columns[name]
        zeros = (as_values(sheet, name, levels=False) if column.labels else column).matches(NO_LINK)
        if zeros.sum() <= 1:  # A row index has one.
            continue
        finding = f"{name} is 0 in {counted(zeros.sum(), 'row')}"
        advice = (
            f"If those are not links, import the table with --linked {name}, or make that the "
            "one column named weight."
        )
        if weights or may_be_all_pairs:
            raise InputError(f"{sheet.file}: {finding}. {advice}")
        sheet.note(f"{finding}, which count as links. {advice}")
    return kept


def _note_unused(sheet: Sheet, further: Sequence[str], declared: Declared) -> None:
    if further:
        alike = "; all links count alike" if declared.has_plain_links else ""
        sheet.note(f"the model has no use for the values of {', '.join(further)}{alike}.")
    for role, is_declared in ((WEIGHT, declared.weight), (LAYER, declared.layer)):
        if role in further and not is_declared:
            sheet.note(f"to give each link its {role}, {how_to_declare(role, role)}.")


def _says_linked(sheet: Sheet, name: str) -> Bools:
    values = cells.numbers(sheet, name, missing=np.nan)
    sheet.refuse(
        values < 0,
        lambda at: (
            f"{name} is {sheet.columns[name][at]!r}. If that means that the link is not known, "
            "say so with --unknown."
        ),
    )
    return np.asarray(values > 0)


def _weighted_above_zero(sheet: Sheet, weight: str) -> Bools:
    require_readable(sheet, weight)
    try:
        values = cells.numbers(sheet, weight, missing=np.nan)
    except InputError:  # Words, such as strong and weak, among which there may be a 0.
        column = sheet.columns[weight]
        values = np.where(column.matches(NO_LINK) | column.matches("(?i)^none$"), 0.0, 1.0)
    if zeros := int((values == 0).sum()):
        sheet.note(f"left out {counted(zeros, 'pair')} with {weight} 0, as not linked.")
    if odd := int((~(values >= 0)).sum()):
        sheet.note(
            f"kept as links {counted(odd, 'pair')} whose {weight} is missing or below 0. To leave "
            f"them out, import the table with --linked {weight}."
        )
    return np.asarray(values != 0)
