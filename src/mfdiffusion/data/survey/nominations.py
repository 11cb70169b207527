"""A survey's links: from columns of nominations, or from a list."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from mfdiffusion.core.errors import InputError
from mfdiffusion.data.formats.column import column_key, is_missing
from mfdiffusion.data.formats.grid import Grid
from mfdiffusion.data.formats.labels import as_ids
from mfdiffusion.data.formats.sheet import Sheet, counted, make_sheet, require_columns
from mfdiffusion.data.survey.links import ENDS, WEIGHT_NAME, linked_rows
from mfdiffusion.data.survey.people import People, plain_id, plain_ids

END_NAMES = (
    ENDS,
    ("from", "to"),
    ("ego", "alter"),
    ("i", "j"),
    ("sender", "receiver"),
    ("id1", "id2"),
)
NOBODY, OUTSIDE, ELSEWHERE, ONESELF, REPEAT = KINDS = (
    "of nobody (0 or blank)",
    "outside the sample",
    "in another village",
    "of oneself",
    "within a pair that is already linked",
)
# The row of the person who names, or None if that is nobody in the survey; and whom.
Mention = tuple[int | None, str]


def matching_columns(file: str, names: Sequence[str], patterns: Iterable[str]) -> list[str]:
    """`?` stands for one letter, and `*` for any."""
    found = []
    for pattern in patterns:
        keys = (column_key(pattern), pattern.casefold())  # The second keeps the dash of [1-3].
        matched = [
            name for name in names if any(name == key or fnmatchcase(name, key) for key in keys)
        ]
        require_columns(file, names, [] if matched else keys[:1])
        found += matched
    return list(dict.fromkeys(found))


def nominations(sheet: Sheet, names: Sequence[str], people: People) -> Iterator[Mention]:
    """A cell may hold several ids, as in '3 5' or '3;5'."""
    ids = set(people.household)
    columns = [plain_ids(sheet, name, sheet.columns[name]).cells() for name in names]
    if "0" in ids and columns:
        zeros = (np.array(columns) == "0").sum(axis=0)
        sheet.refuse(
            zeros > 1,
            lambda _: (
                "names 0 twice, so it may mean nobody; but someone has the id 0. Leave such cells "
                "blank."
            ),
        )
        sheet.note(
            f"someone has the id 0, so {counted(zeros.sum(), 'nomination')} of 0 count as naming "
            "them."
        )
    for column in columns:
        for row, cell in enumerate(column):
            parts = [cell] if cell in ids else re.split(r"[\s;,|]+", cell)
            yield from ((row, plain_id(part)) for part in parts)


def listed_links(
    grid: Grid, village: str | None, survey: Sheet, people: People
) -> tuple[Sheet, list[Mention]]:
    keys = list(map(column_key, grid.header))
    place = next((name for name in (village, "village") if name in keys), None)
    others = [key for key in keys if key and key != place and not WEIGHT_NAME.fullmatch(key)]
    ends = next(
        (pair for pair in END_NAMES if set(pair) <= set(keys)), others if len(others) == 2 else ENDS
    )
    sheet = make_sheet(grid, ends)
    source, target = (plain_ids(sheet, end, sheet.columns[end]).cells() for end in ends)
    if place and village:
        named = sheet.columns[place]
        if not named.labels:  # Then the survey's labels, if it has any, stand for the same codes.
            named = replace(named, labels=survey.columns[village].labels)
        villages = plain_ids(sheet, place, as_ids(named)).cells()
        rows = [people.rows.get(key) for key in zip(villages, source, strict=True)]
    else:
        row_of = {name: row for row, name in enumerate(people.household)}
        if len(row_of) < len(people.household):
            raise InputError(
                f"{sheet.file}: needs the column {village}, since ids repeat across villages."
            )
        rows = [row_of.get(name) for name in source]
    weights = [name for name in sheet.columns if WEIGHT_NAME.fullmatch(name)]
    kept = linked_rows(sheet, weights[0]) if len(weights) == 1 else np.ones(len(rows), bool)
    if unused := [name for name in sheet.columns if name not in (place, *ends)]:
        sheet.note(f"dropped the values of {', '.join(unused)}; all links count alike.")
    return sheet, [
        (row, name) for row, name, linked in zip(rows, target, kept, strict=True) if linked
    ]


def make_links(sheet: Sheet, mentions: Iterable[Mention], people: People) -> list[tuple[int, int]]:
    """Pairs of rows, each once. Every mention that gives no new link is counted."""
    # 7 names 007, unless that leaves a doubt. An id in several villages names nobody elsewhere.
    unpadded = {(village, name.lstrip("0")): row for (village, name), row in people.rows.items()}
    loose = unpadded if len(unpadded) == len(people.rows) else {}
    ids = set(people.household)
    anywhere = ids if len(ids) == len(people.rows) else set()
    links: set[tuple[int, int]] = set()
    dropped: Counter[str] = Counter()
    for row, name in mentions:
        village = None if row is None else people.village[row]
        other = people.rows.get(
            (str(village), name), loose.get((str(village), name.lstrip("0"))) if name else None
        )
        if row is None or other is None:
            nobody = name == "0" or is_missing(name)
            dropped[
                NOBODY if nobody else ELSEWHERE if row is not None and name in anywhere else OUTSIDE
            ] += 1
        elif other == row:
            dropped[ONESELF] += 1
        elif (pair := (min(row, other), max(row, other))) in links:
            dropped[REPEAT] += 1
        else:
            links.add(pair)
    counts = "; ".join(f"{dropped[kind]:,} {kind}" for kind in KINDS if dropped[kind])
    total = counted(len(links) + dropped.total(), "nomination")
    sheet.note(
        f"{total} give {counted(len(links), 'link')}, whose direction is dropped. Left out: "
        f"{counts or 'none'}."
    )
    if not links:
        raise InputError(
            f"{sheet.file}: no nomination names anyone in the survey. Are the columns right?"
        )
    return sorted(links)
