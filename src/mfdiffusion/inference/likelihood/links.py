"""The villages' links, laid end to end, with any that the survey may have missed."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Array, Floats, Ints
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.inference.likelihood.kernels.records import Unseen
from mfdiffusion.model.network import Networks
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.graph import village_graph
from mfdiffusion.villages.links import BACK, FORTH, Links
from mfdiffusion.villages.village import Village


class LaidLinks(NamedTuple):
    """`possible` has the surveyed links and all the candidates. `Data` describes the rest."""

    possible: Unseen
    kind_weights: Floats
    kind_village: Array
    mean_weights: Floats


def lay_out_links(villages: Sequence[Village], options: SimulationOptions) -> LaidLinks:
    """Join the villages' graphs. Each candidate is a link of its own, beside any surveyed one."""
    declared = _shared_declaration(villages)
    *firsts, size = np.cumsum([0, *(village.size for village in villages)])
    guesses = [candidate_links(village, options) for village in villages]
    surveyed = np.concatenate([v.links.pairs + at for v, at in zip(villages, firsts, strict=True)])
    ends = np.concatenate([pairs + at for (pairs, _), at in zip(guesses, firsts, strict=True)])
    candidate = np.append(np.full(len(surveyed), len(ends)), np.arange(len(ends)))

    one, other = np.concatenate([surveyed, ends]).astype(np.int64).T
    source, target = np.append(one, other), np.append(other, one)
    order = (source << 32 | target).argsort(kind="stable")
    kind_in = kind_out = kind_village = np.zeros(0, np.uint32)
    kind_weights = np.zeros((0, 1))
    if declared.weights is not None:
        kinds, kind_weights, kind_village = _kinds(villages, [len(pairs) for pairs, _ in guesses])
        kind_in = np.append(kinds[:, BACK], kinds[:, FORTH])[order]
        kind_out = np.append(kinds[:, FORTH], kinds[:, BACK])[order]
    possible = Unseen(
        first_link=np.searchsorted(source[order], np.arange(size + 1)),
        neighbour=target[order].astype(np.uint32),
        kind_in=kind_in,
        kind_out=kind_out,
        candidate=np.tile(candidate, 2)[order].astype(np.uint32),
        ends=ends.astype(np.uint32),
        chance=np.concatenate([chance for _, chance in guesses]),
        directed=int(declared.directed),
    )
    return LaidLinks(possible, kind_weights, kind_village, np.array(declared.mean_weights or [1.0]))


def candidate_links(village: Village, options: SimulationOptions) -> tuple[Ints, Floats]:
    """Return the links that any completion adds, and the share of completions that add each.

    They are part of the prior, which all chains must share, so they do not depend on the seed.
    """
    if not (village.has_unseen_links and options.sociability):
        return np.zeros((0, 2), np.int64), np.zeros(0)
    networks = Networks(village, village_graph(village), options.sociability, options.completions)
    added = np.concatenate([networks.added(number) for number in range(len(networks))])
    if not village.links.directed:
        added = np.sort(added, axis=1)
    keys, counts = np.unique(added[:, 0] * village.size + added[:, 1], return_counts=True)
    return np.column_stack(np.divmod(keys, village.size)), counts / len(networks)


def _shared_declaration(villages: Sequence[Village]) -> Links:
    """Return the first village's links, once all are known to be of their sort and units."""
    first = villages[0].links
    for village in villages:
        links = village.links
        if (links.directed, links.layers, links.mean_weights) != (
            first.directed,
            first.layers,
            first.mean_weights,
        ):
            raise EstimationError(
                f"villages {villages[0].name} and {village.name}: their links differ in direction, "
                "layers or the unit of their weights. Read the villages together."
            )
    return first


def _kinds(villages: Sequence[Village], candidates: Sequence[int]) -> tuple[Array, Floats, Array]:
    """Return `[link, way]`, the kind of each way, and then each kind's weights and its village.

    The surveyed links of all villages come first, and then each village's so many candidates.
    """
    surveyed, guessed, tables, count = [], [], [], 0
    for village, added in zip(villages, candidates, strict=True):
        links, average = village.links, np.array(village.links.mean_weights)
        assert links.weights is not None
        candidate = [average, average * (not links.directed)]
        ways = np.concatenate([links.weights, [candidate]]).reshape(-1, len(average))
        table, kind = np.unique(ways, axis=0, return_inverse=True)
        kind = count + kind.reshape(-1, 2)
        surveyed.append(kind[:-1])
        guessed.append(kind[-1:].repeat(added, axis=0))
        tables.append(table)
        count += len(table)
    village_of_kind = np.arange(len(tables), dtype=np.uint32).repeat(list(map(len, tables)))
    kinds = np.concatenate(surveyed + guessed).astype(np.uint32)
    return kinds, np.ascontiguousarray(np.concatenate(tables), float), village_of_kind
