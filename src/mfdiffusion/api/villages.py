"""A researcher's villages, from a folder, from data frames or from graphs."""

import os
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path

import networkx as nx
import pandas as pd

from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.data.formats.column import as_text
from mfdiffusion.data.formats.sheet import sheet_from_frame
from mfdiffusion.data.survey import own
from mfdiffusion.data.survey.own_files import TABLES
from mfdiffusion.data.village import Village

Names = str | Sequence[str]


def require_list(villages: Sequence[Village]) -> None:
    if not isinstance(villages, Sequence) or {type(each) for each in villages} != {Village}:
        raise InputError("pass a list of one or more villages, such as read_villages returns.")
    if len({village.name for village in villages}) < len(villages):
        raise InputError("two of the villages have the same id.")


def listed(names: Names) -> list[str]:
    return [names] if isinstance(names, str) else list(names)


def read_villages(
    folder: str | os.PathLike[str],
    *,
    encoding: str | None = None,
    covariates: Names | None = None,
) -> list[Village]:
    """Read `households`, `edges` and `villages` from a folder.

    By default, every further column of numbers or categories is a covariate.
    """
    chosen = None if covariates is None else listed(covariates)
    return own.read_own_villages(Path(folder).expanduser(), encoding, chosen)


def villages_from_frames(
    households: pd.DataFrame,
    edges: pd.DataFrame,
    villages: pd.DataFrame,
    *,
    covariates: Names | None = None,
) -> list[Village]:
    """The same three tables as data frames. Messages count rows from 1."""
    frames = zip((households, edges, villages), TABLES.items(), strict=True)
    people, links, periods = (sheet_from_frame(frame, *table) for frame, table in frames)
    chosen = None if covariates is None else listed(covariates)
    return own.assemble_villages(people, links, periods, chosen)


def villages_from_graphs(
    graphs: Mapping[Hashable, nx.Graph],
    periods: int | Mapping[Hashable, int],
    *,
    covariates: Names = (),
) -> list[Village]:
    """One graph a village. Nodes carry the named covariates and, all or none of them, `leader`
    and `adopted`; optionally `adoption_period`. Links count as undirected."""
    if not isinstance(graphs, Mapping) or not all(isinstance(g, nx.Graph) for g in graphs.values()):
        raise InputError("pass a dict of networkx graphs by village, such as {'Alur': graph}.")
    nodes = [(name, node, graph.nodes[node]) for name, graph in graphs.items() for node in graph]
    roles = [key for key in ("leader", "adopted") if any(key in traits for *_, traits in nodes)]
    needed = [*roles, *listed(covariates)]
    for village, node, traits in nodes:
        if missing := [name for name in needed if name not in traits]:
            raise InputError(f"village {village!r}, node {node!r}: has no {missing[0]!r}.")
    columns = [*needed, "adoption_period"]
    households = [(village, node, *map(traits.get, columns)) for village, node, traits in nodes]
    by_village = periods if isinstance(periods, Mapping) else dict.fromkeys(graphs, periods)
    return villages_from_frames(
        pd.DataFrame(households, columns=[*TABLES["households"], *columns], dtype=object),
        _edges(graphs),
        pd.DataFrame(
            [(as_text(name), by_village.get(name)) for name in graphs], columns=TABLES["villages"]
        ),
        covariates=covariates,
    )


def _edges(graphs: Mapping[Hashable, nx.Graph]) -> pd.DataFrame:
    if directed := sum(graph.is_directed() for graph in graphs.values()):
        warn(f"the directions of links are dropped, in {directed} of the graphs.")
    rows = [
        (name, *link) for name, g in graphs.items() for link in g.edges(data="weight", default=1)
    ]
    edges = pd.DataFrame(rows, columns=[*TABLES["edges"], "weight"], dtype=object)
    return edges.drop(columns="weight") if (edges["weight"] == 1).all() else edges
