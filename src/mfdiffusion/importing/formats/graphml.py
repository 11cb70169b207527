"""GraphML files. networkx reads neither their keys' defaults nor a mix of directions."""

import re
from contextlib import suppress
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError, fromstring

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.graphs import Link, both_ways, links_grid, require_directed
from mfdiffusion.importing.formats.grid import Grid, Wanted
from mfdiffusion.importing.inventory import RawFile


class Key(NamedTuple):
    """An attribute as the file declares it. `domain` is node, edge, graph or all."""

    name: str
    domain: str
    is_number: bool
    default: str | None

    def value(self, text: str) -> Any:
        if self.is_number and not text.strip().isdecimal():  # A long id must keep its digits.
            with suppress(ValueError):
                return float(text)
        return text


def read_graphml_tables(file: RawFile, wanted: Wanted) -> list[Grid]:
    root = _parse(file)
    graphs = root.findall(".//{*}graph")
    if not graphs:
        raise InputError(f"{file}: not a GraphML file: it holds no graph.")
    if len(graphs) > 1:
        raise InputError(f"{file}: holds several graphs. Save each in a file of its own.")
    (graph,) = graphs
    if graph.find("{*}hyperedge") is not None:
        raise InputError(f"{file}: has hyperedges, but a link has two ends. Save them as edges.")
    keys = {key.get("id", ""): _key(key) for key in root.iterfind("{*}key")}
    nodes = {}
    for node in graph.iterfind("{*}node"):
        if (name := _required(file, node, "id")) in nodes:
            raise InputError(f"{file}: two nodes have the id {name!r}. Give each its own.")
        nodes[name] = _attributes(file, node, "node", keys)
    by_default = "true" if graph.get("edgedefault") == "directed" else "false"
    arrows: list[Link] = []
    lines: list[Link] = []
    for edge in graph.iterfind("{*}edge"):
        source, target = _required(file, edge, "source"), _required(file, edge, "target")
        is_arrow = edge.get("directed", by_default).strip().lower() in ("true", "1")
        about = _attributes(file, edge, "edge", keys)
        (arrows if is_arrow else lines).append((source, target, about))
    if wanted.directed:
        require_directed(bool(arrows) or by_default == "true", str(file))
        lines = both_ways(lines)
    return [links_grid(str(file), arrows + lines, nodes)]


def _parse(file: RawFile) -> Element:
    content = file.read()
    # Entities can make a small file expand beyond any limit of size. UTF-16 has NULs between.
    if b"<!ENTITY" in content.replace(b"\0", b""):
        raise InputError(f"{file}: declares XML entities, which are not read. Save it without.")
    try:
        return fromstring(content)
    except ParseError as error:
        raise InputError(
            f"{file}, line {error.position[0]}: not a GraphML file, or cut short."
        ) from None
    except (ValueError, LookupError):
        raise InputError(f"{file}: its encoding cannot be read. Save it as UTF-8.") from None


def _key(element: Element) -> Key:
    return Key(
        element.get("attr.name") or element.get("id", ""),
        element.get("for", "all"),
        element.get("attr.type") in ("float", "double"),
        element.findtext("{*}default"),
    )


def _required(file: RawFile, element: Element, name: str) -> str:
    if value := element.get(name):
        return value
    raise InputError(f"{file}: one {re.sub('{.*}', '', element.tag)} has no {name}.")


def _attributes(
    file: RawFile, element: Element, domain: str, keys: dict[str, Key]
) -> dict[str, Any]:
    """What a node or an edge states, and the defaults for what it does not."""
    about = {
        key.name: key.value(key.default)
        for key in keys.values()
        if key.domain in (domain, "all") and key.default and key.default.strip()
    }
    for data in element.iterfind("{*}data"):
        key = keys.get(data.get("key", ""))
        if key is None:
            raise InputError(f"{file}: uses the key {data.get('key')!r}, but does not declare it.")
        if not len(data):
            about[key.name] = key.value(data.text or "")
        elif label := data.findtext(f".//{{*}}{domain.title()}Label"):  # Within yEd's drawing.
            about["label"] = label
    return about
