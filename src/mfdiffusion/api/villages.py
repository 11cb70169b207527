"""A researcher's villages, from a folder, from data frames or from graphs."""

import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import networkx as nx
import pandas as pd

from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.importing.formats.column import as_text
from mfdiffusion.importing.formats.graphs import require_directed
from mfdiffusion.importing.formats.sheet import sheet_from_frame
from mfdiffusion.importing.survey import own
from mfdiffusion.importing.survey.declared import LAYER, SURVEYED, WEIGHT
from mfdiffusion.importing.survey.own_files import TABLES
from mfdiffusion.importing.survey.typed_tables import parse_declared, parse_types
from mfdiffusion.villages.village import HEARD, Village

Names = str | Sequence[str]
# Where the frames from `import_survey` keep the types of covariates, and what was declared.
TYPES_ATTRIBUTE = "mfdiffusion"


def require_list(villages: Sequence[Village]) -> None:
    """Refuse anything but a list of villages with distinct ids."""
    if not isinstance(villages, Sequence) or {type(each) for each in villages} != {Village}:
        raise InputError("pass a list of one or more villages, such as read_villages returns.")
    if len({village.name for village in villages}) < len(villages):
        raise InputError("two of the villages have the same id.")
    if len({village.links.declared for village in villages}) > 1:
        raise InputError(
            "the villages' links differ in direction, weights or layers. Read them together."
        )


def listed(names: Names) -> list[str]:
    """One name or several, as a list."""
    return [names] if isinstance(names, str) else list(names)


def read_villages(
    folder: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    covariates: Names | None = None,
    direction: str | None = None,
    weight: str | None = None,
    layer: str | None = None,
    surveyed: str | None = None,
    heard: str | None = None,
) -> list[Village]:
    """Read the tables `households`, `edges` and `villages` from a folder.

    All that is left out or filled in is noted on standard error.

    Parameters
    ----------
    folder
        Holds the three tables, as `import_survey` writes them or as CSV, Stata, SPSS, parquet,
        Excel or R files of your own. `villages_from_frames` describes their columns.
    encoding
        The encoding of files that are not Unicode, such as "cp1252".
    covariates
        The columns of `households` on which take-up depends. By default, they are all further
        columns of numbers or categories. An empty list means none.
    direction, weight, layer, surveyed, heard
        As for `villages_from_frames`. By default, they are what the import declared.

    Returns
    -------
    list
        The villages in order of their ids, for `estimate` or `choose_seeds`.

    Raises
    ------
    InputError
        If a table is missing or malformed. The message names the file, the row and the cause.

    Examples
    --------
    >>> import pandas as pd
    >>> import mfdiffusion
    >>> survey = pd.DataFrame({"place": list("AABB"), "id": [1, 2, 1, 2], "friend": [2, 0, 2, 1]})
    >>> tables = mfdiffusion.import_survey(
    ...     survey, "tables", village="place", household="id", nominations="friend", periods=4
    ... )
    >>> len(mfdiffusion.read_villages("tables"))
    2
    """
    chosen = None if covariates is None else listed(covariates)
    given = {"direction": direction, "weight": weight, "layer": layer}
    given |= {"surveyed": surveyed, "heard": heard}
    return own.read_own_villages(Path(folder).expanduser(), encoding, chosen, given=given)


def villages_from_frames(
    households: pd.DataFrame,
    edges: pd.DataFrame,
    villages: pd.DataFrame,
    *,
    covariates: Names | None = None,
    direction: str | None = None,
    weight: str | None = None,
    layer: str | None = None,
    surveyed: str | None = None,
    heard: str | None = None,
) -> list[Village]:
    """Make villages from the three tables as data frames.

    Ids are compared as text. Messages count rows from 1. Frames from `import_survey` carry what was
    declared there. A keyword overrides that, and "" withdraws it.

    Parameters
    ----------
    households
        A row for each household, with `village` and `household` (its id). For fitting, also
        `leader` (1 if told first), `adopted` (0, 1 or missing) and, where known,
        `adoption_period` (from 1). Further columns are covariates.
    edges
        A row for each link, with `village`, `source` (who names) and `target` (who is named).
    villages
        A row for each village, with `village` and `periods`, the rounds of deciding and talking.
    covariates
        The columns of `households` on which take-up depends. By default, they are all further
        columns of numbers or categories. An empty list means none.
    direction
        "from-named" if news goes from the target to the source, or "to-named" for the reverse.
        Without it, news goes both ways.
    weight
        The column of `edges` with each link's weight. 0 is no link.
    layer
        The column of `edges` with each link's layer, that is, its kind of tie.
    surveyed
        The column of `households` that is 1 for those who were asked about their links, and else 0.
    heard
        The column of `households` that is 1 for those who had heard in time to decide, 0 for those
        who had not, and missing for those who were not asked.

    Returns
    -------
    list
        The villages in order of their ids, for `estimate` or `choose_seeds`.

    Examples
    --------
    >>> import pandas as pd
    >>> import mfdiffusion
    >>> households = pd.DataFrame(
    ...     {"village": "Alur", "household": [1, 2, 3], "leader": [1, 0, 0], "adopted": [1, 1, 0]}
    ... )
    >>> edges = pd.DataFrame({"village": "Alur", "source": [1, 2], "target": [2, 3]})
    >>> villages = pd.DataFrame({"village": ["Alur"], "periods": [4]})
    >>> len(mfdiffusion.villages_from_frames(households, edges, villages))
    1
    """
    frames = zip((households, edges, villages), TABLES.items(), strict=True)
    people, links, periods = (sheet_from_frame(frame, *table) for frame, table in frames)
    chosen = None if covariates is None else listed(covariates)
    of_people, of_links = (frame.attrs.get(TYPES_ATTRIBUTE, {}) for frame in (households, edges))
    # Many of pandas' operations drop the attributes, so each frame stands in for the other.
    answers = parse_declared(of_people or of_links)
    recorded = replace(
        parse_declared(of_links or of_people), surveyed=answers.surveyed, heard=answers.heard
    )
    given = {"direction": direction, "weight": weight, "layer": layer}
    given |= {"surveyed": surveyed, "heard": heard}
    return own.assemble_villages(
        people, links, periods, chosen, types=parse_types(of_people), recorded=recorded, given=given
    )


def villages_from_graphs(
    graphs: Mapping[Hashable, nx.Graph],
    periods: int | Mapping[Hashable, int],
    *,
    covariates: Names = (),
    direction: str | None = None,
    weight: str | None = None,
    layer: str | None = None,
    surveyed: str | None = None,
    heard: str | None = None,
) -> list[Village]:
    """Make villages from networkx graphs, whose nodes are households.

    Parameters
    ----------
    graphs
        A graph for each village, by its id. For fitting, every node has the attributes `leader`
        and `adopted` (0 or 1) and, where known, `adoption_period` (from 1). An edge of weight 0
        is no link. A multigraph may have an edge for each layer.
    periods
        The rounds of deciding and talking: one number, or a dict by village.
    covariates
        The attributes of the nodes on which take-up depends.
    direction
        For directed graphs: "to-named" if news follows the arrows, or "from-named" if it goes
        against them. Without it, news goes both ways.
    weight
        The attribute of the edges with their weight.
    layer
        The attribute of the edges with their layer, that is, their kind of tie.
    surveyed
        The attribute of the nodes that is 1 for those who were asked about their links, and else 0.
    heard
        The attribute of the nodes that is 1 for those who had heard in time to decide, and 0 for
        those who had not. A node without it was not asked.

    Returns
    -------
    list
        The villages in order of their ids, for `estimate` or `choose_seeds`.

    Examples
    --------
    >>> import networkx as nx
    >>> import mfdiffusion
    >>> graph = nx.path_graph(3)
    >>> nx.set_node_attributes(graph, {0: 1, 1: 0, 2: 0}, "leader")
    >>> nx.set_node_attributes(graph, {0: 1, 1: 1, 2: 0}, "adopted")
    >>> len(mfdiffusion.villages_from_graphs({"Alur": graph}, periods=4))
    1
    """
    if not isinstance(graphs, Mapping) or not all(isinstance(g, nx.Graph) for g in graphs.values()):
        raise InputError("pass a dict of networkx graphs by village, such as {'Alur': graph}.")
    nodes = [(name, node, graph.nodes[node]) for name, graph in graphs.items() for node in graph]
    roles = [key for key in ("leader", "adopted") if any(key in traits for *_, traits in nodes)]
    needed = list(dict.fromkeys([*roles, *listed(covariates), *filter(None, [surveyed])]))
    for village, node, traits in nodes:
        if missing := [name for name in needed if name not in traits]:
            raise InputError(f"village {village!r}, node {node!r}: has no {missing[0]!r}.")
    if not surveyed and any(SURVEYED in traits for *_, traits in nodes):
        warn(f"if {SURVEYED} marks the nodes that were asked, pass surveyed={SURVEYED!r}.")
    if not heard and any(HEARD in traits for *_, traits in nodes):
        warn(f"if {HEARD} says which nodes had heard in time to decide, pass heard={HEARD!r}.")
    columns = list(dict.fromkeys([*needed, "adoption_period", *filter(None, [heard])]))
    households = [(village, node, *map(traits.get, columns)) for village, node, traits in nodes]
    by_village = periods if isinstance(periods, Mapping) else dict.fromkeys(graphs, periods)
    return villages_from_frames(
        pd.DataFrame(households, columns=[*TABLES["households"], *columns], dtype=object),
        _edges(graphs, direction, weight, layer),
        pd.DataFrame(
            [(as_text(name), by_village.get(name)) for name in graphs], columns=TABLES["villages"]
        ),
        covariates=covariates,
        direction=direction,
        weight=WEIGHT if weight else None,
        layer=LAYER if layer else None,
        surveyed=surveyed,
        heard=heard,
    )


def _edges(
    graphs: Mapping[Hashable, nx.Graph],
    direction: str | None,
    weight: str | None,
    layer: str | None,
) -> pd.DataFrame:
    if direction:
        for name, graph in graphs.items():
            require_directed(graph.is_directed(), f"village {name!r}")
    elif directed := sum(graph.is_directed() for graph in graphs.values()):
        warn(
            f"the directions of links are dropped, in {directed} of the graphs. To keep them, "
            "pass direction."
        )
    needed, rows = [name for name in (weight, layer) if name], []
    for name, graph in graphs.items():
        for source, target, about in graph.edges(data=True):
            if missing := [key for key in needed if key not in about]:
                raise InputError(
                    f"village {name!r}, edge {(source, target)}: has no {missing[0]!r}."
                )
            values = about.get(weight or WEIGHT, 1), about.get(layer or LAYER)
            rows.append((name, source, target, *values))
    edges = pd.DataFrame(rows, columns=[*TABLES["edges"], WEIGHT, LAYER], dtype=object)
    if not weight and (edges[WEIGHT] == 1).all():
        del edges[WEIGHT]
    if not layer and edges.pop(LAYER).notna().any():
        warn(f"the edges' {LAYER} is not used. To keep it, pass layer={LAYER!r}.")
    return edges
