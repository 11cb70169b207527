"""Matching the ids of the three tables, and turning the rows of `edges` into links."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from mfdiffusion.core.arrays import Array, Bools, Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.data.formats import cells
from mfdiffusion.data.formats.column import Column
from mfdiffusion.data.formats.labels import as_ids
from mfdiffusion.data.formats.sheet import Sheet, counted

ENDS = ("source", "target")
WEIGHT_NAME = re.compile(
    r"(\w+_)?(weights?|wt|wgt|strength)|w|value|tie|link(ed)?|edge|connected|n|count|freq(uency)?"
)
MAX_LINKS = 10_000_000
UNKNOWN = -1


@dataclass(frozen=True, eq=False)
class Roster:
    """The households in their final order: by village, then by id.

    `keys` are the village's number times the count of `ids`, plus the household id's number.
    """

    file: str
    villages: Sequence[str]
    ids: Sequence[str]
    keys: Ints

    @property
    def starts(self) -> Ints:
        return np.searchsorted(self.keys, np.arange(len(self.villages) + 1) * len(self.ids))

    def find(self, village: Array, household: Column) -> Array:
        """Each row's place in the roster, or UNKNOWN."""
        number = positions(household, self.ids)
        keys = village.astype(np.int64) * len(self.ids) + number
        place = np.searchsorted(self.keys, keys).clip(max=len(self.keys) - 1).astype(np.int32)
        place[(self.keys[place] != keys) | (number == UNKNOWN)] = UNKNOWN
        return place


def positions(column: Column, among: Sequence[str]) -> Array:
    found = pc.index_in(column.distinct, pa.array(among, pa.string())).fill_null(UNKNOWN)
    return np.asarray(found.to_numpy()[column.codes])


def agree_on_ids(places: Sequence[tuple[Sheet, str]]) -> None:
    """Read the columns by their value labels, unless their codes match each other better."""
    coded = [sheet.columns[name] for sheet, name in places]
    if not any(column.labels for column in coded):
        return
    named = list(map(as_ids, coded))

    def strangers(columns: list[Column]) -> int:
        return sum(len(set(column.texts) - set(columns[0].texts)) for column in columns)

    by_code = strangers(coded) < strangers(named)
    for (sheet, name), code, label in zip(places, coded, named, strict=True):
        sheet.columns[name] = (code if by_code else label).renamed({})
        if code.labels and (by_code or label is code):
            cause = "the other tables lack them" if by_code else "two ids share one"
            sheet.note(f"{name} is read by its codes, not its value labels, since {cause}.")


def read_links(edges: Sheet, roster: Roster) -> list[Ints]:
    """Each village's links, once each and in order, as pairs of its households' numbers."""
    village = positions(edges.columns["village"], roster.villages)
    source, target = (roster.find(village, edges.columns[end]) for end in ENDS)
    _require_known(edges, roster, village, source, target)
    kept = _weighted_above_zero(edges, roster)
    if loops := int((kept & (source == target)).sum()):
        edges.note(f"left out {counted(loops, 'link')} from a household to itself.")
    kept &= source != target
    keys = (
        np.minimum(source, target)[kept].astype(np.int64) << 32 | np.maximum(source, target)[kept]
    )
    keys.sort()
    distinct = keys[np.append(True, keys[1:] != keys[:-1])[: len(keys)]]
    if repeats := len(keys) - len(distinct):
        edges.note(
            f"links have no direction, and count once: left out {counted(repeats, 'repeat')}, "
            "either way round."
        )
    if len(distinct) > MAX_LINKS:
        raise InputError(f"{edges.file}: has more links than the limit of {MAX_LINKS:,}.")
    starts = roster.starts
    parts = np.split(distinct, np.searchsorted(distinct, starts[1:-1] << 32))
    return [
        np.column_stack([part >> 32, part & 0xFFFFFFFF]) - start
        for part, start in zip(parts, starts[:-1], strict=True)
    ]


def hint(name: str, known: Iterable[str]) -> str:
    def loose(text: str) -> str | float:
        with suppress(ValueError):
            return float(text)  # 2.0, 007 and R's 1e+05.
        return text.casefold()

    close = next((other for other in known if loose(other) == loose(name)), None)
    return f" Ids are compared as text: is it {close!r}?" if close else ""


def _require_known(edges: Sheet, roster: Roster, village: Array, *ends: Array) -> None:
    names, starts = edges.columns["village"], roster.starts
    blank = {name: edges.columns[name].is_empty() for name in ("village", *ENDS)}
    lost = [(end == UNKNOWN) & ~blank[name] for name, end in zip(ENDS, ends, strict=True)]

    def unknown_household(at: int) -> str:
        end = edges.columns[ENDS[0] if lost[0][at] else ENDS[1]][at]
        members = roster.keys[starts[village[at]] : starts[village[at] + 1]] % len(roster.ids)
        return (
            f"unknown household {end!r}: village {names[at]!r} has none of that id in "
            f"{roster.file}.{hint(end, (roster.ids[number] for number in members))}"
        )

    faults = edges.faults(
        (village == UNKNOWN) & ~blank["village"],
        lambda at: (
            f"village {names[at]!r} is not in {roster.file}.{hint(names[at], roster.villages)}"
        ),
    )
    faults += edges.faults((lost[0] | lost[1]) & (village != UNKNOWN), unknown_household)
    for name, rows in blank.items():
        faults += edges.faults(rows, f"{name} is missing.".format)
    if faults:
        raise InputError("\n".join(faults))


def _weighted_above_zero(edges: Sheet, roster: Roster) -> Bools:
    """A pair with weight 0 is no link. What another column's 0 means cannot be told."""
    extra = [name for name in edges.columns if name not in ("village", *ENDS)]
    kept, sizes = np.ones(len(edges.rows), bool), np.diff(roster.starts)
    if extra:
        edges.note(
            f"the model has no use for the values of {', '.join(extra)}; all links count alike."
        )
    weights = [name for name in extra if WEIGHT_NAME.fullmatch(name)]
    for name in weights or extra:
        if name in weights and len(weights) == 1:
            kept = linked_rows(edges, name)
        elif zeros := _count_zeros(edges, name):
            advice = (
                "If those are not links, delete them, or make this the one column named weight."
            )
            if len(edges.rows) >= (sizes * (sizes - 1) // 2).sum() or name in weights:
                raise InputError(f"{edges.file}: {name} is 0 in {counted(zeros, 'row')}. {advice}")
            edges.note(f"{name} is 0 in {counted(zeros, 'row')}, which count as links. {advice}")
    return kept


def linked_rows(edges: Sheet, weight: str) -> Bools:
    try:
        values = cells.numbers(edges, weight, missing=np.nan)
    except InputError:  # Words, such as strong and weak, among which there may be a 0.
        column = edges.columns[weight]
        values = (
            np.array([cell.casefold() not in ("0", "no", "none") for cell in column.texts])[
                column.codes
            ]
            * 1.0
        )
    if zeros := int((values == 0).sum()):
        edges.note(f"left out {counted(zeros, 'pair')} with {weight} 0, as not linked.")
    if odd := int((~(values >= 0)).sum()):
        edges.note(f"kept as links {counted(odd, 'pair')} whose {weight} is missing or below 0.")
    return np.asarray(values != 0)


def _count_zeros(edges: Sheet, name: str) -> int:
    zero = pc.match_substring_regex(edges.columns[name].distinct, r"(?i)^(0+([.,]0*)?|no|false)$")
    count = int(edges.columns[name].counts[zero.to_numpy(zero_copy_only=False)].sum())
    return count if count > 1 else 0  # A row index has one.
