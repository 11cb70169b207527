"""A village's lottery: who could be drawn, in which blocks, and who can hear from whom.

Arrays of lots and outcomes are `[draw, household]`, so that many data sets are handled at once.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.core.seeds import generator
from mfdiffusion.villages.graph import edge_weights, village_graph
from mfdiffusion.villages.village import Village

# Draws times households that are handled at once.
CELLS_IN_MEMORY = 500_000
# A draw needs other memory too, so the smallest village has a limit as well.
DRAWS_IN_MEMORY = 2_500


@dataclass(frozen=True, eq=False)
class Lottery:
    """In each block, a fixed number of the `eligible` households is drawn.

    `block` counts into `block_names`. Only the outcomes of the `studied` households are used.
    """

    village: Village
    block: Ints
    block_names: tuple[str, ...]
    eligible: Bools
    studied: Bools

    @classmethod
    def of_whole(cls, village: Village) -> "Lottery":
        """One block, in which everyone is eligible and is studied."""
        everyone = np.ones(village.size, bool)
        return cls(village, np.zeros(village.size, np.int64), ("",), everyone, everyone)

    @cached_property
    def entrants(self) -> Ints:
        """The eligible households, block by block."""
        rows = np.flatnonzero(self.eligible)
        return rows[self.block[rows].argsort(kind="stable")]

    @cached_property
    def block_sizes(self) -> Ints:
        """The number of eligible households in each block."""
        return self.count(self.eligible)

    @cached_property
    def tells(self) -> csr_array:
        """`[teller, hearer]`: 1 where a surveyed link carries news that way, in any layer."""
        return self.tells_in(slice(None))

    def tells_in(self, layers: slice) -> csr_array:
        """The same for some of the layers."""
        graph, links = village_graph(self.village), self.village.links
        carries = np.ones(len(graph.target), bool)
        if links.weights is not None:
            carries = np.asarray(edge_weights(links)[:, layers].any(axis=1))
        ends = graph.source[carries], graph.target[carries]
        return csr_array((np.ones(carries.sum()), ends), shape=(graph.size, graph.size))

    def count(self, marked: Bools) -> Ints:
        """How many of the marked households each block has."""
        return np.bincount(self.block[marked], minlength=len(self.block_names))

    def is_drawn(self, told_in_block: Ints) -> Bools:
        """For each block, whether chance has a part in it: some are told, and some are not."""
        return (told_in_block > 0) & (told_in_block < self.block_sizes)

    def at_most(self, told: int) -> Ints:
        """So many in each block, or all the eligible of a smaller one."""
        return np.minimum(told, self.block_sizes)

    def draw(self, told_in_block: Ints, draws: int, rng: np.random.Generator) -> Bools:
        """Who is told in each of so many lotteries."""
        block = self.block[self.entrants]
        shuffled = (block + rng.random((draws, len(block)))).argsort(axis=1)
        place = np.arange(len(block)) - (self.block_sizes.cumsum() - self.block_sizes)[block]
        winners = self.entrants[shuffled[:, place < told_in_block[block]]]
        told = np.zeros((draws, self.village.size), bool)
        np.put_along_axis(told, winners, True, axis=1)
        return told

    def draw_for_real(self, told: int, seed: int) -> Bools:
        """Who is told, so many in each block. It follows from the seed and this village alone."""
        return np.asarray(
            self.draw(self.at_most(told), 1, generator(seed, "lottery", self.village.name))[0]
        )

    def expected_exposure(self, told_in_block: Ints, tells: csr_array) -> Floats:
        """Each household's mean number of told neighbours, over the lotteries that pass it by."""
        teller, hearer = tells.tocoo().coords
        block = self.block[teller]
        # A hearer that lost in the teller's block leaves one rival fewer.
        rivals = self.block_sizes[block] - (self.eligible[hearer] & (self.block[hearer] == block))
        chance = self.eligible[teller] * told_in_block[block] / np.maximum(rivals, 1)
        return np.bincount(hearer, chance, self.village.size).astype(float)

    def centred(self, values: Array, among: Bools) -> Floats:
        """The values less their block's mean, both taken `among` some households. Others get 0."""
        totals, counts = (values * among) @ self._in_block, among @ self._in_block
        return np.asarray((values - (totals / np.maximum(counts, 1))[:, self.block]) * among)

    def batches(self, draws: int) -> Iterator[slice]:
        """Runs of the draws that fit in memory."""
        step = min(max(1, CELLS_IN_MEMORY // self.village.size), DRAWS_IN_MEMORY)
        return (slice(first, min(first + step, draws)) for first in range(0, draws, step))

    @cached_property
    def _in_block(self) -> csr_array:
        size = self.village.size
        cells = np.ones(size), self.block, np.arange(size + 1)
        return csr_array(cells, shape=(size, len(self.block_names)))
