"""Small lotteries for tests, and plain versions of their definitions."""

from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np
from support.villages import from_graph, with_declared

from mfdiffusion.inference.lottery.design import Lottery


def random_lottery(seed, size=14, blocks=2, **declared):
    """A lottery that has been run, in which some are not eligible and some not studied."""
    rng = np.random.default_rng(seed)
    graph = nx.gnm_random_graph(size, 2 * size, seed=seed)
    village = from_graph(graph, [], np.flatnonzero(rng.random(size) < 0.5), name=f"v{seed}")
    block, eligible = rng.permutation(size) % blocks, rng.permutation(size) >= size // 6
    told = np.zeros(size, bool)
    for number in range(blocks):
        entrants = np.flatnonzero(eligible & (block == number))
        told[rng.choice(entrants, rng.integers(2, len(entrants) - 1), replace=False)] = True
    village = with_declared(replace(village, leader=told), rng, **declared)
    return Lottery(village, block, tuple("abcdef"[:blocks]), eligible, rng.random(size) < 0.9)


def hears_from(village, layer=None):
    """`[hearer, teller]`, link by link."""
    matrix, weights = np.zeros((village.size, village.size)), village.links.weights
    for link, pair in enumerate(village.links.pairs):
        for way, (teller, hearer) in enumerate([pair, pair[::-1]]):
            matrix[hearer, teller] = weights is None or np.any(weights[link, way, layer])
    return matrix


def all_lots(lottery, free):
    """Every way in which the lots of the `free` households could have fallen."""
    told, ways = lottery.village.leader, []
    for number in range(len(lottery.block_names)):
        urn = np.flatnonzero(free & lottery.eligible & (lottery.block == number))
        ways.append(combinations(urn, told[urn].sum()))
    rows = np.arange(len(told))
    return np.array([(told & ~free) | np.isin(rows, sum(way, ())) for way in product(*ways)])
