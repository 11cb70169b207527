"""The method of simulated moments: the leaders' logit, a search over a grid, and the bootstrap."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import EstimationError
from mfdiffusion.core.parallel import Execution, Mapper
from mfdiffusion.core.parquet import read_parquet, write_parquet
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.checks.basic import Check, moments_checks
from mfdiffusion.inference.checks.grid import grid_checks
from mfdiffusion.inference.checks.held_out import PARAMETER_DRAWS, chances, scored_in
from mfdiffusion.inference.estimator import Estimator
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.moments.bootstrap import ONE_VILLAGE
from mfdiffusion.inference.moments.criterion import (
    compute_surface,
    read_surface,
    require_villages,
    write_surface,
)
from mfdiffusion.inference.moments.divergence import Divergence
from mfdiffusion.inference.moments.intervals import carry_logit_error, estimate_rows
from mfdiffusion.inference.moments.logit import LeaderLogit, fit_leader_logit, held_at_zero
from mfdiffusion.inference.moments.resolution import finer_grid
from mfdiffusion.inference.moments.search import GridSearch, search_grid, simulate_divergences
from mfdiffusion.model.prepared import PreparedVillage, prepare_giant, prepare_giants
from mfdiffusion.model.specification import Analysis, Grid, SimulationOptions, require_size
from mfdiffusion.villages.village import USE_LIKELIHOOD, Village, require_complete

if TYPE_CHECKING:
    from mfdiffusion.inference.config import FitConfig

SURFACE, BOOTSTRAP = "surfaces/main.parquet", "fit/bootstrap.parquet"
# The most simulations of each village in a fit that only predicts.
PREDICTING_DRAWS = 200
# The most times that a grid is refined, and searched again.
REFINEMENTS = 4


@dataclass(frozen=True, eq=False, kw_only=True)
class MomentsFit(Fit):
    method = "moments"

    search: GridSearch

    @property
    def grid(self) -> Grid:
        return self.search.surface.grid

    def prepare_own(self) -> list[PreparedVillage]:
        return prepare_giants(self.villages, self.coefficients, self.options, self.seed)


@dataclass(frozen=True)
class MomentsEstimator(Estimator[MomentsFit]):
    method = MomentsFit.method
    config_section = "bootstrap"
    giants_only = True

    analysis: Analysis
    bootstrap_draws: int
    seed: int
    refine_grid: bool = False

    @classmethod
    def from_config(cls, config: "FitConfig") -> Self:
        return cls(config.main, config.bootstrap.draws, config.seed, config.bootstrap.refine_grid)

    @classmethod
    def config_keys(cls, validate: bool) -> list[str]:
        return ["analyses.main", "bootstrap"]

    @property
    def options(self) -> SimulationOptions:
        return self.analysis.options

    def with_outcome(self, outcome: str) -> Self:
        options = replace(self.analysis.options, outcome=outcome)
        return replace(self, analysis=replace(self.analysis, options=options))

    def review(self, villages: Sequence[Village], others: Sequence[Village]) -> list[str]:
        outcome = self.options.outcome
        if _nobody_took([*villages, *others], outcome):
            raise EstimationError(f"no household has {outcome} 1, so there is nothing to fit.")
        require_complete([*villages, *others])
        require_size("main", self.analysis, len(villages))
        cautions = [f"{ONE_VILLAGE} {USE_LIKELIHOOD}"] if len(villages) == 1 else []
        if len(villages[0].links.layers) > 1:
            cautions.append(
                "the moments count all layers alike. The method likelihood estimates each "
                "one's strength."
            )
        return cautions

    def fit(
        self,
        villages: Sequence[Village],
        execution: Execution,
        label: str,
        others: Sequence[Village] = (),
    ) -> MomentsFit:
        analysis = self.analysis
        try:
            if analysis.weighting == "two_step":
                require_villages(len(villages), analysis.moments.count)
            logit = fit_leader_logit([*villages, *others], analysis.options.outcome)
            fit = self._search(villages, logit, execution.mapper(label), execution.mapper())
            return self._refine(fit, logit, execution.mapper("Refining"), execution.mapper())
        except EstimationError as error:
            # The likelihood cannot fit these either.
            if analysis.model.own or _nobody_took(villages, analysis.options.outcome):
                raise
            raise EstimationError(f"{error} {USE_LIKELIHOOD}") from None

    def finish(
        self,
        villages: Sequence[Village],
        logit: LeaderLogit,
        divergence: Divergence,
        search: GridSearch,
    ) -> MomentsFit:
        """The fit, from the stages that the workflow runs as jobs of their own."""
        fit = self._summarise(
            villages, self._prepare(villages, logit), logit, divergence, search, map
        )
        return self._refine(fit, logit, map, map)

    def covariate_notes(self, fit: MomentsFit) -> Iterator[str]:
        return held_at_zero(fit.logit["term"], fit.logit["se"])

    def check(self, fit: MomentsFit, execution: Execution | None) -> Iterator[Check]:
        yield from moments_checks(fit.villages, fit.options, fit.estimates, fit.seed)
        yield from grid_checks(fit.estimates, fit.grid, fit.options.model, self.refine_grid)

    @property
    def predictor_name(self) -> str:
        model = self.analysis.model
        return f"the {model.name} model" if model.own else "published model"

    def predict(self, villages: Sequence[Village]) -> Callable[[Village], Floats]:
        """From the point estimate, on fewer draws."""
        options, seed = self.analysis.options, self.seed
        villages = [_with_gaps_filled(village, options.outcome, seed) for village in villages]
        logit = fit_leader_logit(villages, options.outcome)
        divergence = self._diverge(
            self._prepare(villages, logit), min(PREDICTING_DRAWS, options.draws)
        )
        point = compute_surface(divergence, self.analysis.weighting).point()

        def chances_in(village: Village) -> Floats:
            prepared = prepare_giant(village, logit.coefficients, options, seed)
            return chances(prepared, [(prepared.index, point)] * PARAMETER_DRAWS, options, seed)

        return chances_in

    @staticmethod
    def save(fit: MomentsFit, folder: Path) -> None:
        write_surface(folder / SURFACE, fit.search.surface)
        write_parquet(folder / BOOTSTRAP, fit.search.draws)

    @staticmethod
    def load(folder: Path, shared: Mapping[str, Any]) -> MomentsFit:
        bootstrap = read_parquet(folder / BOOTSTRAP).columns
        return MomentsFit(**shared, search=GridSearch(read_surface(folder / SURFACE), bootstrap))

    def _prepare(self, villages: Sequence[Village], logit: LeaderLogit) -> list[PreparedVillage]:
        return prepare_giants(villages, logit.coefficients, self.options, self.seed)

    def _diverge(
        self, prepared_villages: Sequence[PreparedVillage], draws: int, each_village: Mapper = map
    ) -> Divergence:
        grid, moments = self.analysis.grid, self.analysis.moments
        return simulate_divergences(prepared_villages, grid, [moments], draws, each_village)[0]

    def _search(
        self, villages: Sequence[Village], logit: LeaderLogit, shown: Mapper, silent: Mapper
    ) -> MomentsFit:
        """Simulate the grid, with any progress `shown`, and find the estimate and its errors."""
        prepared_villages = self._prepare(villages, logit)
        divergence = self._diverge(prepared_villages, self.options.draws, shown)
        search = search_grid(divergence, self.analysis.weighting, self.bootstrap_draws, self.seed)
        return self._summarise(villages, prepared_villages, logit, divergence, search, silent)

    def _refine(
        self, fit: MomentsFit, logit: LeaderLogit, shown: Mapper, silent: Mapper
    ) -> MomentsFit:
        """If asked to, search again on finer grids, until the data set the intervals' widths."""
        for _ in range(REFINEMENTS if self.refine_grid else 0):
            grid = finer_grid(fit.estimates, fit.grid, self.options.model, len(fit.villages))
            if grid == fit.grid:
                break
            on_finer = replace(self, analysis=replace(self.analysis, grid=grid))
            fit = on_finer._search(fit.villages, logit, shown, silent)
        return fit

    def _summarise(
        self,
        villages: Sequence[Village],
        prepared_villages: Sequence[PreparedVillage],
        logit: LeaderLogit,
        divergence: Divergence,
        search: GridSearch,
        each_village: Mapper,
    ) -> MomentsFit:
        analysis, seed = self.analysis, self.seed
        draws = carry_logit_error(
            prepared_villages,
            analysis,
            divergence,
            search,
            logit.coefficients,
            logit.influence,
            seed,
            each_village,
        )
        return MomentsFit(
            villages=villages,
            options=analysis.options,
            seed=seed,
            estimates=pd.DataFrame(estimate_rows(search, len(villages), draws, analysis.model)),
            logit=pd.DataFrame(logit.columns()),
            logit_note=logit.note,
            draws=draws,
            search=search,
        )


def _nobody_took(villages: Sequence[Village], outcome: str) -> bool:
    """False for villages without this outcome, which have a refusal of their own."""
    return all(
        outcome in village.outcomes
        and not (village.outcome(outcome) & village.known(outcome)).any()
        for village in villages
    )


def _with_gaps_filled(village: Village, outcome: str, seed: int) -> Village:
    """The moments need every outcome, so a hidden one becomes that of a random other non-leader.

    This tells them nothing of the hidden outcomes, and weakens the pattern that they fit.
    """
    hidden, takes = ~village.known(outcome), village.outcome(outcome).copy()
    if not hidden.any():
        return village
    others = takes[scored_in(village, outcome)]
    if not len(others):
        raise EstimationError("no non-leader's outcome is left.")
    takes[hidden] = generator(seed, "hidden outcomes", village.name).choice(others, hidden.sum())
    return replace(village, outcomes={outcome: takes}, unknown={})
