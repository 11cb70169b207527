"""The record of one village, and the one way to build it."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, cast

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.errors import InputError
from mfdiffusion.villages.coding import Source
from mfdiffusion.villages.links import Links, mean_weights

MAX_PERIODS = 240
# The outcome that holds the households' own answers to whether they had heard.
HEARD = "heard"
USE_LIKELIHOOD = (
    "The method likelihood can fit such data: `mfdiffusion estimate --method likelihood`."
)
USE_AS_NEW = "Villages without outcomes can only be advised on: `mfdiffusion seed FIT --villages`."


@dataclass(frozen=True, eq=False)
class Village:
    """Arrays have one entry a household. `build_village` makes one.

    `surveyed` marks the households that were asked about their links, if the user said which.
    `unknown` marks missing outcomes. `traits` are the user's columns before they were encoded as
    `covariates`. `why_incomplete` is the message for a method that needs leaders, links and every
    outcome. It names the file and the place, and is empty if the village has them all.
    """

    name: str
    households: Array
    links: Links
    leader: Bools
    covariates: dict[str, Floats] = field(default_factory=dict)
    outcomes: dict[str, Bools] = field(default_factory=dict)
    adoption_period: Ints | None = None
    months: int | None = None
    periods: int | None = None
    unknown: dict[str, Bools] = field(default_factory=dict)
    traits: dict[str, Array] = field(default_factory=dict)
    source: Source = field(default_factory=Source)
    why_incomplete: str = ""
    surveyed: Bools | None = None

    @property
    def size(self) -> int:
        return len(self.households)

    @property
    def degree(self) -> Ints:
        return np.bincount(self.links.pairs.ravel(), minlength=self.size)

    @property
    def asked(self) -> Bools:
        """Who was asked about their links: everyone, unless the user said otherwise."""
        return np.ones(self.size, bool) if self.surveyed is None else self.surveyed

    @property
    def has_unseen_links(self) -> bool:
        """Whether some households are known not to have been asked about their links."""
        return self.surveyed is not None and not self.surveyed.all()

    def outcome(self, name: str = "adopted") -> Bools:
        if name not in self.outcomes:
            raise InputError(f"village {self.name}: the data has no outcome {name!r}.")
        return self.outcomes[name]

    def known(self, outcome: str) -> Bools:
        return ~self.unknown.get(outcome, np.zeros(self.size, bool))

    def with_links_alike(self) -> "Village":
        """The village as if its links had no direction, weight or layer, and none were unseen."""
        return replace(self, links=Links(self.links.pairs), surveyed=None)

    def subset(self, keep: Bools | Ints) -> "Village":
        """The households that a mask marks, or those of a list in its order."""
        new_row = np.full(self.size, -1)
        new_row[keep] = np.arange(len(new_row[keep]))
        return _with_rows(self, keep, self.links.renumbered(new_row))


def build_village(
    name: str,
    households: Array,
    links: Links,
    leader: Array | None,
    outcomes: Mapping[str, Array],
    **fields: Any,
) -> Village:
    """From columns as a reader finds them. `fields` are the other fields of `Village`.

    `leader` and the `outcomes` hold 0 and 1, and an outcome is NaN where it is missing.
    """
    unknown = {key: np.isnan(values) for key, values in outcomes.items()}
    if links.weights is not None and not links.mean_weights:
        links = replace(links, mean_weights=mean_weights([links]))
    return Village(
        name,
        households,
        links,
        np.zeros(len(households), bool) if leader is None else leader == 1,
        outcomes={key: values == 1 for key, values in outcomes.items()},
        unknown={key: missing for key, missing in unknown.items() if missing.any()},
        **fields,
    )


def split_into_villages(
    everyone: Village, village_of_row: Ints, names: Sequence[str]
) -> Iterator[Village]:
    """Split households that were read together. `village_of_row` counts into `names`.

    Households and links keep their order. No link may join two villages.
    """
    village_of_link = village_of_row[everyone.links.pairs[:, 0]]
    new_row = np.empty(everyone.size, np.int64)
    for name, rows, links in zip(
        names,
        groups(village_of_row, len(names)),
        groups(village_of_link, len(names)),
        strict=True,
    ):
        new_row[rows] = np.arange(len(rows))
        village = _with_rows(everyone, rows, everyone.links.select(links).renumbered(new_row))
        unknown = {key: missing for key, missing in village.unknown.items() if missing.any()}
        yield replace(village, name=name, unknown=unknown)


def in_common_units(villages: Sequence[Village], means: Sequence[float] = ()) -> list[Village]:
    """The villages with their weights measured against these means, or else against their own."""
    means = tuple(means) or mean_weights(village.links for village in villages)
    return [
        village
        if village.links.weights is None
        else replace(village, links=replace(village.links, mean_weights=means))
        for village in villages
    ]


def groups(numbers: Ints, count: int) -> list[Ints]:
    """For each number below `count`, the positions that hold it."""
    return np.split(
        numbers.argsort(kind="stable"), np.bincount(numbers, minlength=count).cumsum()[:-1]
    )


def _with_rows(village: Village, rows: Bools | Ints, links: Links) -> Village:
    by_name = {
        part: {name: values[rows] for name, values in getattr(village, part).items()}
        for part in ("covariates", "outcomes", "unknown", "traits")
    }
    dates = village.adoption_period
    return replace(
        village,
        households=village.households[rows],
        links=links,
        leader=village.leader[rows],
        adoption_period=None if dates is None else dates[rows],
        surveyed=None if village.surveyed is None else village.surveyed[rows],
        **cast(Any, by_name),
    )


def require_complete(villages: Iterable[Village]) -> None:
    """Refuse villages that lack something which every method but the likelihood needs."""
    incomplete = next((village for village in villages if village.why_incomplete), None)
    if incomplete:
        advice = USE_LIKELIHOOD if set(incomplete.outcomes) - {HEARD} else USE_AS_NEW
        raise InputError(f"{incomplete.why_incomplete} {advice}")


def fingerprint(village: Village) -> str:
    """A digest of the parsed content, blind to how the files were saved."""
    digest = hashlib.sha256()
    adopted = village.outcomes.get("adopted", np.zeros(0))
    for values in (village.links.pairs, village.leader, adopted, *village.covariates.values()):
        digest.update(np.round(np.asarray(values, dtype=float) * 1e4).astype("<i8").tobytes())
    return digest.hexdigest()[:12]
