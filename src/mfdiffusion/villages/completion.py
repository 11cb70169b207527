"""Guessing the links that a survey missed because it did not ask every household.

Among the households that were asked, every link is seen. Pairs with a household that was not
asked are taken to be linked as often, and links are added to make up their shortfall. Each new
link joins a household to one a few steps away in the network, so that the completed network is
about as clustered as the part that is fully seen.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Bools, Ints
from mfdiffusion.villages.graph import Graph, build_graph, edge_weights, village_graph
from mfdiffusion.villages.village import Village

# Links are added in so many rounds, and the walks of each round use those of the earlier ones.
ROUNDS = 4
# The chances that a walk to a new neighbour has 2, 3, ... steps. Otherwise it jumps anywhere.
STEPS = (0.55, 0.3, 0.1)
# A round tries so many times to fill its quota, and its last tries jump anywhere.
TRIES, JUMPING_TRIES = 12, 4


class Shortfall(NamedTuple):
    """So many links are `missing` from the `tellers` to the `hearers`, which are two masks."""

    tellers: Bools
    hearers: Bools
    missing: float


def shortfalls(village: Village) -> list[Shortfall]:
    """How many links each kind of pair lacks, if those not asked are as sociable as the rest."""
    if village.surveyed is None:
        return []
    asked, others = village.surveyed, ~village.surveyed
    source, target = _carrying(village).T

    def links_and_pairs(tellers: Bools, hearers: Bools) -> tuple[int, int]:
        pairs = tellers.sum() * hearers.sum() - (tellers & hearers).sum()
        return int((tellers[source] & hearers[target]).sum()), int(pairs)

    seen, pairs = links_and_pairs(asked, asked)
    density = seen / max(pairs, 1)
    # Without direction, a link is two ways, and counts once.
    kinds = [(others, asked, 1.0), (others, others, 0.5)]
    if village.links.directed:
        kinds = [(others, asked, 1.0), (asked, others, 1.0), (others, others, 1.0)]
    found = []
    for tellers, hearers, share in kinds:
        seen, pairs = links_and_pairs(tellers, hearers)
        found.append(Shortfall(tellers, hearers, share * max(density * pairs - seen, 0.0)))
    return found


def unseen_links(village: Village, sociability: float, rng: "np.random.Generator") -> Ints:
    """One guess: `[link, 2]`, a teller and a hearer. Without direction, both tell each other.

    `sociability` multiplies the number of links that are added.
    """
    lacking = shortfalls(village)
    quotas = [int(sociability * each.missing + rng.random()) for each in lacking]
    added = np.zeros((0, 2), np.int64)
    if not any(quotas):
        return added
    size, directed = village.size, village.links.directed
    taken = _keys(_carrying(village), size, directed)
    for number in range(ROUNDS):
        graph = build_graph(size, np.concatenate([village.links.pairs, added]))
        for kind, quota in zip(lacking, quotas, strict=True):
            wanted = (quota + number) // ROUNDS
            new = _draw_links(graph, kind, wanted, taken, directed, rng)
            added = np.concatenate([added, new])
            taken = np.concatenate([taken, _keys(new, size, directed)])
    return added


def _carrying(village: Village) -> Ints:
    """Each teller and hearer between whom news can pass, as surveyed."""
    graph = village_graph(village)
    ways = np.column_stack([graph.source, graph.target])
    return ways if village.links.weights is None else ways[edge_weights(village.links).any(axis=1)]


def _keys(ways: Ints, size: int, directed: bool) -> Ints:
    ways = ways if directed else np.sort(ways, axis=1)
    return np.asarray(ways[:, 0] * size + ways[:, 1])


def _draw_links(
    graph: Graph,
    kind: Shortfall,
    wanted: int,
    taken: Ints,
    directed: bool,
    rng: "np.random.Generator",
) -> Ints:
    """So many new links of this kind, or fewer if nearly all its pairs are `taken`."""
    tellers, found = np.flatnonzero(kind.tellers), np.zeros((0, 2), np.int64)
    for attempt in range(TRIES):
        if len(found) >= wanted:
            break
        starts = rng.choice(tellers, 4 * wanted + 16)
        ends = _walk(graph, starts, STEPS if attempt < TRIES - JUMPING_TRIES else (), rng)
        tried = np.column_stack([starts, ends])[kind.hearers[ends] & (starts != ends)]
        found = np.concatenate([found, tried])
        keys = _keys(found, graph.size, directed)
        first = np.sort(np.unique(keys, return_index=True)[1])
        found = found[first[~np.isin(keys[first], taken)]]
    return found[:wanted]


def _walk(
    graph: Graph, starts: Ints, chances: tuple[float, ...], rng: "np.random.Generator"
) -> Ints:
    """Where a random walk from each start ends. One that has nowhere to walk jumps."""
    length = 2 + np.searchsorted(np.cumsum(chances), rng.random(len(starts)))
    walks = (length < 2 + len(chances)) & (graph.degree[starts] > 0)
    at = np.where(walks, starts, rng.integers(graph.size, size=len(starts)))
    for step in range(1 + len(chances)):
        moving = np.flatnonzero(walks & (length > step))
        here = at[moving]
        at[moving] = graph.target[graph.start[here] + rng.integers(graph.degree[here])]
    return at
