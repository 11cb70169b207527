"""Estimating the diffusion model and choosing whom to tell, in one process."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from mfdiffusion.api.advice import advise_on
from mfdiffusion.api.fitting import Request, fit_and_check
from mfdiffusion.api.saving import save
from mfdiffusion.api.villages import require_list
from mfdiffusion.config.load import load_config
from mfdiffusion.core.errors import EstimationError, InputError, warn
from mfdiffusion.data.formats.sheet import Sheet, read_sheet, sheet_from_frame
from mfdiffusion.data.inventory import RawFile
from mfdiffusion.data.survey import seed_list
from mfdiffusion.data.village import Village
from mfdiffusion.estimation.criterion import surface_columns
from mfdiffusion.estimation.fit import Fit
from mfdiffusion.exhibits.seeding import Advice
from mfdiffusion.fitting.fitted import LIKELIHOOD, MOMENTS, Fitted, read_fitted
from mfdiffusion.provenance.manifest import checksums
from mfdiffusion.seeding.comparison import SeedingPlan

Folder = str | os.PathLike[str]
OF_MOMENTS = ("moments", "weighting", "draws", "grid", "switches", "bootstrap_draws")


@dataclass(frozen=True, eq=False)
class Estimation:
    """A fitted model. `estimates` has the columns of the workflow's `estimates/main.csv`."""

    estimates: pd.DataFrame
    _fitted: Fitted = field(repr=False)

    @property
    def method(self) -> str:
        return self._fitted.method

    @property
    def checks(self) -> pd.DataFrame:
        return self._fitted.checks.copy()

    @property
    def logit(self) -> pd.DataFrame:
        return self._fitted.logit.copy()

    @property
    def draws(self) -> pd.DataFrame:
        """The parameters' uncertainty, as seeding uses it."""
        return pd.DataFrame(self._fitted.draws.points)

    @property
    def surface(self) -> pd.DataFrame:
        return pd.DataFrame(surface_columns(self._grid_fit.surface))

    @property
    def bootstrap(self) -> pd.DataFrame:
        return pd.DataFrame(self._grid_fit.draws)

    def save(self, folder: Folder) -> None:
        """Write the tables, the figures, and all that `load_estimation` needs."""
        save(Path(folder).expanduser(), self._fitted)

    @property
    def _grid_fit(self) -> Fit:
        if self._fitted.grid_fit is None:
            raise EstimationError(
                "the method likelihood has no surface and no bootstrap: see `draws`."
            )
        return self._fitted.grid_fit


@dataclass(frozen=True, eq=False)
class Seeding:
    """Expected take-up under each strategy, and the households that each ranks first."""

    strategies: pd.DataFrame
    households: pd.DataFrame
    k: int
    _advice: Advice = field(repr=False)
    _fitted: Fitted = field(repr=False)
    _inputs: dict[str, str] = field(repr=False)

    def save(self, folder: Folder) -> None:
        """Write the advice, with the fit that it rests on."""
        save(Path(folder).expanduser(), self._fitted, self._advice, self._inputs)


def estimate(
    villages: Sequence[Village],
    *,
    method: str = MOMENTS,
    placebo: str | None = None,
    validate: bool = False,
    seed: int | None = None,
    bootstrap_draws: int | None = None,
    effective_size: int | None = None,
    max_sweeps: int | None = None,
    threads: int | None = None,
    progress: bool = False,
    **analysis: Any,
) -> Estimation:
    """Fit the diffusion model. Further keywords are the keys of an analysis in the config, such as
    `draws=500` or `weighting="identity"`; all defaults are the config's."""
    require_list(villages)
    effort = given(effective_size=effective_size, max_sweeps=max_sweeps)
    overlay = given(seed=seed, bootstrap=given(draws=bootstrap_draws), likelihood=effort)
    config = load_config(overlay | {"analyses": {"main": analysis}})
    request = Request(config, method, placebo, validate, threads, progress)
    note_unused(method, given(**analysis, **effort, bootstrap_draws=bootstrap_draws))
    fitted = fit_and_check(villages, request)
    for note in fitted.checks["note"][~fitted.checks["passed"]]:
        warn(note)
    return Estimation(fitted.estimates.copy(), fitted)


def load_estimation(folder: Folder) -> Estimation:
    """The fit that `Estimation.save`, `mfdiffusion estimate` or `mfdiffusion seed` wrote."""
    fitted = read_fitted(Path(folder).expanduser())
    return Estimation(fitted.estimates.copy(), fitted)


def choose_seeds(
    estimation: Estimation,
    k: int | None = None,
    *,
    villages: Sequence[Village] | None = None,
    seeds: pd.DataFrame | Folder | None = None,
    choice_draws: int | None = None,
    scoring_draws: int | None = None,
    parameter_draws: int | None = None,
    threads: int | None = None,
    progress: bool = False,
) -> Seeding:
    """Compare ways of choosing k households in each village: the fitted ones, or new `villages`.

    `seeds` is a list of your own to score, with the columns `village` and `household`.
    """
    if not isinstance(estimation, Estimation):
        raise InputError("pass the result of estimate or load_estimation.")
    if villages is not None:
        require_list(villages)
    draws = given(
        choice_draws=choice_draws, scoring_draws=scoring_draws, parameter_draws=parameter_draws
    )
    plan = SeedingPlan(**load_config({"seeding": given(k=k) | draws}).seeding.model_dump())
    listed, inputs = read_seeds(seeds)
    advice = advise_on(estimation._fitted, plan, villages, listed, threads, progress)
    if advice.caution:
        warn(advice.caution)
    inputs |= villages[0].source.files if villages else {}
    frames = advice.comparison.strategies.copy(), advice.comparison.households.copy()
    return Seeding(*frames, plan.k, advice, estimation._fitted, inputs)


def read_seeds(
    seeds: pd.DataFrame | Folder | None, encoding: str | None = None
) -> tuple[Sheet | None, dict[str, str]]:
    """The list, and the checksum of its file."""
    if seeds is None:
        return None, {}
    if not isinstance(seeds, str | os.PathLike):
        return sheet_from_frame(seeds, "seeds", seed_list.COLUMNS), {}
    path = Path(seeds).expanduser()
    return read_sheet(RawFile(path), seed_list.COLUMNS, encoding), checksums([path])


def note_unused(method: str, asked: dict[str, Any]) -> None:
    others = OF_MOMENTS if method == LIKELIHOOD else ("effective_size", "max_sweeps")
    if unused := [name for name in others if name in asked]:
        warn(f"the method {method} has no use for {', '.join(unused)}.")


def given(**settings: Any) -> dict[str, Any]:
    """The settings that were set, so that the config's defaults fill the rest."""
    return {key: value for key, value in settings.items() if value is not None}
