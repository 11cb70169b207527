"""One simulated run on a small network, to show how the model works."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Ints
from mfdiffusion.model.history import simulate_tellings
from mfdiffusion.model.prepared import prepare_giant
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import build_village

POSITIONS = np.array([
    (2.0, 2.0), (6.0, 2.0), (0.8, 3.0), (2.3, 3.5), (3.4, 2.4), (2.9, 0.8), (1.0, 0.9), (4.7, 3.1),
    (6.3, 3.5), (7.3, 2.5), (6.9, 0.8), (4.8, 1.1), (0.0, 1.9), (3.6, 4.1), (4.0, 0.0), (8.1, 1.4),
])  # fmt: skip
LINKS = (
    (0, 2), (0, 3), (0, 4), (0, 5), (0, 6), (1, 7), (1, 8), (1, 9), (1, 10), (1, 11), (2, 3),
    (2, 12), (6, 12), (3, 13), (7, 13), (4, 7), (4, 11), (4, 5), (5, 14), (11, 14), (9, 15),
    (10, 15), (8, 9),
)  # fmt: skip
LEADERS, PERIODS, DRAWS = 2, 3, 500


@dataclass(frozen=True, eq=False)
class Run:
    """`told[period]` lists who told whom the news in that period."""

    edges: Ints
    leader: Bools
    informed_in: Array
    takes: Bools
    told: dict[int, Ints]


def illustrative_run(point: Mapping[str, float], seed: int) -> Run:
    """Of 500 runs at an even chance of take-up, the first that shows the most kinds of event."""
    households = np.arange(len(POSITIONS))
    leader, links = households < LEADERS, Links.among(np.array(LINKS))
    toy = build_village("figure", households, links, leader, {"adopted": leader}, periods=PERIODS)
    prepared = prepare_giant(toy, np.zeros(1), SimulationOptions(DRAWS), seed)
    (informed_in, takes), every_telling = simulate_tellings(prepared, point, DRAWS)
    events = [
        ((informed_in == period) & (takes == decision)).any(axis=1)
        for period in range(1, PERIODS + 1)
        for decision in (False, True)
    ]
    chosen = int(np.sum(events, axis=0).argmax())
    when, tellings = informed_in[chosen], every_telling[every_telling[:, 0] == chosen, 1:]
    told = {period: tellings[when[tellings[:, 1]] == period + 1] for period in range(1, PERIODS)}
    return Run(links.pairs, leader, when, takes[chosen], told)
