"""Records as lists and dictionaries, which Snakemake can compare and show, and back."""

import dataclasses
import json
import types
import typing
from pathlib import Path
from typing import Any


def to_json_data(value: Any, paths: bool = True) -> Any:
    """Without `paths`, the result says what a job does and not where, so it survives a move."""

    def convert(part: Any) -> Any:
        if isinstance(part, Path):
            return str(part) if paths else None
        if hasattr(part, "as_json_data"):
            return part.as_json_data()
        if hasattr(part, "model_dump"):
            return part.model_dump(mode="json", by_alias=True)
        return vars(part) if dataclasses.is_dataclass(part) else repr(part)

    return json.loads(json.dumps(value, default=convert))


def from_json_data(kind: Any, value: Any) -> Any:
    """Rebuild a value of the annotated type. A record that is whole already stays as it is."""
    origin, parts = typing.get_origin(kind), typing.get_args(kind)
    if value is None or dataclasses.is_dataclass(value):
        return value
    if origin in (types.UnionType, typing.Union):
        return from_json_data(parts[0], value)
    if origin in (tuple, list):
        return origin(from_json_data(parts[0], item) for item in value)
    if origin is dict:
        return {
            from_json_data(parts[0], key): from_json_data(parts[1], item)
            for key, item in value.items()
        }
    if hasattr(kind, "from_json_data"):
        return kind.from_json_data(value)
    if isinstance(kind, type) and dataclasses.is_dataclass(kind):
        hints = typing.get_type_hints(kind)
        return kind(**{name: from_json_data(hints[name], item) for name, item in value.items()})
    return kind(value) if kind in (Path, int) else value
