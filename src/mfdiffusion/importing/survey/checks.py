"""Checks of what was built. No list of odd cells is complete, but a wrong result often shows.

Each check gives doubts. `import` stops at a doubt unless the user allows it by name. Tables that
the user wrote, or has imported already, only get a note.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from math import lgamma, log
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats.column import Column
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.ids import Roster

CHECKS = ("unmatched", "remarks", "codes", "hub", "dense", "gap", "starts")

# Below this size, any network is plausible.
SMALL_VILLAGE = 8
DENSE_SHARE = 0.8
# A hub has at least so many links, so many times those of a well-linked household, and such a
# share of its village's. In Karnataka's 75 networks, the highest ratio is 3.8.
HUB_LINKS, HUB_RATIO, HUB_SHARE = 10, 5, 0.02
# A gap is a run of at least so many periods, and such a share of all up to the last adoption.
GAP_PERIODS, GAP_SHARE = 6, 1 / 3
# A late village begins no earlier than this period, after such a share of the others' adoptions,
# and with such a chance had the dates been dealt to the villages at random.
LATE_PERIOD, LATE_SHARE, LATE_CHANCE = 3, 0.25, 0.001


class Doubt(NamedTuple):
    """What one of the CHECKS found, and its likely cause with the remedy."""

    check: str
    finding: str
    cause: str


def stop_at(doubts: Sequence[Doubt], allowed: Collection[str], sheet: Sheet) -> None:
    """Refuse the doubts that are not allowed, all in one message. Note the others."""
    stops = [
        f"{sheet.file}: {doubt.finding}. {doubt.cause} If the data is right, pass --allow "
        f"{doubt.check}."
        for doubt in doubts
        if doubt.check not in allowed
    ]
    if stops:
        raise InputError("\n".join(stops))
    for doubt in doubts:
        sheet.note(f"{doubt.finding}. This passes with --allow {doubt.check}.")


def warn_of(doubts: Sequence[Doubt], sheet: Sheet) -> None:
    for doubt in doubts:
        sheet.note(f"{doubt.finding}. Check that this is right.")


def network_doubts(roster: Roster, degree: Ints) -> list[Doubt]:
    """Villages that are nearly complete, or in which one household has too many of the links."""
    dense, hubs, tops = [], [], Counter[str]()
    for name, rows in zip(roster.villages, rows_by_village(roster), strict=True):
        size, links = len(rows), int(degree[rows].sum()) // 2
        if size < SMALL_VILLAGE:
            continue
        ranked = np.sort(degree[rows])[::-1]
        top, pairs = roster.household[rows[degree[rows].argmax()]], size * (size - 1) // 2
        if links > DENSE_SHARE * pairs:
            dense.append(
                f"village {name!r} is nearly complete: {links:,} of {pairs:,} pairs are linked"
            )
        elif _has_hub(ranked):
            hubs.append(
                f"household {top!r} has {ranked[0]:,} of the {links:,} links of village {name!r}, "
                f"where the median household has {np.median(ranked):g}"
            )
        elif ranked[0] >= max(HUB_LINKS, 1.5 * ranked[1]):
            tops[top] += 1
    if tops:
        top, count = tops.most_common(1)[0]
        if count >= 3 and 2 * count > len(roster.villages):
            hubs.append(f"household {top!r} has by far the most links in {count:,} villages")
    dense_cause = "Does the table list all pairs? Name the column of 0 and 1 with --linked."
    hub_cause = (
        'Is that id also a code, as for "don\'t know" (see --unknown), or do the columns hold '
        "ticks or counts, and not ids (see --tick-boxes)?"
    )
    return [*first_of("dense", dense, dense_cause), *first_of("hub", hubs, hub_cause)]


def timing_doubts(roster: Roster, period: Floats, dates: Column) -> list[Doubt]:
    """`period` is each household's period of adoption or NaN, and `dates` is what its cell held."""
    if np.isnan(period).all():
        return []
    late = list(_late_villages(roster, period, dates))
    late_cause = (
        "Did the villages begin at different times? Name a column of their dates with --start, "
        "or count each from its first adoption with --start earliest."
    )
    return [*_gap(period, dates), *first_of("starts", late, late_cause)]


def rows_by_village(roster: Roster) -> list[Array]:
    return np.split(roster.village.argsort(kind="stable"), np.cumsum(roster.sizes)[:-1])


def first_of(check: str, findings: Sequence[str], cause: str) -> list[Doubt]:
    """One doubt for all findings of a kind, if there are any: the first, and how many more."""
    if not findings:
        return []
    more = f" (and {len(findings) - 1:,} more like it)" if len(findings) > 1 else ""
    return [Doubt(check, findings[0] + more, cause)]


def _has_hub(ranked: Ints) -> bool:
    """`ranked` are a village's degrees, the highest first."""
    top, size = ranked[0], len(ranked)
    well_linked = ranked[max(2, size // 20)]  # Not the second, since there may be two codes.
    stands_out = top >= HUB_RATIO * max(well_linked, 3) and top >= HUB_SHARE * ranked.sum() / 2
    knows_all = top >= 0.9 * (size - 1) and top >= 2 * np.median(ranked)
    return bool(top >= HUB_LINKS and (stands_out or knows_all))


def _gap(period: Floats, dates: Column) -> list[Doubt]:
    occupied = np.unique(period[~np.isnan(period)])
    empty_before = np.diff(occupied, prepend=0) - 1
    longest, after = empty_before.max(), occupied[empty_before.argmax()]
    if longest < GAP_PERIODS or longest <= GAP_SHARE * occupied[-1]:
        return []
    date = dates[int((period == after).argmax())]
    finding = (
        f"nobody adopts in the {counted(longest, 'period')} before {date!r}, and "
        f"{counted((period >= after).sum(), 'household')} from then on"
    )
    if after == occupied[0]:
        cause = "Is period 1 too early? Give its date with --start."
    else:
        cause = (
            f"Is {date} a code? Name it with --unknown or --never. Else the villages may need "
            "their own --start, or the periods a longer --period-length."
        )
    return [Doubt("gap", finding, cause)]


def _late_villages(roster: Roster, period: Floats, dates: Column) -> Iterator[str]:
    everyone = np.sort(period[~np.isnan(period)])
    for name, rows in zip(roster.villages, rows_by_village(roster), strict=True):
        takers = rows[~np.isnan(period[rows])]
        if not len(takers):
            continue
        first = takers[period[takers].argmin()]
        before = int(np.searchsorted(everyone, period[first]))
        if period[first] < LATE_PERIOD or before <= LATE_SHARE * (len(everyone) - len(takers)):
            continue
        later = len(everyone) - before
        log_chance = _log_choose(later, len(takers)) - _log_choose(len(everyone), len(takers))
        if log_chance < log(LATE_CHANCE / len(roster.villages)):
            yield (
                f"none of the {len(takers):,} adoptions in village {name!r} is before "
                f"{dates[first]!r}, by when the other villages have {before:,}"
            )


def _log_choose(total: int, chosen: int) -> float:
    return lgamma(total + 1) - lgamma(chosen + 1) - lgamma(total - chosen + 1)
