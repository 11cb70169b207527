"""The files of a saved fit."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Array
from mfdiffusion.core.json_data import from_json_data
from mfdiffusion.core.parquet import read_parquet, write_parquet, write_parquet_parts
from mfdiffusion.inference.fit import MOMENTS, Fit
from mfdiffusion.inference.moments.criterion import read_surface, write_surface
from mfdiffusion.inference.moments.search import GridSearch
from mfdiffusion.model.models import WITH_OUTSIDE
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.model.uncertainty import read_draws, write_draws
from mfdiffusion.villages.coding import Source
from mfdiffusion.villages.village import Village

DRAWS = "fit/draws.parquet"
HOUSEHOLDS = "fit/households.parquet"
LINKS = "fit/links.parquet"
BOOTSTRAP = "fit/bootstrap.parquet"
CHAINS = "fit/chains.parquet"
SURFACE = "surfaces/main.parquet"
# The fields of `Fit` that are kept among the details of the draws' file.
JSON_FIELDS = ("method", "seed", "logit_note", "reading", "settings", "synthetic")
FRAME_FIELDS = ("estimates", "logit", "checks", "prediction")
# The codes of a stored outcome. Not taking up is 0.
TOOK_UP, UNKNOWN = 1, 2


def write_fitted(folder: Path, fitted: Fit) -> None:
    details = {name: getattr(fitted, name) for name in JSON_FIELDS}
    details |= {name: getattr(fitted, name).to_dict("list") for name in FRAME_FIELDS}
    details["process"] = asdict(fitted.options)
    details["source"] = asdict(fitted.villages[0].source) | {"files": fitted.inputs.checksums()}
    del details["source"]["read_in"]  # The manifest has it, in a form that survives a move.
    write_draws(folder / DRAWS, fitted.draws, **details)
    _write_villages(folder, fitted.villages)
    if fitted.search:
        write_surface(folder / SURFACE, fitted.search.surface)
        write_parquet(folder / BOOTSTRAP, fitted.search.draws)
    if fitted.chains is not None:
        columns = {name: column.to_numpy() for name, column in fitted.chains.items()}
        write_parquet(folder / CHAINS, columns)


def read_fitted(folder: Path) -> Fit:
    """All but `inputs`: the villages' source names those files, but not from which folder."""
    details = read_parquet(folder / DRAWS, only=[]).details
    fields = {name: details[name] for name in JSON_FIELDS}
    fields |= {name: pd.DataFrame(details[name]) for name in FRAME_FIELDS}
    fields["reading"] = tuple(fields["reading"])
    if details["method"] == MOMENTS:
        bootstrap = read_parquet(folder / BOOTSTRAP).columns
        fields["grid_fit"] = GridSearch(read_surface(folder / SURFACE), bootstrap)
    else:
        fields["chains"] = pd.DataFrame(read_parquet(folder / CHAINS).columns)
    return Fit(
        villages=_read_villages(folder, from_json_data(Source, details["source"])),
        options=_read_process(details),
        draws=read_draws(folder / DRAWS),
        **fields,
    )


def _read_process(details: dict[str, Any]) -> SimulationOptions:
    """Fits that were saved before a process named its model have it only in their settings."""
    if details["method"] == MOMENTS:
        model_name = details["settings"]["config"]["analyses"]["main"]["model"]
    else:
        model_name = WITH_OUTSIDE.name
    return SimulationOptions(**{"model_name": model_name, **details["process"]})


def _write_villages(folder: Path, villages: Sequence[Village]) -> None:
    """All villages go in two files, since there may be thousands. Links are row numbers."""
    outcomes, covariates = list(villages[0].outcomes), list(villages[0].covariates)
    write_parquet_parts(
        folder / HOUSEHOLDS,
        (_household_columns(village, outcomes, covariates) for village in villages),
        villages=[(v.name, v.size, len(v.edges), v.months, v.periods) for v in villages],
        outcomes=outcomes,
        covariates=covariates,
    )
    links = (village.edges.astype(np.int32) for village in villages)
    write_parquet_parts(folder / LINKS, ({"source": e[:, 0], "target": e[:, 1]} for e in links))


def _household_columns(
    village: Village, outcomes: Sequence[str], covariates: Sequence[str]
) -> dict[str, Any]:
    """Outcomes and covariates are numbered, so that a user's names cannot clash with ours."""
    dates = village.adoption_period
    columns: dict[str, Array] = {
        "household": village.households,
        "leader": village.leader,
        "date": np.zeros(village.size, np.int64) if dates is None else dates,
    }
    for number, name in enumerate(outcomes):
        took_up = np.where(village.outcomes[name], TOOK_UP, 0)
        columns[f"y{number}"] = np.where(village.known(name), took_up, UNKNOWN)
    for number, name in enumerate(covariates):
        columns[f"x{number}"] = village.covariates[name]
    return columns


def _read_villages(folder: Path, source: Source) -> list[Village]:
    everyone, details = read_parquet(folder / HOUSEHOLDS)
    links = np.column_stack(list(read_parquet(folder / LINKS).columns.values())).astype(np.int64)
    dated = everyone["date"].any()
    villages, first_row, first_link = [], 0, 0
    for name, size, link_count, months, periods in details["villages"]:
        own = {key: values[first_row : first_row + size] for key, values in everyone.items()}
        codes = {outcome: own[f"y{n}"] for n, outcome in enumerate(details["outcomes"])}
        village = Village(
            name=name,
            households=own["household"],
            edges=links[first_link : first_link + link_count],
            leader=own["leader"],
            covariates={term: own[f"x{n}"] for n, term in enumerate(details["covariates"])},
            outcomes={outcome: values == TOOK_UP for outcome, values in codes.items()},
            adoption_period=own["date"] if dated else None,
            months=months,
            periods=periods,
            unknown={outcome: values == UNKNOWN for outcome, values in codes.items()},
            source=source,
        )
        villages.append(village)
        first_row += size
        first_link += link_count
    return villages
