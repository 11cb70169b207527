"""Three simulation studies of support. The designs are this project's own."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Bools, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.studies.social_quilts.networks import Networks
from mfdiffusion.studies.social_quilts.support import support_and_clustering

Generator = np.random.Generator
# A design's labels, then a base and its context.
Case = tuple[tuple[str, float], Bools, Bools]
FORMATION_SHARES = (0.0, 0.2, 0.4, 0.6, 0.8)
ERROR_SHARES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5)


def run_study(study: str, villages: Mapping[str, Networks], draws: int, seed: int) -> pd.DataFrame:
    """Each design's mean support and clustering, with their standard deviations across villages."""
    rows = []
    for name, networks in villages.items():
        rng = generator(seed, "quilts", study, name)
        for _draw in range(draws):
            for labels, base, context in STUDIES[study](networks, rng):
                rows.append((name, *labels, *support_and_clustering(base, context)))
    frame = pd.DataFrame(rows, columns=["village", "design", "share", "support", "clustering"])
    by_village = frame.groupby(["design", "share", "village"], sort=False, dropna=False).mean()
    designs = by_village.groupby(["design", "share"], sort=False, dropna=False)
    return designs.mean().join(designs.std().add_suffix("_sd")).reset_index()


def random_graphs(networks: Networks, rng: Generator) -> Iterator[Case]:
    """The village as observed, and with All's links placed anew. Each stays a favor link or not."""
    favors, context = networks["Fav"], networks["All"]
    size, links = len(context), _links(context)
    is_favor = favors[links[:, 0], links[:, 1]]
    pairs = np.column_stack(np.triu_indices(size, 1))
    yield ("observed", np.nan), favors, context
    for design, placed in (
        ("same number of links", pairs[rng.choice(len(pairs), len(links), replace=False)]),
        ("same degrees", rng.permutation(links.ravel()).reshape(-1, 2)),
    ):
        yield (design, np.nan), _matrix(size, placed[is_favor]), _matrix(size, placed)


def formation(networks: Networks, rng: Generator) -> Iterator[Case]:
    """The village as observed, and networks of its size grown by each design at each share."""
    context = networks["All"]
    links = np.count_nonzero(context) // 2
    yield ("observed", np.nan), context, context
    for design in ("friends of friends", "whole triangles"):
        for share in FORMATION_SHARES:
            grown = grow(len(context), int(links), design, share, rng)
            yield (design, share), grown, grown


def grow(size: int, links: int, design: str, share: float, rng: Generator) -> Bools:
    """Add links until there are enough.

    A `share` of the steps follow the design. The others join two people at random.
    """
    if share and design == "friends of friends":
        return _matrix(size, _friends_of_friends(size, links, share, rng))
    # No step depends on those before it, so the links are the first distinct proposals.
    proposed, firsts = np.empty((0, 2), np.int64), np.empty(0, np.int64)
    while len(firsts) < links:
        draws = rng.random((links, 4))
        # A step picks three people. It offers the first pair or, by the design, all three pairs.
        trios = (draws[:, 1:] * size).astype(np.int64)[:, [[0, 1], [0, 2], [1, 2]]]
        offered = trios[..., 0] != trios[..., 1]
        offered[:, 1:] &= draws[:, :1] < share
        proposed = np.concatenate([proposed, trios[offered]])
        i, j = proposed.T
        firsts = np.unique(np.minimum(i, j) * size + np.maximum(i, j), return_index=True)[1]
    return _matrix(size, proposed[np.sort(firsts)[:links]])


def _friends_of_friends(size: int, links: int, share: float, rng: Generator) -> Ints:
    """Links from a random person to a friend's friend in `share` of the steps, else to anyone."""
    friends: list[list[int]] = [[] for _ in range(size)]
    ends: list[int] = []
    missing = links
    while missing > 0:
        # Random numbers for many steps at once, as plain lists, which a loop reads fastest.
        draws = rng.random((links, 4)).T
        people = (draws[1:3] * size).astype(np.int64).tolist()
        steps = zip((draws[0] < share).tolist(), *people, *draws[2:].tolist(), strict=True)
        for follows_design, person, partner, first_pick, second_pick in steps:
            own = friends[person]
            if follows_design and own:
                friends_own = friends[own[int(first_pick * len(own))]]
                partner = friends_own[int(second_pick * len(friends_own))]
            if partner != person and partner not in own:
                own.append(partner)
                friends[partner].append(person)
                ends += person, partner
                missing -= 1
                if missing == 0:
                    break
    return np.array(ends, np.int64).reshape(-1, 2)


def measurement_error(networks: Networks, rng: Generator) -> Iterator[Case]:
    """The village with each share of its people dropped, and then of its links."""
    favors, context = networks["Fav"], networks["All"]
    links = _links(context)
    for share in ERROR_SHARES:
        kept = rng.random(len(context)) >= share
        base, whole = (matrix[kept].compress(kept, axis=1) for matrix in (favors, context))
        yield ("dropped people", share), base, whole
    for share in ERROR_SHARES:
        seen = _matrix(len(context), links[rng.random(len(links)) >= share])
        yield ("dropped links", share), favors & seen, seen


def _links(network: Bools) -> Ints:
    """A row of two ends for each link."""
    ends = np.column_stack(np.divmod(np.flatnonzero(network), len(network)))
    return ends[ends[:, 0] < ends[:, 1]]


def _matrix(size: int, links: Ints) -> Bools:
    """The network that has these links. Self-links and repeats fall away."""
    matrix = np.zeros((size, size), bool)
    matrix[links[:, 0], links[:, 1]] = matrix[links[:, 1], links[:, 0]] = True
    np.fill_diagonal(matrix, False)
    return matrix


STUDIES = {
    "random_graphs": random_graphs,
    "formation": formation,
    "measurement_error": measurement_error,
}
