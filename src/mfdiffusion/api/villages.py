"""A researcher's villages, from a folder, from data frames or from graphs."""

import os
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path

import networkx as nx
import pandas as pd

from mfdiffusion.core.errors import InputError
from mfdiffusion.data import own
from mfdiffusion.data.sheet import sheet_from_frame
from mfdiffusion.data.village import Village


def require_list(villages: Sequence[Village]) -> None:
    if not isinstance(villages, Sequence) or {type(each) for each in villages} != {Village}:
        raise InputError("pass a list of one or more villages, such as read_villages returns.")
    if len({village.name for village in villages}) < len(villages):
        raise InputError("two of the villages have the same id.")


def read_villages(folder: str | os.PathLike[str], *, encoding: str | None = None) -> list[Village]:
    """Read `households`, `edges` and `villages` from a folder, as CSV, Stata or parquet."""
    return own.read_own_villages(Path(folder).expanduser(), encoding)


def villages_from_frames(
    households: pd.DataFrame, edges: pd.DataFrame, villages: pd.DataFrame
) -> list[Village]:
    """The same three tables as data frames. Messages count rows from 1."""
    frames = zip((households, edges, villages), own.TABLES.items(), strict=True)
    return own.assemble_villages(
        *(sheet_from_frame(frame, name, needed) for frame, (name, needed) in frames)
    )


def villages_from_graphs(
    graphs: Mapping[Hashable, nx.Graph],
    periods: int | Mapping[Hashable, int],
    *,
    covariates: Sequence[str] = (),
) -> list[Village]:
    """One graph a village. Nodes carry `leader`, `adopted`, the named covariates and, optionally,
    `adoption_period`. Links count as undirected."""
    needed, households = ["leader", "adopted", *covariates], []
    for village, graph in graphs.items():
        for node, traits in graph.nodes(data=True):
            if missing := [name for name in needed if name not in traits]:
                raise InputError(f"village {village!r}, node {node!r}: has no {missing[0]!r}.")
            households.append((village, node, *map(traits.get, [*needed, "adoption_period"])))
    edges = [(village, *link) for village, graph in graphs.items() for link in graph.edges()]
    by_village = periods if isinstance(periods, Mapping) else dict.fromkeys(graphs, periods)
    columns = ["village", "household", *needed, "adoption_period"]
    return villages_from_frames(
        pd.DataFrame(households, columns=columns, dtype=object),
        pd.DataFrame(edges, columns=own.TABLES["edges"], dtype=object),
        pd.DataFrame(
            [(name, by_village.get(name)) for name in graphs], columns=own.TABLES["villages"]
        ),
    )
