"""Three simulation studies of support. The designs are this project's own."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Bools, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.quilts.networks import Networks
from mfdiffusion.quilts.support import support_and_clustering

Generator = np.random.Generator
# A design's labels, then a base and its context.
Case = tuple[tuple[str, float], Bools, Bools]
FORMATION_SHARES = (0.0, 0.2, 0.4, 0.6, 0.8)
ERROR_SHARES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5)


def run_study(study: str, villages: Mapping[str, Networks], draws: int, seed: int) -> pd.DataFrame:
    """Means across villages and draws, with the standard deviation across villages."""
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
    """All's links are placed anew, and each stays a favor link or not."""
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
    context = networks["All"]
    yield ("observed", np.nan), context, context
    for design in ("friends of friends", "whole triangles"):
        for share in FORMATION_SHARES:
            grown = grow(len(context), int(context.sum()) // 2, design, share, rng)
            yield (design, share), grown, grown


def grow(size: int, links: int, design: str, share: float, rng: Generator) -> Bools:
    """Add links until there are enough. A `share` of the steps follow the design; the others
    join two people at random."""
    friends: list[list[int]] = [[] for _ in range(size)]
    made: list[tuple[int, int]] = []
    while len(made) < links:
        for chance, *picks in rng.random((links, 4)).tolist():
            a, b, c = (int(pick * size) for pick in picks)
            proposed = [(a, b)]
            if chance < share and design == "whole triangles":
                proposed += [(a, c), (b, c)]
            elif chance < share and friends[a]:
                further = friends[friends[a][int(picks[1] * len(friends[a]))]]
                proposed = [(a, further[int(picks[2] * len(further))])]
            for i, j in proposed:
                if i != j and j not in friends[i] and len(made) < links:
                    friends[i].append(j)
                    friends[j].append(i)
                    made.append((i, j))
            if len(made) == links:
                break
    return _matrix(size, np.array(made, np.int64).reshape(-1, 2))


def measurement_error(networks: Networks, rng: Generator) -> Iterator[Case]:
    favors, context = networks["Fav"], networks["All"]
    links = _links(context)
    for share in ERROR_SHARES:
        people = np.ix_(*[rng.random(len(context)) >= share] * 2)
        yield ("dropped people", share), favors[people], context[people]
    for share in ERROR_SHARES:
        seen = _matrix(len(context), links[rng.random(len(links)) >= share])
        yield ("dropped links", share), favors & seen, seen


def _links(network: Bools) -> Ints:
    return np.argwhere(np.triu(network))


def _matrix(size: int, links: Ints) -> Bools:
    """Self-links and repeats fall away."""
    matrix = np.zeros((size, size), bool)
    matrix[links[:, 0], links[:, 1]] = matrix[links[:, 1], links[:, 0]] = True
    np.fill_diagonal(matrix, False)
    return matrix


STUDIES = {
    "random_graphs": random_graphs,
    "formation": formation,
    "measurement_error": measurement_error,
}
