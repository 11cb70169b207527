"""All that a fit leaves behind, by either method, and its files."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.parquet import read_parquet, write_parquet, write_parquet_parts
from mfdiffusion.core.plain import from_plain
from mfdiffusion.data.coding import Source
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.models import WITH_OUTSIDE
from mfdiffusion.diffusion.setting import Setting, make_settings, whole_setting
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.estimation.criterion import read_surface, write_surface
from mfdiffusion.estimation.fit import Fit
from mfdiffusion.estimation.uncertainty import ParameterDraws, read_draws, write_draws
from mfdiffusion.likelihood.posterior import Posterior
from mfdiffusion.likelihood.specification import Model

MOMENTS, LIKELIHOOD = METHODS = ("moments", "likelihood")
DRAWS, HOUSEHOLDS, LINKS, BOOTSTRAP, CHAINS = tuple(
    f"fit/{name}.parquet" for name in ("draws", "households", "links", "bootstrap", "chains")
)
SURFACE = "surfaces/main.parquet"
KEPT_DRAWS = 2_000
FRAMES = ("estimates", "logit", "checks", "prediction")


@dataclass(frozen=True, eq=False)
class Fitted:
    """`grid_fit` is the moments'. `chains` is the likelihood's: chain, sweep, kept, each rate."""

    method: str
    villages: Sequence[Village]
    process: Process
    seed: int
    estimates: pd.DataFrame
    logit: pd.DataFrame
    logit_note: str
    draws: ParameterDraws
    grid_fit: Fit | None = None
    chains: pd.DataFrame | None = None
    checks: pd.DataFrame = field(default_factory=pd.DataFrame)
    prediction: pd.DataFrame = field(default_factory=pd.DataFrame)
    # What was read and asked for, in words and as settings, and whether the data is made up.
    reading: tuple[str, ...] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    synthetic: bool = False

    @property
    def point(self) -> dict[str, float]:
        return dict(zip(self.estimates["parameter"], self.estimates["estimate"], strict=True))

    @property
    def coefficients(self) -> Floats:
        return np.asarray(self.logit["estimate"].to_numpy())

    def own_settings(self) -> list[Setting]:
        """The moments see only each village's giant component."""
        if self.method == MOMENTS:
            return make_settings(self.villages, self.coefficients, self.process, self.seed)
        return self.whole_settings(self.villages)

    def whole_settings(self, villages: Sequence[Village]) -> list[Setting]:
        return [whole_setting(v, self.coefficients, self.process, self.seed) for v in villages]


def from_posterior(
    posterior: Posterior, villages: Sequence[Village], model: Model, seed: int
) -> Fitted:
    lengths = [len(chain.draws) for chain in posterior.chains]
    chains = {
        "chain": np.arange(1, len(lengths) + 1).repeat(lengths),
        "sweep": np.concatenate([np.arange(1, length + 1) for length in lengths]),
        "kept": np.concatenate([np.arange(len(c.draws)) >= c.warm_up for c in posterior.chains]),
        **{name: np.concatenate(posterior.series(name, True)) for name in posterior.problem.rates},
    }
    return Fitted(
        LIKELIHOOD,
        villages,
        model.fitted_process,
        seed,
        pd.DataFrame(posterior.estimates()),
        pd.DataFrame(posterior.logit()),
        "Posterior means for all who are informed. z and p take the posterior as normal.",
        posterior.draws().thinned(KEPT_DRAWS),
        chains=pd.DataFrame(chains),
    )


def write_fitted(folder: Path, fitted: Fitted) -> None:
    plain = ("method", "seed", "logit_note", "reading", "settings", "synthetic")
    details = {name: getattr(fitted, name) for name in plain}
    details |= {name: getattr(fitted, name).to_dict("list") for name in FRAMES}
    details |= {"process": asdict(fitted.process), "source": asdict(fitted.villages[0].source)}
    write_draws(folder / DRAWS, fitted.draws, **details)
    _write_villages(folder, fitted.villages)
    if fitted.grid_fit:
        write_surface(folder / SURFACE, fitted.grid_fit.surface)
        write_parquet(folder / BOOTSTRAP, fitted.grid_fit.draws)
    if fitted.chains is not None:
        write_parquet(
            folder / CHAINS, {name: fitted.chains[name].to_numpy() for name in fitted.chains}
        )


def read_fitted(folder: Path) -> Fitted:
    if not (folder / DRAWS).is_file():
        raise InputError(f"{folder}: holds no saved fit ({DRAWS}). `estimate` writes one.")
    details = read_parquet(folder / DRAWS, only=[]).details
    frames: dict[str, Any] = {name: pd.DataFrame(details.pop(name)) for name in FRAMES}
    if details["method"] == MOMENTS:
        surface = read_surface(folder / SURFACE)
        frames["grid_fit"] = Fit(surface, read_parquet(folder / BOOTSTRAP).columns)
    else:
        frames["chains"] = pd.DataFrame(read_parquet(folder / CHAINS).columns)
    if "model_name" not in details["process"]:
        details["process"]["model_name"] = _model_of_older_fit(details)
    return Fitted(
        villages=_read_villages(folder, from_plain(Source, details.pop("source"))),
        process=Process(**details.pop("process")),
        draws=read_draws(folder / DRAWS),
        reading=tuple(details.pop("reading")),
        **frames,
        **details,
    )


def _model_of_older_fit(details: dict[str, Any]) -> str:
    """Fits that were saved before a process named its model have it only in their settings."""
    if details["method"] == LIKELIHOOD:
        return WITH_OUTSIDE.name
    return str(details["settings"]["config"]["analyses"]["main"]["model"])


def _write_villages(folder: Path, villages: Sequence[Village]) -> None:
    """All in two files, with links as row numbers, since there may be thousands."""
    outcomes, covariates = list(villages[0].outcomes), list(villages[0].covariates)

    def columns(village: Village) -> dict[str, Any]:
        nobody = np.zeros(village.size, np.int64)
        dates = nobody if village.adoption_period is None else village.adoption_period
        coded = {
            f"y{n}": village.outcomes[y] + 2 * village.unknown.get(y, nobody)
            for n, y in enumerate(outcomes)
        }
        values = {f"x{n}": village.covariates[name] for n, name in enumerate(covariates)}
        return (
            {"household": village.households, "leader": village.leader, "date": dates}
            | coded
            | values
        )

    listed = [(v.name, v.size, len(v.edges), v.months, v.periods) for v in villages]
    write_parquet_parts(
        folder / HOUSEHOLDS,
        map(columns, villages),
        villages=listed,
        outcomes=outcomes,
        covariates=covariates,
    )
    ends = (
        {"source": v.edges[:, 0].astype(np.int32), "target": v.edges[:, 1].astype(np.int32)}
        for v in villages
    )
    write_parquet_parts(folder / LINKS, ends)


def _read_villages(folder: Path, source: Source) -> list[Village]:
    everyone, details = read_parquet(folder / HOUSEHOLDS)
    links = np.column_stack(list(read_parquet(folder / LINKS).columns.values())).astype(np.int64)
    villages, row, link = [], 0, 0
    for name, size, count, months, periods in details["villages"]:
        own = {key: values[row : row + size] for key, values in everyone.items()}
        coded = {y: own[f"y{n}"] for n, y in enumerate(details["outcomes"])}
        village = Village(
            name,
            own["household"],
            links[link : link + count],
            own["leader"],
            {x: own[f"x{n}"] for n, x in enumerate(details["covariates"])},
            {y: values == 1 for y, values in coded.items()},
            own["date"] if everyone["date"].any() else None,
            months,
            periods,
            unknown={y: values == 2 for y, values in coded.items()},
            source=source,
        )
        villages.append(village)
        row, link = row + size, link + count
    return villages
