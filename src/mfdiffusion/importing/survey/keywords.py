"""The keywords of `import_survey` as `Options`, whatever form the caller gave them in."""

import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.importing.formats.column import as_text, column_key
from mfdiffusion.importing.survey.options import Options

# A comma before a layer's name. The = of a heading such as 'Whom? (choice=*)' follows none.
BEFORE_LAYER = re.compile(r",(?=[^,=(]*=)")


def read_options(keywords: Mapping[str, Any]) -> Options:
    readers: dict[str, Callable[[Any], Any]] = {"layer_columns": _layer_columns}
    for reader, names in (
        (_key, "node_id weight layer surveyed heard adopted adoption_period leader wave"),
        (_keys, "household village edges_village source linked covariates"),
        (_texts, "nominations tick_boxes edges_sheet target target_village allow"),
        (_codes, "never unknown"),
        (_setting, "start periods"),
    ):
        readers |= dict.fromkeys(names.split(), reader)
    read = {name: reader(keywords[name]) for name, reader in readers.items()}
    return Options(**{**keywords, **read})


def _key(name: str | None) -> str | None:
    return column_key(name) if name else None


def _texts(names: Any) -> tuple[str, ...]:
    """One name or several. A frame's columns may be named by numbers."""
    if names is None:
        return ()
    is_several = isinstance(names, Iterable) and not isinstance(names, str)
    return tuple(filter(None, map(as_text, names if is_several else [names])))


def _keys(names: Any) -> tuple[str, ...]:
    """A text with commas stays as it is, since it may be a list."""
    return tuple(dict.fromkeys(text if "," in text else column_key(text) for text in _texts(names)))


def _layer_columns(given: Any) -> tuple[tuple[str, str], ...]:
    if isinstance(given, Mapping):
        pairs = [(name, pattern) for name, each in given.items() for pattern in _texts(each)]
    else:
        entries = (entry for text in _texts(given) for entry in BEFORE_LAYER.split(text))
        pairs = [entry.partition("=")[::2] for entry in entries]
    for name, pattern in pairs:
        if not (as_text(name) and pattern.strip()):
            raise ConfigError(
                "--layer-columns takes a layer's name and its columns, as in "
                f"'kin=kin*,advice=ask1,advice=ask2'; not {name or pattern!r} alone."
            )
    return tuple((as_text(name), pattern.strip()) for name, pattern in pairs)


def _codes(codes: object) -> tuple[str, ...]:
    if codes is None:
        return ()
    if isinstance(codes, str) and re.fullmatch(r"-?\d+(, *-?\d+)+", codes):
        raise ConfigError(f"pass several codes as a list, such as [{codes}], and not as one text.")
    if isinstance(codes, Iterable) and not isinstance(codes, str):
        return tuple(map(as_text, codes))
    return (as_text(codes),)


def _setting(value: object) -> int | str | None:
    """A whole number of any type as an int, and a date or a name as text."""
    if value is None or isinstance(value, str):
        return value
    text = as_text(value)
    return int(text) if text.lstrip("-").isdecimal() else text
