"""Who is in a survey, with ids as its owners meant them."""

import re
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from mfdiffusion.core.arrays import Array
from mfdiffusion.data.formats import cells
from mfdiffusion.data.formats.column import Column, is_missing
from mfdiffusion.data.formats.labels import as_ids
from mfdiffusion.data.formats.sheet import Sheet, counted

ONLY_VILLAGE = "1"
# 9.0 and R's 1e+05, but not 1.10 or 1E5, which may be ids in their own right.
WHOLE = re.compile(r"[0-9]+[.,]0+|[0-9](\.[0-9]+)?e\+[0-9]{2}")


@dataclass(frozen=True, eq=False)
class People:
    """`rows` finds a person by village and id."""

    village: Array
    household: Array
    rows: dict[tuple[str, str], int]


def plain_id(text: str) -> str:
    if WHOLE.fullmatch(text) and (number := Decimal(text.replace(",", "."))) % 1 == 0:
        return str(int(number))
    return text


def plain_ids(sheet: Sheet, name: str, column: Column) -> Column:
    changed = {text: plain_id(text) for text in column.texts if plain_id(text) != text}
    if changed:
        text, rows = next(iter(changed)), column.counts[np.isin(column.texts, list(changed))].sum()
        sheet.note(
            f"{name} is read as a whole number in {counted(rows, 'row')}: {text} as "
            f"{changed[text]}."
        )
    return column.renamed(changed)


def read_people(sheet: Sheet, village: str | None, household: str) -> People:
    """Households go by their codes, as nominations do; villages by their labels."""
    for name in filter(None, (village, household)):
        cells.require_ids(sheet, name)
    households = plain_ids(sheet, household, sheet.columns[household]).cells()
    villages = np.full(len(households), ONLY_VILLAGE, object)
    if village:
        villages = plain_ids(sheet, village, as_ids(sheet.columns[village])).cells()
        sheet.refuse(
            np.array([is_missing(name) for name in villages]), lambda _: f"{village} is missing."
        )
    rows: dict[tuple[str, str], int] = {}
    first = np.array(
        [
            rows.setdefault(key, row)
            for row, key in enumerate(zip(villages, households, strict=True))
        ]
    )
    advice = "" if village else " If there are several villages, name their column with --village."
    sheet.refuse(
        first != np.arange(len(first)),
        lambda at: (
            f"{household} {households[at]!r} is repeated within its village (see row "
            f"{sheet.rows[first[at]]}).{advice}"
        ),
    )
    return People(villages, households, rows)
