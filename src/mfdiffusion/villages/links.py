"""The links of a village."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints

# The two ways along a link: from the first household of its pair to the second, and back.
FORTH, BACK = 0, 1


@dataclass(frozen=True, eq=False)
class Links:
    """`pairs` holds each linked pair of households once, as their two row numbers.

    `weights[link, way, layer]` is how well the link carries news that way in that layer, and 0
    where it carries none. It is None if all links are alike. The other fields say what the user
    declared. Without named `layers`, the weights have a single one.
    """

    pairs: Ints
    weights: Floats | None = None
    directed: bool = False
    weighted: bool = False
    layers: tuple[str, ...] = ()

    def __len__(self) -> int:
        return len(self.pairs)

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

    def renumbered(self, new_row: Ints) -> Self:
        """The links once each household has moved to its new row. Those of row -1 are dropped."""
        moved = replace(self, pairs=new_row[self.pairs])
        kept = (moved.pairs[:, 0] >= 0) & (moved.pairs[:, 1] >= 0)
        return moved if kept.all() else moved.select(np.flatnonzero(kept))
