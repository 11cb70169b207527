"""What a claim is, and what we find about it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Self

from mfdiffusion.reporting.claims.rules import across_readings
from mfdiffusion.reporting.results import Results


@dataclass(frozen=True)
class Source:
    """`unseen` says what we have not seen of it, if anything. Each of its claims repeats that."""

    name: str
    unseen: str = ""


@dataclass(frozen=True)
class Finding:
    """The published result and ours, in words, and the verdict.

    Where a source has several readings, `ours` and `headline` are of the headline reading, and
    `readings` has the verdict under each, by its label.
    """

    published: str
    ours: str
    verdict: str
    headline: str = ""
    readings: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def across(cls, published: str, ours: str, readings: Mapping[str, str], headline: str) -> Self:
        """From the verdict under each reading. `headline` is the label of the headline one."""
        verdict = across_readings(readings.values())
        return cls(published, ours, verdict, readings[headline], readings)


@dataclass(frozen=True)
class Claim:
    """A statement of a source, no stronger than at its `place`: a page, a table or a section.

    `find` looks up our tables, and applies the rule that `rule` puts in words. `exhibit` is the
    table or figure to which the article links.
    """

    statement: str
    source: Source
    place: str
    rule: str
    exhibit: str
    find: Callable[[Results], Finding]
