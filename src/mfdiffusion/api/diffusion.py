"""Estimating the diffusion model and choosing whom to tell, in one process."""

import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from mfdiffusion.api.villages import require_list
from mfdiffusion.config.analyses import require_size
from mfdiffusion.config.load import load_config
from mfdiffusion.config.schema import Config
from mfdiffusion.core.errors import InputError, warn
from mfdiffusion.core.files import write_csv
from mfdiffusion.core.parallel import in_threads
from mfdiffusion.data.names import natural_order
from mfdiffusion.data.village import Village
from mfdiffusion.diffusion.setting import Setting, make_settings
from mfdiffusion.diffusion.specification import require_reach
from mfdiffusion.estimation.bootstrap import summarise
from mfdiffusion.estimation.criterion import require_villages, surface_columns, write_surface
from mfdiffusion.estimation.fit import Fit, fit_divergence, simulate_divergences
from mfdiffusion.estimation.logit import LeaderLogit, fit_leader_logit
from mfdiffusion.exhibits.destination import Destination
from mfdiffusion.exhibits.figures import write_figure
from mfdiffusion.exhibits.main.figures import write_estimate_figures
from mfdiffusion.exhibits.main.tables import ONE_VILLAGE, logit_table, main_estimates_table
from mfdiffusion.exhibits.network_drawing import village_network
from mfdiffusion.exhibits.seeding import write_seeding
from mfdiffusion.exhibits.tables import write_tables
from mfdiffusion.provenance.canonical import outside_giants
from mfdiffusion.seeding.comparison import Comparison, SeedingPlan, compare_strategies


@dataclass(frozen=True, eq=False)
class Estimation:
    """A fitted model. `estimates` has the columns of the workflow's `estimates/main.csv`."""

    estimates: pd.DataFrame
    _fit: Fit = field(repr=False)
    _logit: LeaderLogit = field(repr=False)
    _settings: list[Setting] = field(repr=False)
    _first_village: Village = field(repr=False)
    _seed: int = field(repr=False)
    _synthetic: bool = field(repr=False)

    @property
    def logit(self) -> pd.DataFrame:
        return pd.DataFrame(self._logit.columns())

    @property
    def surface(self) -> pd.DataFrame:
        return pd.DataFrame(surface_columns(self._fit.surface))

    @property
    def bootstrap(self) -> pd.DataFrame:
        return pd.DataFrame(self._fit.draws)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the main tables and figures. The estimates come last, as the mark of completion."""
        destination = Destination(Path(folder).expanduser(), self._synthetic)
        estimates = destination.folder / "estimates" / "main.csv"
        surface, draws, logit = self._fit.surface, self._fit.draws, self._logit
        estimates.unlink(missing_ok=True)
        write_tables(
            destination,
            logit_table(logit.columns(), logit.leaders, len(logit.influence)),
            main_estimates_table(surface, draws, len(self._settings), {}, real=False),
        )
        write_estimate_figures(destination, surface, draws)
        write_figure(destination, "village_network", village_network, self._first_village)
        write_surface(destination.folder / "surfaces" / "main.parquet", surface)
        write_csv(estimates, self.estimates.assign(**destination.marks).to_dict("records"))


@dataclass(frozen=True, eq=False)
class Seeding:
    """Expected take-up under each strategy, and the households that each ranks first."""

    strategies: pd.DataFrame
    households: pd.DataFrame
    k: int
    _synthetic: bool = field(repr=False)

    def save(self, folder: str | os.PathLike[str]) -> None:
        destination = Destination(Path(folder).expanduser(), self._synthetic)
        write_seeding(destination, Comparison(self.strategies, self.households), self.k)


def estimate(
    villages: Sequence[Village],
    *,
    seed: int | None = None,
    bootstrap_draws: int | None = None,
    threads: int | None = None,
    progress: bool = False,
    **analysis: Any,
) -> Estimation:
    """Fit the diffusion model. Further keywords are the keys of an analysis in the config, such as
    `draws=500` or `weighting="identity"`; all defaults are the config's."""
    require_list(villages)
    for note in outside_giants(villages):
        warn(note)
    overlay = given(seed=seed, bootstrap=given(draws=bootstrap_draws), analyses={"main": analysis})
    return estimate_with(villages, load_config(overlay), threads, progress)


def choose_seeds(
    estimation: Estimation,
    k: int | None = None,
    *,
    choice_draws: int | None = None,
    scoring_draws: int | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> Seeding:
    """Compare ways of choosing k households in each village, under the fitted model."""
    chosen = given(k=k, choice_draws=choice_draws, scoring_draws=scoring_draws)
    plan = SeedingPlan(**load_config({"seeding": chosen}).seeding.model_dump())
    point = estimation._fit.surface.point()
    require_reach(point)
    each_village = in_threads(threads, "Choosing" if progress else None)
    comparison = compare_strategies(
        estimation._settings, point, plan, estimation._seed, each_village
    )
    return Seeding(*comparison, plan.k, estimation._synthetic)


def estimate_with(
    villages: Sequence[Village],
    config: Config,
    threads: int | None,
    progress: bool,
    synthetic: bool = False,
) -> Estimation:
    """The analysis main, on the config's villages. The logit uses all that are passed."""
    names = [village.name for village in villages]
    for name in sorted(set(config.villages or ()) - set(names)):
        raise InputError(f"config villages: the data has no village {name}.")
    chosen = [village for village in villages if village.name in (config.villages or names)]
    chosen.sort(key=lambda village: natural_order(village.name))
    analysis = config.analyses["main"].specification()
    require_size("main", analysis, len(chosen))
    if analysis.weighting == "two_step":
        require_villages(len(chosen), analysis.moments.count)
    if analysis.process.period != "trimesters" and chosen[0].periods is not None:
        warn("`period` has no effect on villages that state their own periods.")
    if len(chosen) == 1:
        warn(ONE_VILLAGE)
    logit = fit_leader_logit(villages, analysis.process.outcome)
    settings = make_settings(chosen, logit.coefficients, analysis.process, config.seed)
    each_village = in_threads(threads, "Simulating" if progress else None)
    (divergence,) = simulate_divergences(
        settings, analysis.grid, [analysis.moments], analysis.process.draws, each_village
    )
    fit = fit_divergence(divergence, analysis.weighting, config.bootstrap.draws, config.seed)
    estimates = pd.DataFrame(map(asdict, summarise(fit.surface, fit.draws, len(chosen))))
    return Estimation(estimates, fit, logit, settings, chosen[0], config.seed, synthetic)


def given(**settings: Any) -> dict[str, Any]:
    """The settings that were set, so that the config's defaults fill the rest."""
    return {key: value for key, value in settings.items() if value is not None}
