"""What the user declares: the direction, weights and layers of links, who was asked, who heard."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Self

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.words import either
from mfdiffusion.importing.formats.column import column_key

FROM_NAMED, TO_NAMED = "from-named", "to-named"
DIRECTIONS = (FROM_NAMED, TO_NAMED)
# The columns of the three tables, as `import` names them.
WEIGHT, LAYER, SURVEYED = "weight", "layer", "surveyed"


@dataclass(frozen=True)
class Declared:
    """One of the DIRECTIONS, two columns of `edges` and two of `households`. Each may be None.

    Whatever the direction, a link's source is the one who names, and its target the one named.
    """

    direction: str | None = None
    weight: str | None = None
    layer: str | None = None
    surveyed: str | None = None
    heard: str | None = None

    def __post_init__(self) -> None:
        if self.direction not in (None, *DIRECTIONS):
            raise ConfigError(f"direction is {either(DIRECTIONS)}; not {self.direction!r}.")

    @property
    def has_plain_links(self) -> bool:
        return not (self.direction or self.weight or self.layer)

    @property
    def link_columns(self) -> list[str]:
        return [name for name in (self.weight, self.layer) if name]

    @property
    def household_columns(self) -> list[str]:
        return [name for name in (self.surveyed, self.heard) if name]

    def as_data(self) -> dict[str, str]:
        return {name: value for name, value in asdict(self).items() if value}

    def overridden(self, given: Mapping[str, str | None]) -> Self:
        """With the keywords that a caller gave. None changes nothing, and "" withdraws."""
        changes: dict[str, str | None] = {}
        for name, value in given.items():
            if value is None:
                continue
            if not isinstance(value, str):
                raise ConfigError(f"{name} must be text, not {value!r}.")
            changes[name] = (value if name == "direction" else column_key(value)) or None
        return replace(self, **changes)


NOTHING_DECLARED = Declared()


def how_to_declare(role: str, column: str) -> str:
    """For a note on a column whose name suggests a role that it was not given."""
    return f"import with --{role} {column} (in Python, {role}={column!r})"
