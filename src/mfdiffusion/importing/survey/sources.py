"""A survey's tables as the user hands them over: files, patterns of files, frames or graphs."""

import glob
import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import networkx as nx
import pandas as pd

from mfdiffusion.core.errors import ConfigError
from mfdiffusion.importing.formats.column import as_text
from mfdiffusion.importing.formats.frames import frame_grid
from mfdiffusion.importing.formats.graphs import graph_grid
from mfdiffusion.importing.formats.grid import Grid, Wanted
from mfdiffusion.importing.formats.known import read_grid, read_grids
from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.villages.names import natural_order

SurveySource: TypeAlias = pd.DataFrame | str | os.PathLike[str]
LinkSource: TypeAlias = SurveySource | nx.Graph


def is_file(table: object) -> bool:
    return isinstance(table, str | os.PathLike)


def sources_of_links(edges: Any) -> list[tuple[str | None, LinkSource]]:
    """Each file, frame or graph of links, after the name of its village if that is given."""
    if edges is None:
        return []
    if isinstance(edges, Mapping):
        return [(as_text(name), each) for name, each in edges.items()]
    sources: list[LinkSource] = []
    for each in edges if isinstance(edges, list | tuple) else [edges]:
        if is_file(each) and not (path := Path(each).expanduser()).exists():
            sources += sorted(glob.glob(str(path)), key=natural_order) or [path]
        else:
            sources.append(each)
    return [(None, each) for each in sources]


def survey_grid(survey: SurveySource, wanted: Wanted, sheet: str | None) -> Grid:
    if is_file(survey):
        return read_grid(RawFile(Path(survey).expanduser()), wanted, sheet)
    if sheet:
        raise ConfigError("sheet names a part of a file, but the survey is not a file.")
    return frame_grid(survey, "survey", wanted)


def link_grids(
    links: Sequence[tuple[str | None, LinkSource]], wanted: Wanted
) -> dict[str, list[Grid]]:
    """By source, its tables. One that is alone in its file takes the file's name, or the given."""
    grids = {}
    for number, (name, source) in enumerate(links, 1):
        place = "edges" if len(links) == 1 else f"edges {name or number}"
        if is_file(source):
            path = Path(source).expanduser()
            place, name, found = str(path), name or path.stem, read_grids(RawFile(path), wanted)
        elif isinstance(source, nx.Graph):
            found = [graph_grid(source, place, wanted)]
        else:
            found = [frame_grid(source, place, wanted)]
        grids[place] = found if len(found) > 1 else [replace(found[0], name=name or "")]
    return grids
