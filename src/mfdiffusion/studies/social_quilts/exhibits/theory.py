"""Counts and drawings of transitively critical graphs."""

import math

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from mfdiffusion.reporting.figures import BLUE, RED
from mfdiffusion.reporting.tables import Table
from mfdiffusion.studies.social_quilts.theory import (
    MAX_NODES,
    critical_graphs,
    is_social_quilt,
    subgame_perfect_graphs,
)

CLIQUE_PARAMETERS = (2, 3)


def counts_table() -> Table:
    rows = []
    for m in CLIQUE_PARAMETERS:
        for nodes in range(1, MAX_NODES + 1):
            graphs = [graph for graph in critical_graphs(m) if len(graph) == nodes]
            quilts = sum(is_social_quilt(graph, m) for graph in graphs)
            perfect = sum(len(graph) == nodes for graph in subgame_perfect_graphs(m))
            rows.append((m, nodes, len(graphs), quilts, perfect))
    data = pd.DataFrame(
        rows, columns=["m", "nodes", "transitively_critical", "quilts", "subgame_perfect"]
    )
    note = (
        "Up to isomorphism, connected or not, with no isolated node. A network is subgame perfect "
        "if everyone has no links, or at least m."
    )
    title = "Subgame-perfect networks, transitively critical graphs and social quilts"
    shown = data[["m", "nodes", "subgame_perfect", "transitively_critical", "quilts"]]
    return Table("quilts_critical_counts", title, data, [note], shown=shown)


def critical_figure(m: int) -> Figure:
    graphs = critical_graphs(m)
    columns = min(len(graphs), 8)
    rows = math.ceil(len(graphs) / columns)
    figure = Figure(figsize=(max(6, 1.1 * columns), 1.1 * rows + 0.4))
    panel = figure.subplots()
    for number, graph in enumerate(graphs):
        corner = 2.9 * np.array([number % columns, -(number // columns)])
        angles = np.pi / 2 + 2 * np.pi * np.argsort(_around(graph)) / len(graph)
        positions = corner + np.column_stack([np.cos(angles), np.sin(angles)])
        colour, marker = (RED, "s") if is_social_quilt(graph, m) else (BLUE, "o")
        panel.add_collection(
            LineCollection(list(positions[list(graph.edges)]), color=colour, lw=0.9)
        )
        panel.plot(*positions.T, marker, color=colour, ms=4)
    panel.set(
        aspect="equal", title=f"Transitively critical graphs for m = {m}; quilts are red squares"
    )
    panel.set_axis_off()
    return figure


def _around(graph: nx.Graph) -> list[int]:
    """An order around a circle that keeps links short, by moving one node at a time."""

    def length(order: list[int]) -> int:
        gaps = (abs(order.index(a) - order.index(b)) for a, b in graph.edges)
        return sum(min(gap, len(order) - gap) for gap in gaps)

    order = list(nx.dfs_preorder_nodes(graph))
    for node in 2 * list(graph):
        others = [other for other in order if other != node]
        order = min(([*others[:n], node, *others[n:]] for n in range(len(order))), key=length)
    return order
