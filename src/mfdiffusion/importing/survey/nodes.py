"""Who a graph's nodes are: their ids and villages may stand in their attributes."""

from collections.abc import Sequence
from dataclasses import replace

from mfdiffusion.core.errors import InputError
from mfdiffusion.importing.formats.column import Column, from_values, stacked
from mfdiffusion.importing.formats.grid import Grid
from mfdiffusion.importing.survey.ids import loose
from mfdiffusion.importing.survey.keys import JOINT
from mfdiffusion.importing.survey.links import ENDS
from mfdiffusion.importing.survey.options import FIRST_POSITION, IDS, Options

# Where igraph and Gephi keep a node's own name, beside an id such as n0.
NAME_ATTRIBUTES = ("name", "label", "id")


def with_node_ids(grid: Grid, options: Options, ids: Column, villages: Sequence[str]) -> Grid:
    """A graph's table with the households' ids at its ends, and with its nodes' `villages`.

    `ids` are the survey's. Any other table comes back as it is.
    """
    attributes = grid.node_attributes
    if options.node_id and options.node_id not in attributes:
        raise InputError(
            f"{grid.file}: has no nodes with the attribute {options.node_id}, which --node-id "
            f"names. Their attributes are: {', '.join(attributes) or 'none'}."
        )
    if not attributes:
        return grid
    columns = dict(zip(grid.keys, grid.columns, strict=True))
    notes = grid.notes
    if options.ends not in FIRST_POSITION:
        if names := _attributes_with_ids(grid, options, ids):
            columns |= {end: _ids_at(grid, names, at) for at, end in enumerate(ENDS)}
            notes += (f"a node's id is read from its attribute {' and '.join(names)}.",)
        else:
            labels = _labels(grid)
            columns |= {end: replace(columns[end], labels=labels) for end in ENDS}
    for name in villages:
        if name in attributes and name not in columns:
            columns[name], columns[f"target_{name}"] = attributes[name]
    return replace(grid, header=list(columns), columns=list(columns.values()), notes=notes)


def _attributes_with_ids(grid: Grid, options: Options, ids: Column) -> Sequence[str]:
    """Those that the user names, or the only one that fits where the nodes' names do not."""
    if options.node_id:
        return [options.node_id]
    if set(options.household) <= set(grid.node_attributes):
        return options.household
    if options.ends == IDS:
        return []
    known = set(map(loose, [*ids.texts, *ids.labels.values()]))
    nodes = list(_by_node(grid, grid.columns[:2]))
    labels = _labels(grid)
    if labels and 2 * sum(loose(label) in known for label in labels.values()) > len(labels):
        return []
    fitting = []
    for name, ends in grid.node_attributes.items():
        values = [loose(value) for value in _by_node(grid, ends).values()]
        is_each_nodes_own = len(set(values)) == len(nodes) and name not in options.columns
        if is_each_nodes_own and known.issuperset(values) and values != list(map(loose, nodes)):
            fitting.append(name)
    if len(fitting) > 1 or (fitting and not known.isdisjoint(map(loose, nodes))):
        raise InputError(
            f"{grid.file}: the nodes' attribute {fitting[0]} fits the survey's ids, and so does "
            f"{fitting[1] if len(fitting) > 1 else 'what the nodes are called'}. Name the "
            "attribute with --node-id, or pass --ends ids to take the nodes as they are called."
        )
    return fitting


def _ids_at(grid: Grid, names: Sequence[str], end: int) -> Column:
    parts = [grid.node_attributes[name][end] for name in names]
    for name, part in zip(names, parts, strict=True):
        if (is_blank := part.is_empty()).any():
            node = grid.columns[end][int(is_blank.argmax())]
            raise InputError(f"{grid.file}: the node {node!r} has links, but no {name}.")
    return from_values(map(JOINT.join, zip(*(part.cells() for part in parts), strict=True)))


def _labels(grid: Grid) -> dict[str, str]:
    """Each node's name, if all have one. As with value labels, the survey shows if they are ids."""
    for attribute in NAME_ATTRIBUTES:
        if ends := grid.node_attributes.get(attribute):
            names = _by_node(grid, ends)
            if all(names.values()):
                return names
    return {}


def _by_node(grid: Grid, ends: Sequence[Column]) -> dict[str, str]:
    nodes, values = stacked(grid.columns[:2]), stacked(ends)
    return dict(zip(nodes.cells(), values.cells(), strict=True))
