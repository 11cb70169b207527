"""GraphML and Pajek files, and networkx graphs, as tables with a row for each link."""

import io
import re
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import ParseError

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import as_text, column_key, from_values
from mfdiffusion.importing.formats.grid import Grid, Wanted, require_size
from mfdiffusion.importing.formats.text import as_utf8
from mfdiffusion.importing.inventory import RawFile

if TYPE_CHECKING:
    import networkx as nx

# Where igraph and Gephi keep a node's own name, beside an id such as n0.
NAME_ATTRIBUTES = ("name", "label", "id")
# The heading of a section of Pajek's links, such as *Arcs :2 "kin".
LINK_SECTION = re.compile(r'\*(?:edges|arcs|matrix)\s*(?::\s*(\d+))?\s*(?:"(.*)")?', re.IGNORECASE)
RELATION = "relation"


def read_graphml_tables(file: RawFile, wanted: Wanted) -> list[Grid]:
    import networkx as nx

    content = file.read()
    markup = content.replace(b"\0", b"")  # So that it is found in UTF-16 too.
    if b"<!ENTITY" in markup:  # Entities can make a small file expand beyond any limit of size.
        raise InputError(f"{file}: declares XML entities, which are not read. Save it without.")
    if len(re.findall(rb"<graph[\s>]", markup)) > 1:
        raise InputError(f"{file}: holds several graphs. Save each in a file of its own.")
    try:
        graph = nx.read_graphml(io.BytesIO(content))
    except (ParseError, nx.NetworkXError, KeyError, ValueError) as error:
        raise InputError(f"{file}: not a GraphML file, or cut short ({error}).") from None
    return [graph_grid(graph, str(file), wanted, _names_of_nodes(graph))]


def read_pajek_tables(file: RawFile, wanted: Wanted) -> list[Grid]:

    lines = [line.strip() for line in as_utf8(file, wanted.encoding).decode().splitlines()]
    lines = [line for line in lines if line and not line.startswith("%")]
    sections = [line.split()[0].lower() for line in lines if line.startswith("*")]
    # networkx would take a list's second neighbour for a weight, and a partition for links.
    if others := set(sections) - {"*network", "*vertices", "*edges", "*arcs", "*matrix"}:
        raise InputError(
            f"{file}: has a section {min(others)}. Save the network alone, with *Edges or *Arcs."
        )
    try:
        graph = _pajek_graph(lines, wanted)
        declared = next(int(line.split()[1]) for line in lines if line.lower().startswith("*vert"))
    except (StopIteration, ValueError, IndexError, RuntimeError) as error:
        raise InputError(
            f"{file}: not a Pajek file with a line for each vertex, or cut short ({error!r})."
        ) from None
    if len(graph) != declared:
        raise InputError(
            f"{file}: declares {declared:,} vertices, but has {len(graph):,} different labels. "
            "Give each vertex its own id as its label."
        )
    return [graph_grid(graph, str(file), wanted)]


def graph_grid(
    graph: "nx.Graph", place: str, wanted: Wanted, labels: dict[str, str] | None = None
) -> Grid:
    """The columns source and target, the links' attributes, and their ends' village if any."""
    if wanted.directed:
        require_directed(graph, place)
    links = list(graph.edges(data=True))
    attributes = dict.fromkeys(name for *_, about in links for name in about)
    require_size(place, len(links), 2 + len(attributes))
    columns = {
        "source": replace(from_values(link[0] for link in links), labels=labels or {}),
        "target": replace(from_values(link[1] for link in links), labels=labels or {}),
    }
    for name in attributes:
        if column_key(name) not in ("id", "source", "target"):
            default = 1 if name == "weight" else ""
            columns[name] = from_values(about.get(name, default) for *_, about in links)
    # A needed column that the nodes have, and the links do not, is the village.
    for name in dict.fromkeys(name for about in graph.nodes.values() for name in about):
        if column_key(name) in wanted.needed and name not in columns:
            of_node = dict(graph.nodes(data=name, default=""))
            _require_within_villages(place, name, of_node, links, labels or {})
            columns[name] = from_values(of_node[link[0]] for link in links)
    return Grid(place, list(columns), list(columns.values()), range(1, len(links) + 1))


def require_directed(graph: "nx.Graph", place: str) -> None:
    if not graph.is_directed():
        raise InputError(f"{place}: is an undirected graph, so its links can have no direction.")


def _require_within_villages(
    place: str, name: str, village: dict[Any, Any], links: list[Any], labels: dict[str, str]
) -> None:
    """A link between villages has no one village, and its target might be taken for a namesake."""
    for source, target, _ in links:
        if village[source] != village[target]:
            ends = " and ".join(repr(labels.get(end, end)) for end in (source, target))
            raise InputError(
                f"{place}: {ends} are linked, but differ in {name}. The model has no links "
                "between villages: remove them."
            )


def _pajek_graph(lines: list[str], wanted: Wanted) -> "nx.Graph":
    """Section by section, since networkx reads all links as if they were under the first."""
    import networkx as nx

    starts = [at for at, line in enumerate(lines) if LINK_SECTION.match(line)]
    vertices = lines[: starts[0]] if starts else lines
    graph = nx.parse_pajek(vertices)
    numbers = [about["id"] for about in graph.nodes.values()]
    relations = _relations([lines[start] for start in starts])
    for (start, end), relation in zip(pairwise([*starts, len(lines)]), relations, strict=True):
        kind, arcs = lines[start].lower(), lines[start + 1 : end]
        if kind.startswith("*matrix"):
            arcs = [
                f"{numbers[row]} {numbers[column]} {entry}"
                for row, line in enumerate(arcs)
                for column, entry in enumerate(line.split())
                if float(entry)
            ]
        links = list(nx.parse_pajek([*vertices, "*arcs", *arcs]).edges(data=True))
        if wanted.directed and kind.startswith("*edges"):
            links += [(other, one, about) for one, other, about in links]
        extra = {RELATION: relation} if wanted.relations else {}
        graph.add_edges_from((one, other, about | extra) for one, other, about in links)
    return graph


def _relations(headings: list[str]) -> list[str]:
    """Each section's relation: the name that any heading gives its number, or else the number."""
    found = [heading.groups("") for heading in map(LINK_SECTION.match, headings) if heading]
    names = {number: name for number, name in found if number and name}
    return [name or names.get(number, number) for number, name in found]


def _names_of_nodes(graph: "nx.Graph") -> dict[str, str]:
    for attribute in NAME_ATTRIBUTES:
        names = dict(graph.nodes(data=attribute))
        if None not in names.values():
            return {as_text(node): as_text(name) for node, name in names.items()}
    return {}
