"""A graph as a table with a row for each link."""

from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import Column, column_key, from_values
from mfdiffusion.importing.formats.grid import Grid, Wanted, require_size

if TYPE_CHECKING:
    import networkx as nx

Attributes = Mapping[str, Any]
Link = tuple[Hashable, Hashable, Attributes]


def graph_grid(graph: "nx.Graph", place: str, wanted: Wanted) -> Grid:
    if wanted.directed:
        require_directed(graph.is_directed(), place)
    return links_grid(place, list(graph.edges(data=True)), graph.nodes)


def links_grid(place: str, links: Sequence[Link], nodes: Mapping[Any, Attributes]) -> Grid:
    """The columns source and target, and the links' attributes. A weight is 1 unless stated."""
    attributes = dict.fromkeys(name for *_, about in links for name in about)
    require_size(place, len(links), 2 + len(attributes))
    columns = {
        "source": from_values(link[0] for link in links),
        "target": from_values(link[1] for link in links),
    }
    for name in attributes:
        if column_key(name) not in ("id", "source", "target"):
            default = 1 if name == "weight" else ""
            columns[name] = from_values(about.get(name, default) for *_, about in links)
    of_nodes = from_values(nodes).cells()

    def at_ends(name: str) -> tuple[Column, Column]:
        values = from_values(about.get(name, "") for about in nodes.values()).cells()
        value_of = dict(zip(of_nodes, values, strict=True))
        source, target = (
            end.renamed({node: value_of.get(node, "") for node in end.texts})
            for end in (columns["source"], columns["target"])
        )
        return source, target

    names = dict.fromkeys(name for about in nodes.values() for name in about)
    return Grid(
        place,
        list(columns),
        list(columns.values()),
        range(1, len(links) + 1),
        node_attributes={column_key(name): at_ends(name) for name in names},
    )


def both_ways(links: Sequence[Link]) -> list[Link]:
    """Links without direction, as they stand among links that have one."""
    return [*links, *((other, one, about) for one, other, about in links if one != other)]


def require_directed(is_directed: bool, place: str) -> None:
    if not is_directed:
        raise InputError(f"{place}: is an undirected graph, so its links can have no direction.")
