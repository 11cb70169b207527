"""Importing a survey with one row a household."""

import os
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mfdiffusion.api.villages import TYPES_ATTRIBUTE, Names
from mfdiffusion.core.errors import say
from mfdiffusion.core.words import counted
from mfdiffusion.importing.formats.column import Column
from mfdiffusion.importing.formats.grid import Wanted
from mfdiffusion.importing.survey import own_files, typed_tables
from mfdiffusion.importing.survey.coherence import require_coherent, require_own_roles
from mfdiffusion.importing.survey.imported import Imported
from mfdiffusion.importing.survey.keywords import read_options
from mfdiffusion.importing.survey.link_tables import wanted_of_links
from mfdiffusion.importing.survey.options import Options
from mfdiffusion.importing.survey.sources import (
    LinkSource,
    SurveySource,
    is_file,
    link_grids,
    sources_of_links,
    survey_grid,
)
from mfdiffusion.importing.survey.tables import survey_tables
from mfdiffusion.provenance.manifest import checksums
from mfdiffusion.provenance.out_folder import replacing, require_room

PAGE = "import.html"
FILES = (*(f"{name}.csv" for name in own_files.TABLES), own_files.TYPES_FILE, PAGE)


def import_survey(
    survey: SurveySource,
    out: str | os.PathLike[str] | None = None,
    *,
    household: Names,
    village: Names | None = None,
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
    source: Names | None = None,
    target: Names | None = None,
    linked: Names = (),
    no_header: bool = False,
    edges_village: Names | None = None,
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
    target_village: Names = (),
    ends: str | None = None,
    node_id: str | None = None,
    members: bool = False,
    wave: str | None = None,
) -> dict[str, pd.DataFrame]:
    """Turn a survey with one row a household into the tables households, edges and villages.

    All that is dropped or changed is noted on standard error. Names of columns are matched
    whatever their case. In `nominations`, `tick_boxes`, `target`, `target_village` and
    `edges_sheet`, `?` stands for one letter and `*` for any. A heading in full always matches.

    Parameters
    ----------
    survey
        A data frame, or a CSV, Stata, SPSS, parquet, Excel or R file.
    out
        A folder to write the tables to, with a page that draws each village.
    household
        The column of each row's id, or the columns that make it up. It must be distinct within its
        village, but for `members` and `wave`.
    village
        The column of villages, or several. Without it, the survey is of one village.
    nominations
        The columns of the ids that a row names. A cell may hold several. Tick boxes that are
        headed like `friends/7`, `friend___7` or `Friends (choice=7)` are recognised.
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
        The column of `edges` with the household that names, or the columns that make up its id.
    target
        The columns of `edges` with the households that are named.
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
    target_village
        The column with the village of who is named, or one for each column of ids. Those in another
        village are dropped. A name such as `alter_village` beside `alter` is recognised.
    ends
        What the ends in `edges` are: "ids", or "positions" among the survey's rows, or
        "positions-from-0". By default they are ids, and the import stops if they may be positions.
    node_id
        The attribute of a graph's nodes with their ids, if it is not named as `household` is.
    members
        Whether each row is a member of a household. Their links are pooled, and the household took
        up, led, heard or was asked if any member did or was.
    wave
        The column of waves, as numbers or dates, if a household has a row in each. An adoption is
        dated by the first wave in which `adopted` is 1.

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
    keywords = locals()
    options = read_options({field.name: keywords[field.name] for field in fields(Options)})
    links = sources_of_links(survey if edges is None and edges_sheet else edges)
    require_coherent(options, has_edges=bool(links))
    folder = None if out is None else Path(out).expanduser()
    if folder:
        require_room(folder, "import", FILES)
    grid = survey_grid(survey, Wanted(options.columns, encoding), sheet)
    options = options.beside_header(grid.keys)
    require_own_roles(options)
    imported = survey_tables(grid, link_grids(links, wanted_of_links(options, encoding)), options)
    roster, found = imported.network.roster, imported.network.links
    say(
        f"Imported {counted(len(roster.villages), 'village')}, "
        f"{counted(len(roster), 'household')} and {counted(len(found), 'link')}."
    )
    if folder:
        sources = (survey, *(each for _, each in links))
        files = [Path(each).expanduser() for each in sources if is_file(each)]
        _save(folder, imported, asdict(options) | {"sheet": sheet, "encoding": encoding}, files)
    frames = {name: _frame(table) for name, table in imported.tables.items()}
    describe, declared = typed_tables.describe_columns, imported.declared
    frames["households"].attrs[TYPES_ATTRIBUTE] = describe(imported.types, declared)
    frames["edges"].attrs[TYPES_ATTRIBUTE] = describe({}, declared)
    return frames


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
