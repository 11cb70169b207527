"""The shapes of three small drawings of a village, for a page to put into SVG.

A page may have a hundred villages, for which figures by matplotlib would be slow and heavy.
"""

from dataclasses import dataclass

import numpy as np

from mfdiffusion.core.arrays import Array, Bools, Floats, Ints
from mfdiffusion.reporting.link_strokes import layer_colours, link_strokes, sample_of
from mfdiffusion.reporting.network_drawing import village_positions
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village

# The network's square, and the charts' plotting area, in SVG's units.
SIDE, MARGIN = 400, 10
WIDTH, HEIGHT = 160, 56
# Of more than these, an even sample is drawn.
DRAWN_LINKS, DRAWN_HOUSEHOLDS = 2_500, 2_000
MOST_BARS = 40


@dataclass(frozen=True)
class Sketch:
    """The texts are SVG paths. `dots` has one for each outcome, and one for the leaders.

    Links that are not all alike are `strokes`, each with its colour and relative width, and
    `arrows` by colour. `holes` mark the households that were not asked.

    `degree_bars` rise to `most_households`, and run from no links to `top_degree`. `curve` is the
    share of those with a known outcome that has adopted by each period, and is empty without dates.
    """

    links: str
    strokes: list[tuple[str, float, str]]
    arrows: dict[str, str]
    holes: str
    dots: dict[str, str]
    dot_size: float
    is_sample: bool
    degree_bars: str
    unlinked_bar: str
    top_degree: int
    most_households: int
    curve: str


def sketch_village(village: Village) -> Sketch:
    positions, _ = village_positions(village)
    reach = np.abs(positions).max()  # It is 0 in a village of one household.
    scale = (SIDE / 2 - MARGIN) / reach if reach > 0 else 0.0
    points = np.round(SIDE / 2 + scale * positions).astype(int)
    links = sample_of(village.links, DRAWN_LINKS)
    dot_size = round(float(np.clip(100 / village.size**0.5, 3, 13)), 1)
    strokes, arrows = _strokes(links, points.astype(float), 0.9 * dot_size)
    is_drawn = np.arange(village.size) % (1 + village.size // DRAWN_HOUSEHOLDS) == 0
    degree = village.degree
    # The first bar is always that of the households with no link.
    links_a_bar = 1 + degree.max() // MOST_BARS
    counts = np.bincount(np.ceil(degree / links_a_bar).astype(int))
    bars = _bars(counts)
    return Sketch(
        links=_lines(points[links.pairs]) if links.weights is None else "",
        strokes=strokes,
        arrows=arrows,
        holes="" if village.surveyed is None else _dots(points[~village.surveyed & is_drawn]),
        dots={
            name: _dots(points[members & is_drawn]) for name, members in _groups(village).items()
        },
        dot_size=dot_size,
        is_sample=len(links) < len(village.links) or not is_drawn.all(),
        degree_bars="".join(bars[1:]),
        unlinked_bar=bars[0],
        top_degree=int(degree.max()),
        most_households=int(counts.max()),
        curve=_curve(village),
    )


def _groups(village: Village) -> dict[str, Bools]:
    """In the order of drawing: a leader's ring lies under its dot."""
    takes = village.outcomes.get("adopted", np.zeros(village.size, bool))
    known = village.known("adopted")
    return {"leader": village.leader, "unknown": ~known, "other": known & ~takes, "taker": takes}


def _strokes(
    links: Links, points: Floats, arrow_length: float
) -> tuple[list[tuple[str, float, str]], dict[str, str]]:
    if links.weights is None:
        return [], {}
    strokes, paths, arrows = link_strokes(links, points, arrow_length), [], {}
    for layer, colour in enumerate(layer_colours(links)):
        for width in np.unique(strokes.width[strokes.layer == layer]).tolist():
            chosen = (strokes.layer == layer) & (strokes.width == width)
            paths.append((colour, width, _lines(strokes.lines[chosen])))
        arrows[colour] = _lines(strokes.arrows[strokes.arrow_layer == layer])
    return paths, arrows


def _lines(corners: Array) -> str:
    """`corners[line, corner, xy]`."""
    rows = corners.round(1).reshape(len(corners), 2 * corners.shape[1]).tolist()
    return "".join("M" + " ".join(f"{number:g}" for number in row) for row in rows)


def _dots(points: Ints) -> str:
    """Lines of no length, which a round cap makes into dots."""
    return "".join(f"M{x} {y}h0" for x, y in points.tolist())


def _bars(counts: Ints) -> list[str]:
    step = WIDTH / len(counts)
    # A single household must show, since it may be the one with far too many links.
    heights = np.where(counts > 0, np.maximum(HEIGHT * counts / counts.max(), 2.5), 0)
    return [
        f"M{number * step:.1f} {HEIGHT}v-{height:.1f}h{0.85 * step:.1f}v{height:.1f}z"
        for number, height in enumerate(heights)
    ]


def _curve(village: Village) -> str:
    known = village.known("adopted").sum()
    if village.adoption_period is None or not village.periods or not known:
        return ""
    new = np.bincount(village.adoption_period, minlength=village.periods + 1)[1:]
    heights: Floats = HEIGHT * (1 - np.cumsum(new) / known)
    step = WIDTH / village.periods
    steps = (f"V{height:.1f}H{step * period:.1f}" for period, height in enumerate(heights, 1))
    return f"M0 {HEIGHT}{''.join(steps)}V{HEIGHT}z"
