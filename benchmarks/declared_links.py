"""What direction, weights and completion cost a sweep, and how that grows with the data.

Usage: python benchmarks/declared_links.py

The sweep is `main`'s grid at 75 draws, with preparing the villages. Times are the least CPU time of
some repeats. Memory is the peak of what Python and numpy allocate.
"""

import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from common import print_header, print_row
from scaling import SIZES, dense_village
from sweep import sweep

from mfdiffusion.model.specification import Analysis
from mfdiffusion.pipeline.load import load_config
from mfdiffusion.studies.microfinance.synthetic.villages import COEFFICIENTS
from mfdiffusion.villages.completion import count_unseen
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village, in_common_units

REPEATS = 5
RNG = np.random.default_rng(0)


def weighted(village: Village) -> Village:
    weights = RNG.lognormal(size=(len(village.links), 1, 1)).repeat(2, axis=1)
    return replace(village, links=Links(village.links.pairs, weights, weighted=True))


def directed(village: Village) -> Village:
    """A third of the links go each one way, and a third both ways."""
    ways = np.array([[1.0, 0], [0, 1], [1, 1]])[RNG.integers(3, size=len(village.links))]
    return replace(village, links=Links(village.links.pairs, ways[:, :, None], directed=True))


def half_asked(village: Village) -> Village:
    asked, pairs = RNG.random(village.size) < 0.5, village.links.pairs
    names = pairs[np.arange(len(pairs)), RNG.integers(2, size=len(pairs))]
    return replace(village, links=village.links.select(asked[names]), surveyed=asked)


KINDS = {"plain": replace, "weighted": weighted, "directed": directed, "completed": half_asked}


def cpu_seconds(work: Callable[[], object]) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def peak_megabytes(work: Callable[[], object]) -> float:
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def print_size(label: str, villages: list[Village], analysis: Analysis, repeats: int) -> None:
    data = {kind: in_common_units(list(map(make, villages))) for kind, make in KINDS.items()}
    sweeps = {kind: partial(sweep, each, COEFFICIENTS, analysis) for kind, each in data.items()}
    # In turns, so that a busy moment of the machine falls on all alike.
    times = np.min([list(map(cpu_seconds, sweeps.values())) for _ in range(repeats)], axis=0)
    for (kind, each), taken in zip(data.items(), times, strict=True):
        unseen = count_unseen([village for village in each if village.has_unseen_links])
        links = sum(len(village.links) for village in each) + unseen
        costs = [taken / times[0], 1e6 * taken / links, 1e6 * peak_megabytes(sweeps[kind]) / links]
        print_row([label, kind, f"{links:,.0f}", f"{taken:.2f}", *(f"{x:.2f}" for x in costs)])


if __name__ == "__main__":
    main = load_config().main
    print_header("data", "links are", "links", "seconds", "to plain", "µs a link", "bytes a link")
    for label, (count, size) in list(SIZES.items())[1:]:
        made = [dense_village(number, size) for number in range(count)]
        print_size(label, made, main, REPEATS if count * size < 10_000 else 1)
