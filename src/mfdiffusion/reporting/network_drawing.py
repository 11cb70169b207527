"""Drawing a village's network."""

from collections.abc import Sequence
from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from mfdiffusion.core.arrays import Bools, Floats, Ints
from mfdiffusion.reporting.figures import BLUE, GREY, LIGHT, ORANGE, RED, figure_text
from mfdiffusion.reporting.link_strokes import layer_colours, link_strokes, reading_of, sample_of
from mfdiffusion.villages.graph import distance_from, in_giant, village_graph
from mfdiffusion.villages.links import Links
from mfdiffusion.villages.village import Village

SPRING_LIMIT = 499
PIVOTS = 30
# Of more links than these, an even sample is drawn: the rest would add only time.
DRAWN_LINKS = 30_000
LABELLED_SEEDS = 12
LONGEST_NAME = 30


def layout(connected: Village) -> Floats:
    """Each household's position in a connected village, with both coordinates from -1 to 1.

    The distances to a few households are scaled to two dimensions. Springs then improve on that,
    but only in small villages, since they take quadratic time.
    """
    graph, size = village_graph(connected), connected.size
    pivots = np.linspace(0, size - 1, min(PIVOTS, size)).astype(int)
    squared = np.array([distance_from(graph, np.arange(size) == p) for p in pivots]) ** 2.0
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1, keepdims=True) + squared.mean()
    positions = np.linalg.svd(centred, full_matrices=False)[2][:2].T
    positions += np.random.default_rng(0).normal(0, 0.02 * positions.std(), positions.shape)
    if size <= SPRING_LIMIT:
        network = nx.empty_graph(size)
        network.add_edges_from(connected.links.pairs.tolist())
        start = dict(enumerate(positions / np.abs(positions).max()))
        positions = np.array(list(nx.spring_layout(network, 2 / size**0.5, start).values()))
    positions -= (positions.max(axis=0) + positions.min(axis=0)) / 2
    return np.asarray(positions / np.abs(positions).max(axis=0))


def draw_links(axes: Axes, positions: Floats, edges: Ints, width: float) -> None:
    segments = list(positions[edges])
    axes.add_collection(LineCollection(segments, colors=LIGHT, linewidths=width, zorder=1))
    axes.set(aspect="equal")
    axes.set_axis_off()


def village_network(village: Village) -> Figure:
    """The village's households, in and outside its giant component."""
    figure, axes, positions, giant = _canvas(village)
    groups = ((giant, BLUE, "o", "In the giant component"), (~giant, ORANGE, "s", "Outside it"))
    for members, colour, marker, label in groups:
        _mark(
            axes, positions, members, label, _area(village), color=colour, marker=marker, ec="white"
        )
    _mark_unasked(axes, positions, village)
    axes.set_title(f"Households of village {figure_text(village.name)}")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def seeded_network(village: Village, seeds: Sequence[object]) -> Figure:
    """The village's takers and leaders, with a star on each household whose id is in `seeds`."""
    figure, axes, positions, _ = _canvas(village)
    takes, area = village.outcomes.get("adopted", np.zeros(village.size, bool)), _area(village)
    if not takes.any():
        others = "Households"
    elif village.known("adopted").all():
        others = "Did not take up"
    else:
        others = "Other households"
    _mark(axes, positions, ~takes, others, area, color="#999999", ec="white")
    _mark(axes, positions, takes, "Took up", area, color=BLUE, ec="white")
    _mark_unasked(axes, positions, village)
    _mark(axes, positions, village.leader, "Leaders", 2.4 * area, marker="s", fc="none", ec="black")
    chosen = np.isin(village.households, np.array(seeds, dtype=village.households.dtype))
    _mark(axes, positions, chosen, "Recommended seeds", 150, marker="*", color=RED, ec="white")
    box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": RED, "lw": 0.5}
    labelled = np.flatnonzero(chosen).tolist() if len(seeds) <= LABELLED_SEEDS else []
    for row in labelled:
        text = figure_text(str(village.households[row]))
        axes.annotate(text, positions[row], (7, 7), textcoords="offset points", size=9, bbox=box)
    axes.set_title(f"Whom to tell first in village {figure_text(village.name)}")
    figure.legend(loc="outside lower center", ncols=2)
    return figure


def village_positions(village: Village) -> tuple[Floats, Bools]:
    """Where to draw each household, and which are in the giant component: those in the middle."""
    giant = in_giant(village)
    positions = np.zeros((village.size, 2))
    if giant.sum() > 1:
        positions[giant] = layout(village.subset(giant))
    angle = np.linspace(0, 2 * np.pi, (~giant).sum(), endpoint=False)
    radius = 1.05 * (np.hypot(*positions.T).max() or 1)
    positions[~giant] = radius * np.column_stack([np.cos(angle), np.sin(angle)])
    return positions, giant


def _canvas(village: Village) -> tuple[Figure, Axes, Floats, Bools]:
    """A figure of the links, with the households' positions and which are in the giant."""
    positions, giant = village_positions(village)
    figure = Figure(figsize=(5.6, 5.9))
    axes = figure.subplots()
    links = sample_of(village.links, DRAWN_LINKS)
    if links.weights is None:
        draw_links(axes, positions, links.pairs, 0.4)
    else:
        _draw_strokes(axes, positions, links, _area(village) ** 0.5 / 170)
    return figure, axes, positions, giant


def _draw_strokes(axes: Axes, positions: Floats, links: Links, arrow_length: float) -> None:
    strokes, colours = link_strokes(links, positions, arrow_length), np.array(layer_colours(links))
    lines = LineCollection(list(strokes.lines), linewidths=0.6 * strokes.width, zorder=1)
    lines.set_color(colours[strokes.layer].tolist())
    arrows = PolyCollection(list(strokes.arrows), linewidths=0, zorder=1)
    arrows.set_facecolor(colours[strokes.arrow_layer].tolist())
    axes.add_collection(lines)
    axes.add_collection(arrows)
    for name, colour in zip(links.layers, colours, strict=False):
        short = name if len(name) <= LONGEST_NAME else f"{name[:LONGEST_NAME]}..."
        axes.plot([], [], color=colour, label=f"Layer {figure_text(short)}")
    axes.text(0.5, 0, reading_of(links), size=9, ha="center", va="top", transform=axes.transAxes)
    axes.set(aspect="equal")
    axes.set_axis_off()


def _mark_unasked(axes: Axes, positions: Floats, village: Village) -> None:
    """A hole in the marker of each household that was not asked about its links."""
    if village.surveyed is not None and village.has_unseen_links:
        x, y = positions[~village.surveyed].T
        axes.scatter(x, y, 0.25 * _area(village), color="white", lw=0, zorder=2)
        label = f"Hollow: not asked ({len(x):,})"
        axes.scatter([], [], 0.6 * _area(village), fc="white", ec=GREY, label=label)


def _area(village: Village) -> float:
    """The area of a household's marker."""
    return min(26, 8000 / village.size)


def _mark(
    axes: Axes, positions: Floats, members: Bools, label: str, area: float, **style: Any
) -> None:
    """Draw these households, if there are any, with their count in the legend."""
    if members.any():
        x, y = positions[members].T
        axes.scatter(x, y, area, lw=0.5, label=f"{label} ({members.sum():,})", zorder=2, **style)
