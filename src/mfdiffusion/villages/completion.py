"""Guessing the links that a survey missed because it did not ask every household.

Among the households that were asked, every link is seen. Pairs with a household that was not
asked are taken to be linked as often, and links are added to make up their shortfall. Most new
links join a household to a neighbour's neighbour, as most real ones do.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Bools, Ints
from mfdiffusion.core.errors import ConfigError, InputError
from mfdiffusion.core.words import counted
from mfdiffusion.villages.graph import Graph, build_graph, edge_weights, village_graph
from mfdiffusion.villages.village import Village

# Links are added in so many rounds, and the walks of each round use those of the earlier ones.
ROUNDS = 4
# The share of walks that jump to any household, in place of taking two steps.
JUMPS = 0.03
# A round tries so many times to fill its quota. In its last tries, every walk jumps.
TRIES, JUMPING_TRIES = 8, 4
WALKS_A_LINK = 6
# Of the links added to one village, and of all villages' completed links times the completions.
MAX_ADDED, MAX_COMPLETED_LINKS = 1_000_000, 50_000_000
# With fewer households asked, a village's density of links is a rough guess.
FEW_ASKED = 10


class Shortfall(NamedTuple):
    """So many links are `missing` from the `tellers` to the `hearers`, which are two masks."""

    tellers: Bools
    hearers: Bools
    missing: float


def shortfalls(village: Village) -> list[Shortfall]:
    """How many links each kind of pair lacks, if those not asked are as sociable as the rest."""
    asked, others = village.asked, ~village.asked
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


def count_unseen(villages: Sequence[Village]) -> float:
    """All the shortfalls of these villages together."""
    return sum(each.missing for village in villages for each in shortfalls(village))


def unseen_links(village: Village, sociability: float, rng: "np.random.Generator") -> Ints:
    """One guess: `[link, 2]`, a teller and a hearer. Without direction, both tell each other.

    `sociability` multiplies the number of links that are added.
    """
    lacking = shortfalls(village)
    quotas = [int(sociability * each.missing + rng.random()) for each in lacking]
    added = np.zeros((0, 2), np.int64)
    if not any(quotas):
        return added
    if sum(quotas) > MAX_ADDED:
        raise InputError(
            f"village {village.name}: to be as dense as among those asked, it would need "
            f"{sum(quotas):,} more links, past the limit of {MAX_ADDED:,}."
        )
    size, directed = village.size, village.links.directed
    taken = np.sort(_keys(_carrying(village), size, directed))
    for number in range(ROUNDS):
        graph = build_graph(size, np.concatenate([village.links.pairs, added]))
        for kind, quota in zip(lacking, quotas, strict=True):
            wanted = (quota + number) // ROUNDS
            new = _draw_links(graph, kind, wanted, taken, directed, rng)
            added = np.concatenate([added, new])
            taken = np.sort(np.concatenate([taken, _keys(new, size, directed)]), kind="stable")
    return added


def review_completion(
    villages: Sequence[Village], sociability: float, completions: int
) -> list[str]:
    """Refuse completions that would not fit in memory. Return lines on what will be added."""
    incomplete = [village for village in villages if village.has_unseen_links]
    if not incomplete:
        return []
    seen = sum(len(village.links) for village in incomplete)
    added = round(sociability * count_unseen(incomplete))
    if added and (seen + added) * completions > MAX_COMPLETED_LINKS:
        raise ConfigError(
            f"{seen + added:,} completed links times {completions} completions is past the limit "
            f"of {MAX_COMPLETED_LINKS:,}. Use fewer --completions."
        )
    lines = [
        f"About {added:,} unseen links are added to the {seen:,} seen, in each of "
        f"{counted(completions, 'completion')}. That is a guess, with the sociability of those not "
        f"asked at {sociability:g} (1 is as the rest)."
    ]
    if rough := [v.name for v in incomplete if v.asked.sum() < FEW_ASKED]:
        lines.append(
            f"In {counted(len(rough), 'village')}, such as {rough[0]}, fewer than {FEW_ASKED} "
            "households were asked. That shows little of how many links are unseen."
        )
    return lines


def _carrying(village: Village) -> Ints:
    """Each teller and hearer between whom news can pass, as surveyed."""
    graph = village_graph(village)
    ways = np.column_stack([graph.source, graph.target])
    return ways if village.links.weights is None else ways[edge_weights(village.links).any(axis=1)]


def _keys(ways: Ints, size: int, directed: bool) -> Ints:
    one, other = ways.T
    if not directed:
        one, other = np.minimum(one, other), np.maximum(one, other)
    return np.asarray(one * size + other)


def _draw_links(
    graph: Graph,
    kind: Shortfall,
    wanted: int,
    taken: Ints,
    directed: bool,
    rng: "np.random.Generator",
) -> Ints:
    """So many new links of this kind, or fewer if nearly all its pairs are `taken` (sorted)."""
    tellers, found = np.flatnonzero(kind.tellers), np.zeros((0, 2), np.int64)
    for attempt in range(TRIES):
        if len(found) >= wanted:
            break
        starts = rng.choice(tellers, WALKS_A_LINK * wanted + 16)
        ends = _walk(graph, starts, JUMPS if attempt < TRIES - JUMPING_TRIES else 1.0, rng)
        tried = np.column_stack([starts, ends])[kind.hearers[ends] & (starts != ends)]
        found = np.concatenate([found, tried])
        keys, first = np.unique(_keys(found, graph.size, directed), return_index=True)
        is_new = taken.take(taken.searchsorted(keys), mode="clip") != keys
        found = found[np.sort(first[is_new])]
    return found[:wanted]


def _walk(graph: Graph, starts: Ints, jumps: float, rng: "np.random.Generator") -> Ints:
    """Where a random walk of two steps from each start ends. One with nowhere to go jumps."""
    degree, ends = graph.degree, rng.integers(graph.size, size=len(starts))
    walks = np.flatnonzero((rng.random(len(starts)) >= jumps) & (degree[starts] > 0))
    at = starts[walks]
    for _step in range(2):
        at = graph.target[graph.start[at] + (rng.random(len(at)) * degree[at]).astype(np.int64)]
    ends[walks] = at
    return ends
