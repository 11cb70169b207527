"""Finding the headings that a user typed: in full, as patterns, or as lists with commas between."""

import re
from collections.abc import Callable, Collection, Sequence
from fnmatch import fnmatchcase

from mfdiffusion.importing.formats.column import column_key


def matching(keys: Collection[str], pattern: str) -> list[str]:
    """The keys that a pattern fits. `?` stands for one letter, `*` for any, and `[1-3]` for those.

    What a heading has is text: one that is typed in full is the only match, and brackets stand for
    letters only if no heading fits with them as they are.
    """
    typed = _tight(column_key(pattern))
    found = [key for key in keys if key and _tight(key) == typed]
    # The last form keeps the dash of [1-3].
    for forms in ([typed.replace("[", "[[]")], [typed, pattern.casefold()]):
        found = found or [
            key for key in keys if key and any(fnmatchcase(_tight(key), form) for form in forms)
        ]
    return found


def split_list(text: str, keys: Collection[str], heading: Callable[[str], str] = str) -> list[str]:
    """The entries of a list with commas between, of which some may be a heading's own.

    `heading` gives the part of an entry that names a column.
    """
    with_commas = {_tight(key) for key in keys if "," in key}
    longest = max((key.count(",") + 1 for key in with_commas), default=1)

    def is_one(run: Sequence[str]) -> bool:
        name = heading(",".join(run))
        if _tight(column_key(name)) in with_commas:
            return True
        return bool(matching(with_commas, name)) and not all(matching(keys, p) for p in run)

    pieces, entries = text.split(","), []
    while pieces:
        lengths = range(min(longest, len(pieces)), 1, -1)
        length = next((each for each in lengths if is_one(pieces[:each])), 1)
        entries.append(",".join(pieces[:length]).strip())
        del pieces[:length]
    return list(filter(None, entries))


def split_lists(texts: Sequence[str], keys: Collection[str]) -> tuple[str, ...]:
    """The entries of all these lists, each once."""
    return tuple(dict.fromkeys(entry for text in texts for entry in split_list(text, keys)))


def named_keys(texts: Sequence[str], keys: Collection[str]) -> tuple[str, ...]:
    """The key of each name in these lists, whether or not it is among the `keys`."""
    spelled = {_tight(key): key for key in keys if "," in key}
    names = map(column_key, split_lists(texts, keys))
    return tuple(dict.fromkeys(spelled.get(_tight(name), name) for name in names))


def _tight(key: str) -> str:
    """Without the spaces beside commas, which a list may have lost or gained."""
    return re.sub("_?,_?", ",", key)
