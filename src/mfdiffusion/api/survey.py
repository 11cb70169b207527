"""Importing a survey with one row a person."""

import os
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from mfdiffusion.api.villages import Names, listed
from mfdiffusion.core.errors import ConfigError, InputError, say, warn
from mfdiffusion.core.files import FORMULA_STARTS, write_csv
from mfdiffusion.data.formats.column import as_text, column_key
from mfdiffusion.data.formats.grid import Grid
from mfdiffusion.data.formats.sheet import counted, read_grid
from mfdiffusion.data.formats.text import NUMBER
from mfdiffusion.data.formats.typed import frame_grid
from mfdiffusion.data.inventory import RawFile
from mfdiffusion.data.survey import own_files
from mfdiffusion.data.survey.tables import Roles, survey_tables
from mfdiffusion.provenance.manifest import checksums, read_manifest
from mfdiffusion.provenance.out_folder import replacing, require_free

Table: TypeAlias = pd.DataFrame | str | os.PathLike[str]
FILES = tuple(f"{name}.csv" for name in own_files.TABLES)


def import_survey(
    survey: Table,
    out: str | os.PathLike[str] | None = None,
    *,
    household: str,
    village: str | None = None,
    nominations: Names = (),
    edges: Table | None = None,
    adopted: str | None = None,
    adoption_period: str | None = None,
    never: object = None,
    start: int | None = None,
    leader: str | None = None,
    periods: int | str | None = None,
    covariates: Names = (),
    encoding: str | None = None,
) -> dict[str, pd.DataFrame]:
    """The three tables, as `villages_from_frames` takes them. With `out`, they are written too."""
    if not nominations and edges is None:
        raise ConfigError(
            "name the columns of links with --nominations, or their file with --edges."
        )
    if (never is not None or start is not None) and not adoption_period:
        raise ConfigError("--never and --start describe --adoption-period, which is not given.")
    codes = [] if never is None else never if isinstance(never, list | tuple | set) else [never]
    roles = Roles(
        column_key(household),
        village and column_key(village),
        tuple(listed(nominations)),
        adopted and column_key(adopted),
        adoption_period and column_key(adoption_period),
        tuple(map(as_text, codes)),
        start,
        leader and column_key(leader),
        column_key(periods) if isinstance(periods, str) else periods,
        tuple(dict.fromkeys(map(column_key, listed(covariates)))),
    )
    folder = None if out is None else Path(out).expanduser()
    if folder:
        _require_room(folder)
    listing = (
        None if edges is None else _grid(edges, "edges", own_files.TABLES["edges"][1:], encoding)
    )
    tables, notes = survey_tables(_grid(survey, "survey", roles.named, encoding), roles, listing)
    frames = {name: pd.DataFrame(columns, dtype=object) for name, columns in tables.items()}
    sizes = [
        counted(len(frames[name]), thing)
        for name, thing in (("villages", "village"), ("households", "household"), ("edges", "link"))
    ]
    say(f"Imported {sizes[0]}, {sizes[1]} and {sizes[2]}.")
    if folder:
        notes += _note_formulas(frames["households"])
        sources = [
            Path(each).expanduser()
            for each in (survey, edges)
            if isinstance(each, str | os.PathLike)
        ]
        with replacing(
            folder, {"import": asdict(roles), "notes": notes}, checksums(sources)
        ) as scratch:
            for name, frame in frames.items():
                write_csv(scratch / f"{name}.csv", frame.to_dict("records"))
    return {name: frame.infer_objects() for name, frame in frames.items()}


def _note_formulas(households: pd.DataFrame) -> list[str]:
    texts = {cell for name in households for cell in households[name] if isinstance(cell, str)}
    guarded = sorted(t for t in texts if t.startswith(FORMULA_STARTS) and not NUMBER.fullmatch(t))
    if not guarded:
        return []
    note = (
        f"text that a spreadsheet would run is written after an apostrophe: "
        f"{counted(len(guarded), 'value')}, such as '{guarded[0]}"
    )
    warn(note)
    return [note]


def _grid(table: Table, name: str, needed: Sequence[str], encoding: str | None) -> Grid:
    if isinstance(table, str | os.PathLike):
        return read_grid(RawFile(Path(table).expanduser()), needed, encoding)
    return frame_grid(table, name, needed)


def _require_room(folder: Path) -> None:
    require_free(folder, FILES)
    if "fit" in read_manifest(folder):
        raise InputError(f"{folder}: holds the results of a fit. Choose another folder.")
