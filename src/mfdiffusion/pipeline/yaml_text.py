"""Reading settings as they were typed: YAML alone drops a repeated key, and reads 010 as 8."""

import re
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any

import yaml

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.studies.registry import STUDIES

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
# Where a value, or a key, is an id or a name and never a quantity.
TEXT_VALUES = (
    "villages",
    "covariates",
    "data_dir",
    "results_dir",
    "analyses.*.like",
    *(place for study in STUDIES for place in study.text_values),
)
TEXT_KEYS = ("months", "analyses", *(place for study in STUDIES for place in study.text_keys))
OCTAL_OR_CLOCK = re.compile(r"[+-]?0[0-7_]+|.*:.*")


def read_yaml(path: Path) -> dict[str, Any]:
    """A config file's keys and values. Whatever YAML would misread is refused."""
    try:
        refuse_misreadings(path)
        content = yaml.load(path.read_bytes(), LOADER)
    except yaml.YAMLError as error:
        raise ConfigError(f"{path}: not valid YAML: {' '.join(str(error).split())}") from None
    if not isinstance(content, dict | None):
        raise ConfigError(f"{path}: must hold keys and values.")
    return content or {}


def refuse_misreadings(path: Path) -> None:
    """Refuse a file with a repeated key, or with a value that YAML reads as something else."""
    faults = _faults(yaml.compose(path.read_bytes(), LOADER), "", ())
    if messages := [f"{path}, line {node.start_mark.line + 1}: {text}" for node, text in faults]:
        raise ConfigError("\n".join(messages))


def refuse_numeric_words(words: Iterable[str]) -> None:
    """Refuse a name on the command line that Snakemake would change by reading it as a number.

    It reads `--config villages=1.10` as 1.1, but what is in a list as text.
    """
    for key, _, text in (word.partition("=") for word in words):
        if key in TEXT_VALUES and (number := _as_number(text)) not in (None, text):
            mend = f"[{text}]" if key in ("villages", "covariates") else f"./{text}"
            raise ConfigError(
                f"--config {key}={text} would be read as {number}. Write {key}={mend}."
            )


def _as_number(text: str) -> str | None:
    """The text as it would be after being read as a number, or None if it is no number."""
    for kind in (int, float):
        try:
            return str(kind(text))
        except ValueError:
            continue
    return None


def _faults(node: Any, place: str, above: tuple[Any, ...]) -> Iterator[tuple[Any, str]]:
    """Each faulty node at or below this one, with its fault. `above` holds its ancestors."""
    if node in above:
        yield node, "an anchor refers to itself."
    elif isinstance(node, yaml.SequenceNode):
        for item in node.value:
            yield from _faults(item, place, (*above, node))
    elif isinstance(node, yaml.MappingNode):
        lines: dict[str, int] = {}
        for key, value in node.value:
            name, line = str(key.value), key.start_mark.line + 1
            if name in lines and name != "<<":
                yield key, f"{name} is repeated (see line {lines[name]}). Join the two."
            lines[name] = line
            yield from _misread(key, _is_among(place, TEXT_KEYS))
            yield from _faults(value, f"{place}.{name}".lstrip("."), (*above, node))
    else:
        yield from _misread(node, _is_among(place, TEXT_VALUES))


def _is_among(place: str, patterns: Iterable[str]) -> bool:
    """Whether the place ends in one of the patterns.

    It may do so at any depth, since another workflow's file holds our settings under a key of its
    own.
    """
    return any(fnmatchcase(f".{place}", f"*.{pattern}") for pattern in patterns)


def _misread(node: Any, is_text: bool) -> Iterator[tuple[Any, str]]:
    """The node and its fault, if YAML would read a name as a number or a number as another."""
    kind = getattr(node, "tag", "").rpartition(":")[2]
    if kind not in ("int", "float", "bool", "timestamp"):
        return
    value = yaml.load(node.value, LOADER)
    if is_text and (str(value) != node.value or kind in ("bool", "timestamp")):
        yield node, f'YAML reads {node.value} as {value}, not as a name. Quote it: "{node.value}".'
    elif kind == "int" and OCTAL_OR_CLOCK.fullmatch(node.value) and abs(value) > 7:
        yield node, f"YAML reads {node.value} as {value}. Write the number in plain digits."
