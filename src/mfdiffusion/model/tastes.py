"""An unobserved taste for taking up, which neighbours share.

It is independent normal noise, averaged over the surveyed network, and scaled so that its variance
averages 1 over a village's households. The parameter `similarity` multiplies it.
"""

from dataclasses import replace

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.seeds import generator
from mfdiffusion.model.kernels.smoothing import Smoothing, make_smoothing, smooth_rows
from mfdiffusion.model.models import SIMILARITY, VILLAGE_SD, WITH_OUTSIDE, Point
from mfdiffusion.model.prepared import PreparedVillage
from mfdiffusion.villages.graph import build_graph, edge_weights
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village

# The scale is exact in a village of up to so many households, and estimated in a larger one.
PROBES = 512
# So many of them are smoothed in one call.
PROBES_AT_ONCE = 32


def smoothing_of(*villages: Village) -> Smoothing:
    """Lay villages end to end for `smoothed`. It holds memory, so threads must not share it."""
    sizes = [village.size for village in villages]
    *firsts, size = np.cumsum([0, *sizes])
    pairs = [village.links.pairs + first for village, first in zip(villages, firsts, strict=True)]
    graph, weights = build_graph(size, np.concatenate(pairs)), None
    if villages[0].links.weights is not None:
        weights = np.concatenate([_symmetric_weights(village.links) for village in villages])
    return make_smoothing(graph.start, graph.target, np.arange(len(sizes)).repeat(sizes), weights)


def _symmetric_weights(links: Links) -> Floats:
    """Return each edge's declared weights, summed over the layers and both ways of its link."""
    assert links.weights is not None
    summed = links.weights.sum(axis=(1, 2), keepdims=True)
    return edge_weights(replace(links, weights=summed.repeat(2, axis=1)))[:, 0]


def smoothed(smoothing: Smoothing, noise: Floats) -> Floats:
    """Return each row of `noise` averaged over the network, but not yet scaled."""
    rows = np.array(noise, float, order="C")
    smooth_rows(smoothing, rows)
    return rows


def taste_scale(village: Village) -> float:
    """Return the factor that gives smoothed noise a mean variance of 1 in this village.

    The variances sum to the smoothing matrix's sum of squares, which smoothing one unit vector for
    each household would give in quadratic time. So households share PROBES vectors, with fixed
    random signs, under which the products of different households cancel but for a small error.
    """
    signs = generator(0, "taste scale").choice([-1.0, 1.0], village.size)
    smoothing = smoothing_of(village)
    own_probe, squares = np.arange(village.size) % PROBES, 0.0
    for first in range(0, min(village.size, PROBES), PROBES_AT_ONCE):
        numbers = np.arange(first, first + PROBES_AT_ONCE)[:, None]
        for probe in smoothed(smoothing, np.where(own_probe == numbers, signs, 0.0)):
            squares += float(np.square(probe).sum())
    return float(np.sqrt(village.size / squares))


def with_tastes(
    prepared: PreparedVillage, point: Point, scale: float, smoothing: Smoothing
) -> tuple[PreparedVillage, dict[str, float]]:
    """Draw the tastes and the village's effect on the village's stream, and add them to its index.

    What is left is the model without tastes, which the kernels simulate. It is returned with its
    part of the point. `scale` and `smoothing` are those of the village.
    """
    prepared.model.require_point(point)
    rest = dict(point)
    similarity, village_sd = rest.pop(SIMILARITY.name), rest.pop(VILLAGE_SD.name)
    rng = generator(int(prepared.stream), "tastes")
    taste = scale * smoothed(smoothing, rng.normal(size=(1, prepared.graph.size)))[0]
    index = prepared.index + similarity * taste + village_sd * rng.normal()
    return replace(prepared, model=WITH_OUTSIDE, index=index), rest
