"""Drawing a village's network."""

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from mfdiffusion.core.arrays import Floats, Ints
from mfdiffusion.data.village import Village
from mfdiffusion.exhibits.figures import BLUE, LIGHT, ORANGE, plain_text
from mfdiffusion.networks.graph import distance_from, in_giant, village_graph

SPRING_LIMIT = 499
PIVOTS = 30


def layout(connected: Village) -> Floats:
    """Positions within the unit square around 0. Springs are quadratic, so only for small ones."""
    graph, size = village_graph(connected), connected.size
    pivots = np.linspace(0, size - 1, min(PIVOTS, size)).astype(int)
    squared = np.array([distance_from(graph, np.arange(size) == p) for p in pivots]) ** 2.0
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1, keepdims=True) + squared.mean()
    positions = np.linalg.svd(centred, full_matrices=False)[2][:2].T
    positions += np.random.default_rng(0).normal(0, 0.02 * positions.std(), positions.shape)
    if size <= SPRING_LIMIT:
        network = nx.empty_graph(size)
        network.add_edges_from(connected.edges.tolist())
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
    giant = in_giant(village_graph(village))
    positions = np.zeros((village.size, 2))
    positions[giant] = layout(village.subset(giant))
    angle = np.linspace(0, 2 * np.pi, (~giant).sum(), endpoint=False)
    radius = 1.05 * np.hypot(*positions.T).max()
    positions[~giant] = radius * np.column_stack([np.cos(angle), np.sin(angle)])
    figure = Figure(figsize=(5.6, 5.9))
    axes = figure.subplots()
    draw_links(axes, positions, village.edges, 0.4)
    area = min(26, 8000 / village.size)
    for members, colour, marker, label in (
        (giant, BLUE, "o", "In the giant component"),
        (~giant, ORANGE, "s", "Outside it"),
    ):
        x, y = positions[members].T
        label = f"{label} ({members.sum():,})"
        axes.scatter(x, y, area, colour, marker=marker, ec="white", lw=0.4, label=label, zorder=2)
    axes.set_title(f"Households of village {plain_text(village.name)}")
    figure.legend(loc="outside lower center", ncols=2)
    return figure
