"""Support, inverse support and clustering of a base network within a context."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.quilts.networks import HEADLINE, Networks

LEVELS = range(1, 6)
SUPPORTS = ["support", *(f"support_{level}" for level in LEVELS)]
INVERSES = [f"inverse_{name}" for name in SUPPORTS]


def common_neighbours(network: Bools) -> Array:
    """For each pair; 0 on the diagonal. Single precision is exact here, and fast."""
    numeric = network.astype(np.float32)
    counts = (numeric @ numeric).astype(np.int32)
    np.fill_diagonal(counts, 0)
    return counts


def measure(base: Bools, context: Bools) -> dict[str, float]:
    """Shares of nothing are missing."""
    common, upper = common_neighbours(context), ~np.tri(len(base), dtype=bool)
    measures: dict[str, float] = {"people": len(base)}
    groups = (("links", SUPPORTS, base & upper), ("unlinked_pairs", INVERSES, ~base & upper))
    for total, names, pairs in groups:
        at_level = np.bincount(common[pairs], minlength=LEVELS.stop)
        measures[total] = count = int(at_level.sum())
        shares = [_share(n, count) for n in (count - at_level[0], *at_level[1 : LEVELS.stop])]
        measures |= dict(zip(names, shares, strict=True))
    measures["neighbour_pairs"] = _neighbour_pairs(base)
    measures["clustering"] = support_and_clustering(base, context)[1]
    return measures


def support_and_clustering(base: Bools, context: Bools) -> tuple[float, float]:
    """The two headline measures alone, from the rows of the base's links."""
    first, second = np.divmod(np.flatnonzero(base), len(base))
    base_rows, context_rows = np.packbits(base, axis=1), np.packbits(context, axis=1)
    supported = (context_rows[first] & context_rows[second]).any(axis=1).sum()
    closed = np.bitwise_count(base_rows[first] & context_rows[second]).sum() // 2
    return _share(supported, len(first)), _share(closed, _neighbour_pairs(base))


def support_by_village(
    networks: Mapping[str, Networks], pairs: Iterable[tuple[str, str]]
) -> pd.DataFrame:
    """Villages that lack a network have no row for it."""
    rows = [
        {"village": int(village), "base": base, "context": context}
        | measure(layers[base], layers[context])
        for village, layers in networks.items()
        for base, context in pairs
        if base in layers and context in layers
    ]
    first = ["village", "base", "context", "support", "inverse_support", "clustering"]
    counts = ["people", "links", "unlinked_pairs", "neighbour_pairs"]
    return pd.DataFrame(rows, columns=[*first, *SUPPORTS[1:], *INVERSES[1:], *counts])


def pool(by_village: pd.DataFrame, by_people: bool = False) -> pd.DataFrame:
    """All villages as one network or, `by_people`, their mean weighted by surveyed people."""
    weights = dict.fromkeys(SUPPORTS, "links") | dict.fromkeys(INVERSES, "unlinked_pairs")
    weights["clustering"] = "neighbour_pairs"
    keys, pooled = [by_village["base"], by_village["context"]], {}
    for name, weight in weights.items():
        size = by_village["people" if by_people else weight] * by_village[name].notna()
        total = (by_village[name] * size).groupby(keys, sort=False).sum()
        pooled[name] = total / size.groupby(keys, sort=False).sum()
    return pd.DataFrame(pooled).reset_index()


def villages_above(by_village: pd.DataFrame, bases: Sequence[str] = HEADLINE) -> pd.DataFrame:
    """In how many villages the row's support is above the column's, in the context All."""
    support = by_village[by_village["context"] == "All"].pivot(
        index="village", columns="base", values="support"
    )
    counts = [[None if a == b else (support[a] > support[b]).sum() for b in bases] for a in bases]
    return pd.DataFrame(counts, bases, bases, dtype=object)


def _neighbour_pairs(network: Bools) -> int:
    degree = np.count_nonzero(network, axis=1)
    return int((degree * (degree - 1)).sum()) // 2


def _share(part: float, whole: float) -> float:
    return float(part / whole) if whole else np.nan
