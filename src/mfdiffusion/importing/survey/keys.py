"""Ids that are made of several columns, such as a district and a village's number in it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import Column, from_values
from mfdiffusion.importing.formats.labels import as_ids
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.ids import agree_on_ids, bare_id, loose
from mfdiffusion.importing.survey.links import names_nobody, says_unknown

# Between the parts of an id, as the three tables have it.
JOINT = " "


class End(NamedTuple):
    """The columns that say who one end of a link is.

    `parts` are those of its id. `village` has those of its village, if any, with None for a part
    that is not given.
    """

    parts: tuple[str, ...]
    village: tuple[str | None, ...] = ()

    @property
    def name(self) -> str:
        return key_name(self.parts)

    @property
    def columns(self) -> list[str]:
        """All of them, and those that `settle_key` makes of them."""
        village = list(filter(None, self.village))
        return [*self.parts, self.name, *village, key_name(village)]


def key_name(parts: Sequence[str]) -> str:
    """The name of the column that joins these. With its spaces, it is no user's."""
    return " and ".join(parts)


def group_by_key(names: Sequence[str], key: Sequence[str]) -> list[tuple[str, ...]]:
    """Columns in groups that each hold one id, as friend1_compound and friend1_house do.

    Unless all their names echo the `key`'s in that way, each column holds whole ids.
    """
    groups: dict[str, dict[str, str]] = defaultdict(dict)
    for name in names:
        part = max((part for part in key if part in name), key=len, default="")
        groups[name.replace(part, "", 1)][part] = name
    if len(key) > 1 and all(set(group) == set(key) for group in groups.values()):
        return [tuple(group[part] for part in key) for group in groups.values()]
    return [(name,) for name in names]


def settle_key(
    sheet: Sheet, key: Sequence[str], others: Sequence[tuple[Sheet, Sequence[str | None]]]
) -> None:
    """Settle how the `key` of the survey, and the `others` that refer to it, spell their ids.

    Each of several parts gets a column, under its `key_name`, with the parts joined.
    """
    alike = [(other, parts) for other, parts in others if len(parts) == len(key)]
    for at, part in enumerate(key):
        agree_on_ids((sheet, part), [(other, n) for other, parts in alike if (n := parts[at])])
    if len(key) == 1:
        return
    own = [_bare(sheet.columns[part]) for part in key]
    joined = sheet.columns[key_name(key)] = _joined(own, own)
    if len(joined.distinct) < len(np.unique([each.codes for each in own], axis=1).T):
        raise InputError(
            f"{sheet.file}: different values of {key_name(key)} give the same id once they are "
            "joined with a space. Take the spaces out of them."
        )
    for other, parts in others:
        names = list(filter(None, parts))
        if len(names) == len(key):
            other.columns[key_name(names)] = _joined([other.columns[n] for n in names], own)
        elif len(parts) == 1:
            other.columns[names[0]] = as_ids(other.columns[names[0]])


def _bare(column: Column) -> Column:
    return column.renamed({text: bare_id(text) for text in column.texts})


def _joined(parts: Sequence[Column], own: Sequence[Column]) -> Column:
    """With each part as the survey's `own` spells it. A part that is no answer stands for all."""
    spellings = [
        {loose(text): text for text in each.texts} | {text: text for text in each.texts}
        for each in own
    ]

    def join(codes: Sequence[int]) -> str:
        words = []
        for part, spelling, code in zip(parts, spellings, codes, strict=True):
            text = part.texts[code]
            word = spelling.get(bare_id(text)) or spelling.get(loose(text))
            if text in part.unknown or (not word and (names_nobody(text) or says_unknown(text))):
                return text
            words.append(word or bare_id(text))
        return JOINT.join(words)

    distinct, rows = np.unique([part.codes for part in parts], axis=1, return_inverse=True)
    joined = from_values(map(join, distinct.T.tolist())).take(rows.ravel())
    return replace(joined, unknown=frozenset(code for part in parts for code in part.unknown))
