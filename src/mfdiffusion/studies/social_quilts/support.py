"""Support, inverse support and clustering of a base network within a context."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Array, Bools
from mfdiffusion.studies.social_quilts.networks import Networks

LEVELS = range(1, 6)
SUPPORTS = ["support", *(f"support_{level}" for level in LEVELS)]
INVERSES = [f"inverse_{name}" for name in SUPPORTS]


def common_neighbours(network: Bools) -> Array:
    """Each pair's common neighbours, with 0 on the diagonal. Single precision is exact here."""
    numeric = network.astype(np.float32)
    counts = (numeric @ numeric).astype(np.int32)
    np.fill_diagonal(counts, 0)
    return counts


def measure(base: Bools, context: Bools, common: Array | None = None) -> dict[str, float]:
    """Every measure of the base within the context. A share of nothing is missing.

    A caller that has counted the context's common neighbours may pass them as `common`.
    """
    common = common_neighbours(context) if common is None else common
    measures: dict[str, float] = {"people": len(base)}
    # Ordered pairs of two different people, by their number of common neighbours.
    everyone = np.bincount(common.ravel(), minlength=LEVELS.stop)
    everyone[0] -= len(base)
    linked = np.bincount(common[base], minlength=len(everyone))
    groups = (("links", SUPPORTS, linked), ("unlinked_pairs", INVERSES, everyone - linked))
    for total, names, ordered_pairs in groups:
        at_level = ordered_pairs // 2
        measures[total] = count = int(at_level.sum())
        shares = [_share(n, count) for n in (count - at_level[0], *at_level[1 : LEVELS.stop])]
        measures |= dict(zip(names, shares, strict=True))
    measures["neighbour_pairs"] = _neighbour_pairs(np.count_nonzero(base, axis=1))
    measures["clustering"] = support_and_clustering(base, context)[1]
    return measures


def support_and_clustering(base: Bools, context: Bools) -> tuple[float, float]:
    """Support and clustering alone. Only the base's links are visited, so it is quicker."""
    first, second = np.divmod(np.flatnonzero(base), len(base))
    base_bits, context_bits = _words(base), _words(context)
    partners = context_bits.take(second, axis=1)
    supported = (context_bits.take(first, axis=1) & partners).any(axis=0).sum()
    closed = np.bitwise_count(base_bits.take(first, axis=1) & partners).sum() // 2
    return _share(supported, len(first)), _share(closed, _neighbour_pairs(np.bincount(first)))


def support_by_village(
    networks: Mapping[str, Networks], pairs: Sequence[tuple[str, str]]
) -> pd.DataFrame:
    """A row of measures for each village and each base and context that the village has."""
    rows = []
    for village, layers in networks.items():
        present = [pair for pair in pairs if set(pair) <= set(layers)]
        common = {name: common_neighbours(layers[name]) for name in {c for _, c in present}}
        rows += [
            {"village": int(village), "base": base, "context": context}
            | measure(layers[base], layers[context], common[context])
            for base, context in present
        ]
    first = ["village", "base", "context", "support", "inverse_support", "clustering"]
    counts = ["people", "links", "unlinked_pairs", "neighbour_pairs"]
    return pd.DataFrame(rows, columns=[*first, *SUPPORTS[1:], *INVERSES[1:], *counts])


def pool(by_village: pd.DataFrame, by_people: bool = False) -> pd.DataFrame:
    """The measures of all villages as one network or, `by_people`, weighted by surveyed people."""
    weights = dict.fromkeys(SUPPORTS, "links") | dict.fromkeys(INVERSES, "unlinked_pairs")
    weights["clustering"] = "neighbour_pairs"
    keys, pooled = [by_village["base"], by_village["context"]], {}
    for name, weight in weights.items():
        size = by_village["people" if by_people else weight] * by_village[name].notna()
        total = (by_village[name] * size).groupby(keys, sort=False).sum()
        pooled[name] = total / size.groupby(keys, sort=False).sum()
    return pd.DataFrame(pooled).reset_index()


def _words(network: Bools) -> Array:
    """`words[k, person]` holds 64 of the person's links as bits."""
    size = len(network)
    packed = np.zeros((size, 8 * math.ceil(size / 64)), np.uint8)
    packed[:, : math.ceil(size / 8)] = np.packbits(network, axis=1)
    return np.ascontiguousarray(packed.view(np.uint64).T)


def _neighbour_pairs(degree: Array) -> int:
    """The pairs of neighbours that people have, summed over the people."""
    return int((degree * (degree - 1)).sum()) // 2


def _share(part: float, whole: float) -> float:
    return float(part / whole) if whole else np.nan
