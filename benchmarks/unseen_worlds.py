"""Planted data sets in which only some households were asked about their links.

The networks come from a process that the completion knows nothing of. Households have a home, a
caste and a sociability, and name others who are near, of their caste, and sociable. The survey sees
only the nominations of those whom it asked. The constants give about Karnataka's sizes, density
and clustering, and were fixed before any estimate was made.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.seeds import generator
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village, build_village

TRUTH = {"q_n": 0.05, "q_p": 0.3}
VILLAGES, SIZES, PERIODS = 43, (120, 300), (3, 9)
LEADER_SHARE, COEFFICIENTS = 0.12, np.array([-1.2, 0.5])
CASTES, OWN_CASTE, REACH, NAMES = 5, 6.0, 0.105, 16.0


class World(NamedTuple):
    """Those not asked name `sociability` times as many households as the others do."""

    asked: float
    sociability: float = 1.0


WORLDS = {
    "46% asked": World(0.46),
    "25% asked": World(0.25),
    "75% asked": World(0.75),
    "46% asked, the rest half as sociable": World(0.46, 0.5),
}


class DataSet(NamedTuple):
    """The same outcomes on the true links, and on the surveyed ones with `surveyed` declared."""

    true: list[Village]
    surveyed: list[Village]

    @property
    def undeclared(self) -> list[Village]:
        return [replace(village, surveyed=None) for village in self.surveyed]


def make_data(world: World, number: int, villages: int = VILLAGES, dated: bool = False) -> DataSet:
    pairs = [make_village(world, number, str(name), dated) for name in range(villages)]
    return DataSet(*map(list, zip(*pairs, strict=True)))


def make_village(world: World, number: int, name: str, dated: bool) -> tuple[Village, Village]:
    rng = generator(number, "unseen world", name)
    size = int(rng.integers(*SIZES))
    asked = rng.random(size) < world.asked
    named = nominations(rng, np.where(asked, 1.0, world.sociability))
    blank = build_village(
        name,
        np.arange(size),
        Links.among(named),
        rng.permutation(size) < LEADER_SHARE * size,
        {},
        covariates={"x": rng.normal(size=size)},
        periods=int(rng.integers(*PERIODS)),
    )
    # The estimators' own draws follow from another seed.
    prepared = prepare_whole(blank, COEFFICIENTS, SimulationOptions(1), 10**6 + number)
    history = simulate_histories(prepared, TRUTH, 1)
    dates = (history.informed_in[0] * history.takes[0]).astype(np.int64)
    true = replace(blank, outcomes={"adopted": dates > 0}, adoption_period=dates if dated else None)
    return true, replace(true, links=Links.among(named[asked[named[:, 0]]]), surveyed=asked)


def nominations(rng: np.random.Generator, naming: np.ndarray) -> np.ndarray:
    """A row for each household that names, and the one that it names."""
    size = len(naming)
    homes, caste = rng.random((size, 2)), rng.integers(CASTES, size=size)
    sociable = rng.gamma(5, 1 / 5, size)
    distance = np.linalg.norm(homes[:, None] - homes, axis=2)
    appeal = sociable * np.exp(-distance / REACH) * np.where(caste[:, None] == caste, OWN_CASTE, 1)
    np.fill_diagonal(appeal, 0)
    expected = (NAMES * naming * sociable / appeal.sum(axis=1))[:, None] * appeal
    return np.argwhere(rng.random((size, size)) < -np.expm1(-expected))
