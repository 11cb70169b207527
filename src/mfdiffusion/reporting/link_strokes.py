"""How a link shows its layers, its weight and its direction, in a figure or on a page.

A link is cut into a stroke for each of its layers. A stroke has its layer's colour, is wider for a
greater weight, and has an arrow if news goes only one way.
"""

from typing import NamedTuple

import numpy as np

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.villages.links import BACK, FORTH, Links

# One for each of MAX_LAYERS. The first differ most, also from the households' blue and grey.
LAYER_COLOURS = (
    "#009E73", "#CC79A7", "#E69F00", "#6A3D9A", "#56B4E9", "#8C510A", "#B2DF2A", "#E31A1C",
    "#000000", "#00CED1", "#FB9A99", "#1F3A93", "#808000", "#FF00FF", "#005A32", "#CAB2D6",
)  # fmt: skip
ONE_LAYER = "#8A8A8A"
WIDTHS = np.array([0.5, 0.7, 1.0, 1.4, 2.0, 2.8])


class Strokes(NamedTuple):
    """`lines[stroke, end, xy]`, with each one's `layer`, and its `width` against an average link's.

    `arrows[arrow, corner, xy]` are triangles, in the layers `arrow_layer`.
    """

    lines: Floats
    layer: Ints
    width: Floats
    arrows: Floats
    arrow_layer: Ints


def layer_colours(links: Links) -> tuple[str, ...]:
    return LAYER_COLOURS[: len(links.layers)] or (ONE_LAYER,)


def sample_of(links: Links, most: int) -> Links:
    """An even sample of the links, if they would make more than so many strokes."""
    strokes = len(links) if links.weights is None else int(links.weights.any(axis=1).sum())
    return links.select(np.arange(0, len(links), 1 + strokes // most))


def link_strokes(links: Links, positions: Floats, arrow_length: float) -> Strokes:
    """For links that have weights. The households' `positions` and the arrows share one unit."""
    assert links.weights is not None
    weight = links.weights.max(axis=1)
    link, layer = np.nonzero(weight)
    start, end = positions[links.pairs[link, 0]], positions[links.pairs[link, 1]]
    step = (end - start) / np.bincount(link)[link, None]
    start = start + step * (np.arange(len(link)) - link.searchsorted(link))[:, None]

    relative = weight[link, layer] / sum(links.mean_weights)
    width = np.sqrt(relative) if links.weighted else np.ones(len(link))
    width = WIDTHS[np.abs(width[:, None] - WIDTHS).argmin(axis=1)]

    carries = links.weights[link, :, layer] > 0
    way = carries[:, FORTH].astype(int) - carries[:, BACK]
    length = np.hypot(*step.T)
    is_arrow = (way != 0) & (length > 0)
    size = way * arrow_length / 2 * np.sqrt(width)
    along = step[is_arrow] * (size[is_arrow] / length[is_arrow])[:, None]
    middle, across = (start + step / 2)[is_arrow], 0.7 * along[:, ::-1] * (1, -1)
    arrows = np.stack([middle + along, middle - along + across, middle - along - across], axis=1)
    return Strokes(np.stack([start, start + step], axis=1), layer, width, arrows, layer[is_arrow])


def reading_of(links: Links) -> str:
    """How to read the widths and arrows, if there are any."""
    sentences = ["Wider links weigh more."] if links.weighted else []
    if links.directed:
        sentences.append("An arrow marks news that goes only one way.")
    return " ".join(sentences)
