"""Importing a survey with one row a household."""

import glob
import os
import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any, TypeAlias

import networkx as nx
import numpy as np
import pandas as pd

from mfdiffusion.api.villages import TYPES_ATTRIBUTE, Names, listed
from mfdiffusion.core.errors import ConfigError, say
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats.column import Column, as_text, column_key
from mfdiffusion.importing.formats.frames import frame_grid
from mfdiffusion.importing.formats.graphs import graph_grid
from mfdiffusion.importing.formats.grid import Grid, Wanted
from mfdiffusion.importing.formats.known import read_grid, read_grids
from mfdiffusion.importing.inventory import RawFile
from mfdiffusion.importing.survey import own_files, typed_tables
from mfdiffusion.importing.survey.coherence import require_coherent
from mfdiffusion.importing.survey.link_tables import wanted_of_links
from mfdiffusion.importing.survey.options import Options
from mfdiffusion.importing.survey.tables import Imported, survey_tables
from mfdiffusion.provenance.manifest import checksums
from mfdiffusion.provenance.out_folder import replacing, require_room
from mfdiffusion.villages.names import natural_order

Table: TypeAlias = pd.DataFrame | str | os.PathLike[str]
LinkSource: TypeAlias = Table | nx.Graph
PAGE = "import.html"
FILES = (*(f"{name}.csv" for name in own_files.TABLES), own_files.TYPES_FILE, PAGE)


def import_survey(
    survey: Table,
    out: str | os.PathLike[str] | None = None,
    *,
    household: str,
    village: str | None = None,
    nominations: Names = (),
    edges: LinkSource | Sequence[LinkSource] | Mapping[Hashable, LinkSource] | None = None,
    adopted: str | None = None,
    adoption_period: str | None = None,
    never: object = None,
    start: int | str | None = None,
    leader: str | None = None,
    periods: int | str | None = None,
    covariates: Names = (),
    encoding: str | None = None,
    unknown: object = None,
    period_length: str | None = None,
    date_format: str | None = None,
    tick_boxes: Names = (),
    source: str | None = None,
    target: str | None = None,
    linked: Names = (),
    no_header: bool = False,
    edges_village: str | None = None,
    edges_sheet: Names = (),
    sheet: str | None = None,
    keep_unsurveyed: bool = False,
    allow: Names = (),
    direction: str | None = None,
    weight: str | None = None,
    weight_from: str | None = None,
    layer: str | None = None,
    layer_from: str | None = None,
    layer_columns: Names | Mapping[str, Names] = (),
    surveyed: str | None = None,
    heard: str | None = None,
) -> dict[str, pd.DataFrame]:
    """Turn a survey with one row a household into the tables households, edges and villages.

    All that is dropped or changed is noted on standard error. Names of columns are matched
    whatever their case. In `nominations`, `tick_boxes` and `edges_sheet`, `?` stands for one letter
    and `*` for any.

    Parameters
    ----------
    survey
        A data frame, or a CSV, Stata, SPSS, parquet, Excel or R file.
    out
        A folder to write the tables to, with a page that draws each village.
    household
        The column of each row's id, which must be distinct within its village.
    village
        The column of villages. Without it, the survey is of one village.
    nominations
        The columns of the ids that a row names. A cell may hold several. Tick boxes that are
        headed like `friends/7` or `friend___7` are recognised.
    edges
        Links apart from the survey: a list of pairs, an adjacency matrix or a graph; as a file,
        a data frame or a networkx graph. Several may come in a list, as a file name with a `*`,
        or in a dict by village (or by layer, with `layer_from`).
    adopted
        The column of outcomes, as 0 and 1 or as no and yes.
    adoption_period
        The column of each adoption's period (from 1) or date. It also tells the outcome.
    never
        The code, or list of codes, in that column for never. With them, a blank is unknown unless
        "blank" is among them. Without, a blank or 0 is never.
    start
        The date of period 1; or a column of each village's; or "earliest" for each village's first
        adoption. By default it is 1 or, for dates, that of the first adoption anywhere.
    leader
        The column that is 1 for those who were told first.
    periods
        For how many periods the news spreads: a number, a last date, or a column of either. By
        default, up to the last adoption. Later adoptions count as none.
    covariates
        The other columns to keep, of numbers or of categories.
    encoding
        The encoding of files that are not Unicode, such as "cp1252".
    unknown
        The code, or list of codes, for "don't know" in dates, nominations and other answers.
        "age=99" is a code of the column age alone.
    period_length
        How long a period is, such as "week" or "4 months". Dates that are days need it.
    date_format
        The form of ambiguous dates, as `strptime` takes it, such as "%d/%m/%Y".
    tick_boxes
        Columns of 0 and 1 with a household's id at the end of each name, such as "friend_*".
    source
        The column of `edges` with the household that names.
    target
        The column of `edges` with the household that is named.
    linked
        The columns of `edges` that say which pairs are links: those above 0 in any of them.
    no_header
        Whether `edges` lacks a header. A list's columns are then called 1, 2 and so on, and a
        matrix's rows are in the order of the survey's.
    edges_village
        The column of villages in `edges`, if it has another name than the survey's.
    edges_sheet
        The sheets or R objects that hold the links. Without `edges`, they are in the survey's file.
    sheet
        The sheet or R data frame that holds the survey, if several could.
    keep_unsurveyed
        Whether to keep those who are named but have no row, with unknown outcomes. Only the method
        "likelihood" can fit such data.
    allow
        The checks of the result that are not to stop the import: "unmatched", "remarks", "codes",
        "hub", "dense", "gap" or "starts". A stop names its check.
    direction
        "from-named" if news goes from the one named to the one who names, or "to-named" for the
        reverse. By default it goes both ways.
    weight
        The column of `edges` with each link's weight. 0 is no link.
    weight_from
        In place of `weight`: "cells" for the entries of a matrix, or "repeats" for the number of
        times that a pair is named.
    layer
        The column of `edges` with each link's layer, that is, its kind of tie.
    layer_from
        In place of `layer`: "tables" if each file, sheet or R object is a layer, or "relations"
        for those of a Pajek file.
    layer_columns
        The columns of nominations by layer, as {"kin": "kin*"} or as ["kin=kin*"]. They need not
        be in `nominations` too.
    surveyed
        The column that is 1 for the households that were asked about their links, and else 0.
        Those that `keep_unsurveyed` keeps were not asked.
    heard
        The column that is 1 if the household had heard in time to decide, 0 if not, and blank if
        it was not asked. A taker or a leader has heard, so a 0 there is overruled.

    Returns
    -------
    dict of pandas.DataFrame
        The tables "households", "edges" and "villages", as `villages_from_frames` takes them.

    Raises
    ------
    InputError
        If a file cannot be read in just one way, or the result fails a check.
    ConfigError
        If the options do not fit together.

    Examples
    --------
    >>> import pandas as pd
    >>> import mfdiffusion
    >>> survey = pd.DataFrame(
    ...     {"id": [1, 2, 3], "friends": ["2 3", "1", "-99"], "joined": [2020, 2022, None]}
    ... )
    >>> tables = mfdiffusion.import_survey(
    ...     survey, household="id", nominations="friends", adoption_period="joined", unknown=-99
    ... )
    >>> tables["households"]
      village household  adopted  adoption_period
    0       1         1        1              1.0
    1       1         2        1              3.0
    2       1         3        0              NaN
    >>> tables["edges"]
      village source target
    0       1      1      2
    1       1      1      3
    """
    options = Options(
        household=column_key(household),
        village=_key(village),
        nominations=tuple(listed(nominations)),
        tick_boxes=tuple(listed(tick_boxes)),
        edges_sheet=tuple(listed(edges_sheet)),
        edges_village=_key(edges_village),
        source=_key(source),
        target=_key(target),
        linked=_keys(linked),
        no_header=no_header,
        keep_unsurveyed=keep_unsurveyed,
        direction=direction,
        weight=_key(weight),
        weight_from=weight_from,
        layer=_key(layer),
        layer_from=layer_from,
        layer_columns=_layer_columns(layer_columns),
        surveyed=_key(surveyed),
        heard=_key(heard),
        adopted=_key(adopted),
        adoption_period=_key(adoption_period),
        never=_codes(never),
        unknown=_codes(unknown),
        start=_setting(start),
        periods=_setting(periods),
        period_length=period_length,
        date_format=date_format,
        leader=_key(leader),
        covariates=_keys(covariates),
        allow=tuple(listed(allow)),
    )
    links = _sources_of_links(survey if edges is None and edges_sheet else edges)
    require_coherent(options, has_edges=bool(links))
    folder = None if out is None else Path(out).expanduser()
    if folder:
        require_room(folder, "import", FILES)
    imported = survey_tables(
        _survey_grid(survey, Wanted(options.columns, encoding), sheet),
        _link_grids(links, wanted_of_links(options, encoding)),
        options,
    )
    roster, found = imported.network.roster, imported.network.links
    say(
        f"Imported {counted(len(roster.villages), 'village')}, "
        f"{counted(len(roster), 'household')} and {counted(len(found), 'link')}."
    )
    if folder:
        sources = (survey, *(each for _, each in links))
        files = [Path(each).expanduser() for each in sources if _is_file(each)]
        _save(folder, imported, asdict(options) | {"sheet": sheet, "encoding": encoding}, files)
    frames = {name: _frame(table) for name, table in imported.tables.items()}
    describe, declared = typed_tables.describe_columns, imported.declared
    frames["households"].attrs[TYPES_ATTRIBUTE] = describe(imported.types, declared)
    frames["edges"].attrs[TYPES_ATTRIBUTE] = describe({}, declared)
    return frames


def _key(name: str | None) -> str | None:
    return column_key(name) if name else None


def _keys(names: Names) -> tuple[str, ...]:
    return tuple(dict.fromkeys(map(column_key, listed(names))))


def _layer_columns(given: Names | Mapping[str, Names]) -> tuple[tuple[str, str], ...]:
    if isinstance(given, Mapping):
        pairs = [(name, pattern) for name, each in given.items() for pattern in listed(each)]
    else:
        pairs = [entry.rpartition("=")[::2] for entry in listed(given)]
    for name, pattern in pairs:
        if not (as_text(name) and pattern.strip()):
            raise ConfigError(
                "--layer-columns takes a layer's name and its columns, as in "
                f"'kin=kin*,advice=ask1,advice=ask2'; not {name or pattern!r} alone."
            )
    return tuple((as_text(name), pattern.strip()) for name, pattern in pairs)


def _codes(codes: object) -> tuple[str, ...]:
    if codes is None:
        return ()
    if isinstance(codes, str) and re.fullmatch(r"-?\d+(, *-?\d+)+", codes):
        raise ConfigError(f"pass several codes as a list, such as [{codes}], and not as one text.")
    if isinstance(codes, Iterable) and not isinstance(codes, str):
        return tuple(map(as_text, codes))
    return (as_text(codes),)


def _setting(value: object) -> int | str | None:
    """A whole number of any type as an int, and a date or a name as text."""
    if value is None or isinstance(value, str):
        return value
    text = as_text(value)
    return int(text) if text.lstrip("-").isdecimal() else text


def _is_file(table: object) -> bool:
    return isinstance(table, str | os.PathLike)


def _sources_of_links(edges: Any) -> list[tuple[str | None, LinkSource]]:
    """Each file, frame or graph of links, after the name of its village if that is given."""
    if edges is None:
        return []
    if isinstance(edges, Mapping):
        return [(as_text(name), each) for name, each in edges.items()]
    sources: list[LinkSource] = []
    for each in edges if isinstance(edges, list | tuple) else [edges]:
        if _is_file(each) and not (path := Path(each).expanduser()).exists():
            sources += sorted(glob.glob(str(path)), key=natural_order) or [path]
        else:
            sources.append(each)
    return [(None, each) for each in sources]


def _survey_grid(survey: Table, wanted: Wanted, sheet: str | None) -> Grid:
    if _is_file(survey):
        return read_grid(RawFile(Path(survey).expanduser()), wanted, sheet)
    if sheet:
        raise ConfigError("sheet names a part of a file, but the survey is not a file.")
    return frame_grid(survey, "survey", wanted)


def _link_grids(
    links: Sequence[tuple[str | None, LinkSource]], wanted: Wanted
) -> dict[str, list[Grid]]:
    """By source, its tables. One that is alone in its file takes the file's name, or the given."""
    grids = {}
    for number, (name, source) in enumerate(links, 1):
        place = "edges" if len(links) == 1 else f"edges {name or number}"
        if _is_file(source):
            path = Path(source).expanduser()
            place, name, found = str(path), name or path.stem, read_grids(RawFile(path), wanted)
        elif isinstance(source, nx.Graph):
            found = [graph_grid(source, place, wanted)]
        else:
            found = [frame_grid(source, place, wanted)]
        grids[place] = found if len(found) > 1 else [replace(found[0], name=name or "")]
    return grids


def _save(folder: Path, imported: Imported, options: Mapping[str, Any], files: list[Path]) -> None:
    from mfdiffusion.reporting.article.import_page import write_import_page  # Slow to import.

    with replacing(
        folder, {"import": options, "notes": imported.notes}, checksums(files)
    ) as scratch:
        typed_tables.write_tables(scratch, imported.tables, imported.types, imported.declared)
        write_import_page(scratch / PAGE, imported)


def _frame(table: typed_tables.Table) -> pd.DataFrame:
    columns = {}
    for name, values in table.items():
        if isinstance(values, Column):
            columns[name] = values.distinct.take(values.codes).to_pandas()
        else:
            is_whole = ((values % 1 == 0) & (abs(values) < 2**53)).all()
            columns[name] = values.astype(np.int64) if is_whole else values
    return pd.DataFrame(columns)
