"""The links of a village."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints

# The two ways along a link: from the first household of its pair to the second, and back.
FORTH, BACK = 0, 1
MAX_LAYERS = 16


@dataclass(frozen=True, eq=False)
class Links:
    """`pairs` holds each linked pair of households once, as their two row numbers.

    `weights[link, way, layer]` is how well the link carries news that way in that layer, and 0
    where it carries none. It is None if all links are alike. The other fields say what the user
    declared. Without named `layers`, the weights have a single one.

    `mean_weights` has each layer's mean weight on the ways that carry news, in all the villages
    that were read or fitted together. It is the unit of the weights, so that a rate of talk is
    that on an average link. `in_common_units` sets it.
    """

    pairs: Ints
    weights: Floats | None = None
    directed: bool = False
    weighted: bool = False
    layers: tuple[str, ...] = ()
    mean_weights: tuple[float, ...] = ()

    def __len__(self) -> int:
        return len(self.pairs)

    @property
    def declared(self) -> tuple[bool, bool, tuple[str, ...]]:
        return self.directed, self.weighted, self.layers

    @classmethod
    def among(cls, pairs: Array) -> Self:
        """Links that are all alike, from pairs in any order. Repeats and self-links are dropped."""
        ordered = np.sort(np.asarray(pairs, dtype=np.int64).reshape(-1, 2), axis=1)
        ordered = ordered[ordered[:, 0] != ordered[:, 1]]
        keys = np.unique(ordered[:, 0] << 32 | ordered[:, 1])
        return cls(np.column_stack([keys >> 32, keys & 0xFFFFFFFF]))

    def select(self, chosen: Bools | Ints) -> Self:
        """The links that a mask marks, or those of a list in its order."""
        weights = None if self.weights is None else self.weights[chosen]
        return replace(self, pairs=self.pairs[chosen], weights=weights)

    def with_layers(self, layers: tuple[str, ...]) -> Self:
        """The same links with these layers, which must include all their own."""
        assert self.weights is not None
        weights = np.zeros((len(self), 2, len(layers)))
        weights[:, :, [layers.index(name) for name in self.layers]] = self.weights
        return replace(self, weights=weights, layers=layers)

    def renumbered(self, new_row: Ints) -> Self:
        """The links once each household has moved to its new row. Those of row -1 are dropped."""
        moved = replace(self, pairs=new_row[self.pairs])
        kept = (moved.pairs[:, 0] >= 0) & (moved.pairs[:, 1] >= 0)
        return moved if kept.all() else moved.select(np.flatnonzero(kept))


def mean_weights(all_links: Iterable[Links]) -> tuple[float, ...]:
    """Each layer's mean weight, over the ways of these links that carry news in any layer."""
    weights = [links.weights for links in all_links if links.weights is not None]
    if not weights:
        return ()
    carrying = sum(int(each.any(axis=2).sum()) for each in weights)
    totals = np.sum([each.sum(axis=(0, 1)) for each in weights], axis=0)
    return tuple((totals / carrying).tolist()) if carrying else (1.0,) * len(totals)
