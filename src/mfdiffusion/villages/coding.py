"""How a user's columns become the numbers of the logit, so that new villages can get the same."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from mfdiffusion.core.arrays import Array, Floats

# Columns' own names have no spaces, so these cannot collide with them.
LEVEL, IS_MISSING = "{} = {}", "{} is missing"


@dataclass(frozen=True)
class Covariate:
    """A number, whose missing values get `fill`; or a category, whose first level is the base."""

    name: str
    fill: float = 0.0
    levels: tuple[str, ...] = ()
    has_missing: bool = False

    def encode(self, values: Array) -> dict[str, Floats]:
        """`values` are numbers with NaN for missing, or a category's text with ''."""
        if self.levels:
            absent = values == ""
            terms = {LEVEL.format(self.name, level): values == level for level in self.levels[1:]}
        else:
            absent = np.isnan(values)
            name = "intercept (column)" if self.name == "intercept" else self.name
            terms = {name: np.where(absent, self.fill, values)}
        terms |= {IS_MISSING.format(self.name): absent} if self.has_missing else {}
        return {name: column.astype(float) for name, column in terms.items()}


@dataclass(frozen=True, eq=False)
class Source:
    """What the villages of one reading share: its coding, its notes, and its files' checksums.

    `coding_notes` are those of the notes that describe `coding`, so are untrue under another fit's.
    `codes` has, for each category of two value labels, the number that each label stood for.
    """

    coding: tuple[Covariate, ...] = ()
    notes: tuple[str, ...] = ()
    files: dict[str, str] = field(default_factory=dict)
    coding_notes: tuple[str, ...] = ()
    codes: dict[str, dict[str, float]] = field(default_factory=dict)
    # The working folder at the time of reading, from which `files` are named.
    read_in: str = field(default_factory=os.getcwd)

    @property
    def reading_notes(self) -> tuple[str, ...]:
        """The notes that hold whichever coding is used."""
        return tuple(note for note in self.notes if note not in self.coding_notes)


def encode(coding: tuple[Covariate, ...], traits: Mapping[str, Array]) -> dict[str, Floats]:
    return {k: v for each in coding for k, v in each.encode(traits[each.name]).items()}


def is_indicator(term: str) -> bool:
    """Of a level or of a missing value: a column that we made, and the user did not."""
    return " = " in term or term.endswith(IS_MISSING.format(""))
