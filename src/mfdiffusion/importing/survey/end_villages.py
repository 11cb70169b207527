"""Columns that give the village of a link's end. The model has no links between villages."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from mfdiffusion.core.arrays import Bools
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats import cells
from mfdiffusion.importing.formats.column import Column, column_key, is_missing
from mfdiffusion.importing.formats.headings import matching, split_lists
from mfdiffusion.importing.formats.sheet import Sheet
from mfdiffusion.importing.survey.ids import bare_id, loose, positions
from mfdiffusion.importing.survey.keys import End, group_by_key, key_name
from mfdiffusion.importing.survey.options import Options

# How the columns of a list tell its first end from its second.
FIRST_WORDS = frozenset(["source", "from", "ego", "i", "sender", "1"])
SECOND_WORDS = frozenset(["target", "to", "alter", "j", "receiver", "2"])


def village_of_end(
    keys: Sequence[str], village: str, end: End, other: End, synonyms: Collection[str] = ()
) -> str | None:
    """The column that is named like `village`, but after this end: alter_village, for alter.

    `village` may itself be named after the `other` end. The `synonyms` also stand for this end.
    """
    others = _words(*other.parts)
    joined_on = "|".join(f"^{word}|{word}$" for word in others if len(word) > 2)  # egovillage
    stem = _words(re.sub(joined_on, "", village)) - others - FIRST_WORDS or _words(village)
    own = _words(*end.parts) | set(synonyms)
    if stem <= own:  # Such as village_friend, which is no place.
        return None
    found = {}
    for key in keys:
        if key not in (village, *end.parts, *other.parts) and all(word in key for word in stem):
            rest = _words(re.sub("|".join(sorted(stem, key=len, reverse=True)), " ", key))
            if rest <= own and rest - others:
                found[key] = len(rest)
    return max(found, key=found.__getitem__, default=None)


def village_candidates(
    keys: Sequence[str], patterns: Sequence[str], village: Sequence[str], options: Options
) -> list[str]:
    """The columns that may give a target's village. One that `patterns` names in full holds ids."""
    words, of_ids = _words(*village), set(map(column_key, patterns))
    named_so = (key for key in keys if key not in of_ids and any(word in key for word in words))
    return list(dict.fromkeys([*_flagged(keys, options), *named_so]))


def without_villages(
    names: Sequence[str],
    candidates: Sequence[str],
    village: Sequence[str],
    source: End,
    options: Options,
) -> list[str]:
    """The `names` that a pattern of ids has caught, less those that give another one's village."""
    taken = {
        village_of_end(candidates, part, End((name,)), source) for name in names for part in village
    }
    taken.update(_flagged(candidates, options))
    return [name for name in names if name not in taken]


def with_villages(
    file: str,
    keys: Sequence[str],
    targets: Sequence[End],
    village: Sequence[str],
    source: End,
    options: Options,
    synonyms: Collection[str] = (),
) -> list[End]:
    """The targets, each with the columns of its village: by --target-village, or by their names."""
    flagged, size = _flagged(keys, options), len(village)
    if not flagged or not targets:
        found = (
            tuple(village_of_end(keys, part, end, source, synonyms) for part in village)
            for end in targets
        )
        return [
            end._replace(village=names if any(names) else ())
            for end, names in zip(targets, found, strict=True)
        ]
    if len(flagged) == size:
        return [end._replace(village=tuple(flagged)) for end in targets]
    groups = group_by_key(flagged, options.village)
    if len(groups) != len(targets) or len(groups[0]) != size:
        raise InputError(
            f"{file}: --target-village names {', '.join(flagged)}. It must name the columns of "
            f"one village ({key_name(village)}), or of one for each of the "
            f"{counted(len(targets), 'column')} of ids."
        )
    return [end._replace(village=group) for end, group in zip(targets, groups, strict=True)]


def find_elsewhere(sheet: Sheet, target: End, own: Sequence[Column]) -> Bools | None:
    """The rows whose target is in another village than their `own`. A blank is the same village."""
    if not target.village:
        return None
    is_elsewhere = np.zeros(len(sheet.rows), bool)
    for name, home in zip(target.village, own, strict=True):
        if name is None:
            continue
        column, homes = sheet.columns[name], set(map(loose, home.texts))
        given = [text for text in column.texts if loose(text) in homes or not is_missing(text)]
        if (
            all(bare_id(t).casefold() in cells.FLAGS for t in given)
            and set(map(loose, given)) - homes
        ):
            sheet.note(f"{name} holds yes and no, so is not read as the village of {target.name}.")
            continue
        sheet.note(f"{name} is read as the village of {target.name}.")
        theirs, ours = (each.renamed({t: loose(t) for t in each.texts}) for each in (column, home))
        is_elsewhere |= column.is_among(given) & (positions(theirs, ours.distinct) != ours.codes)
    return is_elsewhere


def suggest_target_village(sheet: Sheet, source: End, targets: Sequence[End]) -> None:
    """Name the flag if a further column is named like the source's village, but differs from it."""
    if any(end.village for end in targets):
        return
    used = [name for end in (source, *targets) for name in end.columns]
    for own in filter(None, source.village):
        for name in (key for key in sheet.columns if own in key and key not in used):
            if (
                positions(sheet.columns[name], sheet.columns[own].distinct)
                != sheet.columns[own].codes
            ).any():
                sheet.note(
                    f"if {name} is the village of who is named, pass --target-village {name}. As "
                    f"it is, both ends of a link are taken to be in its {own}."
                )


def _flagged(keys: Sequence[str], options: Options) -> list[str]:
    patterns = split_lists(options.target_village, keys)
    return list(dict.fromkeys(key for pattern in patterns for key in matching(keys, pattern)))


def _words(*names: str) -> set[str]:
    return {word for name in names for word in re.findall(r"[^\W\d_]+|\d+", name)}
