"""A survey's network: its nominations matched and counted, with the doubts that they raise."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats.column import Column, from_values, stacked
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.checks import Doubt, first_of, network_doubts
from mfdiffusion.importing.survey.declared import FROM_NAMED, Declared
from mfdiffusion.importing.survey.ids import Roster, bare_id, loose, positions
from mfdiffusion.importing.survey.links import (
    Nominations,
    Unmatched,
    build_links,
    degrees,
    match_end,
)
from mfdiffusion.importing.survey.weights import joined, require_values, weigh_links
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.names import natural_order

REASONS = {
    Unmatched.NOBODY: "of nobody (0 or blank)",
    Unmatched.UNKNOWN: 'of nobody known (a code for "don\'t know")',
    Unmatched.OUTSIDE: "outside the sample",
    Unmatched.ELSEWHERE: "in another village",
    Unmatched.NO_SUCH_VILLAGE: "in no village of the survey",
    Unmatched.TEXT: "of text that is no id",
}
ONESELF, REPEAT = "of oneself", "within a pair that is already linked"
# One column's or village's nominations are judged alone if there are so many; and are doubted if
# such a share matches nobody, or if each household that they name is named so many times.
ENOUGH, UNMATCHED_SHARE, TIMES_NAMED = 30, 0.9, 8
# Of all nominations, so many may match nobody. In Coleman's study of doctors, 51% do.
MOST = 0.6
CODE = re.compile(r"5{3,}|6{3,}|7{2,}|8{2,}|9+[6-9]")


@dataclass(frozen=True, eq=False)
class Network:
    """`roster` has the surveyed households, and then any unsurveyed ones that are kept.

    `namers` marks those who name someone. `used` counts the nominations that went into the links,
    and `dropped` the others, by their reason in words.
    """

    roster: Roster
    links: Links
    namers: Bools
    used: int
    dropped: dict[str, int]
    doubts: list[Doubt]


class Matched(NamedTuple):
    """Nominations with the row of each end, or why that end is Unmatched."""

    named: Nominations
    source: Array
    target: Array

    @property
    def outcome(self) -> Array:
        """A row if both ends are households. Else the reason, with NOBODY before all others."""
        return np.asarray(np.minimum(self.source, self.target))

    @property
    def lost(self) -> Bools:
        """Which nominations name somebody, but match no household."""
        return (self.outcome < 0) & ~np.isin(self.outcome, (Unmatched.NOBODY, Unmatched.UNKNOWN))

    def ends(self) -> list[tuple[Column, Array]]:
        return [(self.named.source, self.source), (self.named.target, self.target)]


def build_network(
    sheet: Sheet,
    roster: Roster,
    parts: Sequence[Nominations],
    keep_unsurveyed: bool,
    declared: Declared,
) -> Network:
    """Match the nominations to the roster, and make each pair one link. Notes go to `sheet`."""
    matched = [_match(roster, part) for part in parts]
    doubts = [*_unmatched_doubts(roster, matched), *_crowded_columns(matched)]
    if not any((each.outcome >= 0).any() for each in matched):
        raise InputError(
            f"{sheet.file}: no nomination names anyone in the survey. Are the columns right?"
            + _example(roster, matched)
        )
    if keep_unsurveyed:
        surveyed, roster = roster, _with_unsurveyed(roster, matched)
        doubts += _codes_among_unsurveyed(surveyed, roster)
        matched = [_match(roster, part) for part in parts]
        sheet.note(
            f"kept {counted(len(roster) - len(surveyed), 'household')} that were named but not "
            "surveyed. They are no leaders, and their outcomes and covariates are unknown."
        )
    for each in matched:
        _note_readings(roster, each)
        is_link = (each.outcome >= 0) & (each.source != each.target)
        require_values(each.named.sheet, each.named.rows, each.named.values, is_link)
    source = np.concatenate([each.source for each in matched])
    target = np.concatenate([each.target for each in matched])
    pairs, loops = build_links(sheet.file, source, target)
    if not len(pairs):
        raise InputError(f"{sheet.file}: every nomination is of oneself. Are the columns right?")
    values = joined([part.values for part in parts])
    links, repeats = weigh_links(sheet, pairs, source, target, values, declared)
    outcome = np.minimum(source, target)
    counts = {words: int((outcome == reason).sum()) for reason, words in REASONS.items()}
    counts |= {ONESELF: loops, REPEAT: repeats}
    dropped = {words: count for words, count in counts.items() if count}
    listed = "; ".join(f"{count:,} {words}" for words, count in dropped.items())
    sheet.note(
        f"{counted(len(outcome), 'nomination')} give {counted(len(pairs), 'link')}, "
        f"{_direction_in_words(declared.direction)}. Left out: {listed or 'none'}."
    )
    if counts[REASONS[Unmatched.OUTSIDE]]:
        sheet.note("--keep-unsurveyed would keep those outside the sample, for the likelihood.")
    namers = np.zeros(len(roster), bool)
    names_someone = ~np.isin(target, (Unmatched.NOBODY, Unmatched.UNKNOWN)) & (source != target)
    namers[source[names_someone & (source >= 0)]] = True
    doubts += network_doubts(roster, degrees(roster, pairs))
    return Network(roster, links, namers, len(outcome) - sum(dropped.values()), dropped, doubts)


def _direction_in_words(direction: str | None) -> str:
    if not direction:
        return "whose direction is dropped"
    return f"on which news goes {'from' if direction == FROM_NAMED else 'to'} the one named"


def _match(roster: Roster, named: Nominations) -> Matched:
    source, target = (match_end(roster, named.village, end) for end in (named.source, named.target))
    if named.elsewhere is not None:
        is_someone = ~np.isin(target, (Unmatched.NOBODY, Unmatched.UNKNOWN))
        target[named.elsewhere & is_someone] = Unmatched.ELSEWHERE
    return Matched(named, source, target)


def _note_readings(roster: Roster, matched: Matched) -> None:
    """Say which ids were matched in another spelling, and which cells were read as no id."""
    sheet, name = matched.named.sheet, matched.named.column
    for column, rows in matched.ends():
        spelling = positions(column, roster.household.distinct)
        respelled = (rows >= 0) & (spelling != roster.household.codes[rows.clip(0)])
        if respelled.any():
            at = int(respelled.argmax())
            sheet.note(
                f"in {counted(respelled.sum(), 'nomination')}, an id matches one that is spelled "
                f"another way: {column[at]!r} as {roster.household[rows[at]]!r}."
            )
        for reason, words in ((Unmatched.UNKNOWN, "not known"), (Unmatched.TEXT, "no id")):
            if (rows == reason).any():
                cells = column.take(rows == reason)
                shown = ", ".join(map(repr, cells.texts[:3]))
                sheet.note(
                    f"{name} is read as {words} in {counted(len(cells), 'cell')}, such as {shown}."
                )


def _example(roster: Roster, matched: Sequence[Matched]) -> str:
    """A sentence that sets a cell which matches nobody beside an id."""
    for each in matched:
        if each.lost.any():
            at = int(each.lost.argmax())
            if each.outcome[at] == Unmatched.NO_SUCH_VILLAGE:
                return f" {each.named.sheet.file} has villages or ids that the survey has not."
            end = each.named.target if each.target[at] < 0 else each.named.source
            return f" One cell is {end[at]!r}, and one id is {roster.household[0]!r}."
    return ""


def _unmatched_doubts(roster: Roster, matched: Sequence[Matched]) -> list[Doubt]:
    lost, named = np.zeros((2, len(roster.villages) + 1), int)  # The last is for NOT_FOUND.
    findings = []
    for each in matched:
        is_lost, village = each.lost, each.named.village % len(lost)
        is_named = is_lost | (each.outcome >= 0)
        lost += np.bincount(village[is_lost], minlength=len(lost))
        named += np.bincount(village[is_named], minlength=len(lost))
        where = f"in {each.named.column} of {each.named.sheet.file}"
        findings += _nearly_all(is_lost.sum(), is_named.sum(), where)
    for number, name in enumerate(roster.villages):
        findings += _nearly_all(lost[number], named[number], f"in village {name!r}")
    if lost.sum() > MOST * named.sum():
        findings = [f"{lost.sum():,} of {named.sum():,} nominations match nobody in the survey"]
    cause = (
        "Do they use other ids than the column of --household, or has the survey only a small "
        f"sample of each village?{_example(roster, matched)}"
    )
    return [*first_of("unmatched", findings, cause), *_counted_from_0(matched)]


def _nearly_all(lost: int, named: int, where: str) -> list[str]:
    if named >= ENOUGH and lost > UNMATCHED_SHARE * named:
        return [f"{lost:,} of the {named:,} nominations {where} match nobody in the survey"]
    return []


def _counted_from_0(matched: Sequence[Matched]) -> list[Doubt]:
    """A list in which 0 names someone, though nobody has that id, may be off by one throughout."""
    findings = [
        f"0 has links in {each.named.sheet.file}, but nobody has the id 0"
        for each in matched
        if (each.named.source.is_among(["0"]) & (each.source < 0) & (each.target >= 0)).any()
    ]
    cause = "If it holds positions that count from 0, and not ids, pass --ends positions-from-0."
    return first_of("unmatched", findings, cause)


def _crowded_columns(matched: Sequence[Matched]) -> list[Doubt]:
    """Among a survey's columns of ids, a pattern may have caught one of counts or of ratings."""
    findings = []
    for each in matched:
        rows = each.target[each.outcome >= 0]
        is_one_a_row = np.bincount(each.source[each.source >= 0], minlength=1).max() == 1
        households = int(np.count_nonzero(np.bincount(rows)))
        if is_one_a_row and len(rows) >= max(ENOUGH, TIMES_NAMED * households):
            findings.append(
                f"the {len(rows):,} nominations in {each.named.column} go to only "
                f"{counted(households, 'household')}"
            )
    cause = "Does that column hold counts or ratings, and not ids? Leave it out of --nominations."
    return first_of("hub", findings, cause)


def _with_unsurveyed(roster: Roster, matched: Sequence[Matched]) -> Roster:
    """The roster, and below it each id that a village's nominations have and its rows have not."""
    named: set[tuple[int, str]] = set()
    for each in matched:
        for column, rows in each.ends():
            outside = (rows == Unmatched.OUTSIDE) & (each.outcome == Unmatched.OUTSIDE)
            numbers = each.named.village[outside].tolist()
            named |= set(zip(numbers, column.take(outside).cells(), strict=True))
    spellings: dict[tuple[int, str], str] = {}
    for village, text in sorted(named, key=lambda pair: (pair[0], natural_order(pair[1]))):
        spellings.setdefault((village, loose(text)), bare_id(text))
    villages = np.array([village for village, _ in spellings], roster.village.dtype)
    household = stacked([roster.household, from_values(spellings.values())])
    return Roster(roster.file, roster.villages, np.append(roster.village, villages), household)


def _codes_among_unsurveyed(surveyed: Roster, roster: Roster) -> list[Doubt]:
    """An id such as 999, well past every surveyed one, is more likely a code than a household."""
    largest = max((int(t) for t in surveyed.household.texts if t.isdecimal()), default=0)
    added = Counter(roster.household.cells()[len(surveyed) :])
    findings = [
        f"{text} would be kept as an unsurveyed household in {counted(count, 'village')}"
        for text, count in added.items()
        if CODE.fullmatch(text) and int(text) > 1.2 * largest
    ]
    return first_of("codes", findings, 'Is it a code for "don\'t know"? Name it with --unknown.')
