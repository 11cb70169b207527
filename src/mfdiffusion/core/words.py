"""Counts and lists as words of a sentence."""

from collections.abc import Sequence


def counted(count: float, thing: str) -> str:
    return f"{int(count):,} {thing}{'' if count == 1 else 's'}"


def either(names: Sequence[str]) -> str:
    """The names as "a, b or c"."""
    if len(names) == 1:
        return names[0]
    return f"{', '.join(names[:-1])} or {names[-1]}"
