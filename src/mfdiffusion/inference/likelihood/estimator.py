"""The full likelihood, whose posterior is sampled by Markov chains."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

import numpy as np
import pandas as pd

from mfdiffusion.core.arrays import Floats
from mfdiffusion.core.errors import ConfigError
from mfdiffusion.core.parallel import Execution
from mfdiffusion.core.parquet import read_frame, write_frame
from mfdiffusion.core.seeds import generator
from mfdiffusion.inference.checks.basic import Check, can_show_trend, likelihood_checks, trend_check
from mfdiffusion.inference.checks.held_out import FULL, PARAMETER_DRAWS, SIMILAR, chances
from mfdiffusion.inference.checks.prior import prior_check
from mfdiffusion.inference.covariates import degenerate_notes
from mfdiffusion.inference.estimator import Estimator
from mfdiffusion.inference.fit import Fit
from mfdiffusion.inference.likelihood.chains import UNHEARD, Chain, sample
from mfdiffusion.inference.likelihood.convergence import separate_modes
from mfdiffusion.inference.likelihood.held_out_tastes import indexes_given_decisions
from mfdiffusion.inference.likelihood.posterior import Posterior
from mfdiffusion.inference.likelihood.prior import prior_unheard
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Effort, Variant, similarity_variant
from mfdiffusion.model.models import INFORMATION, WITH_OUTSIDE
from mfdiffusion.model.prepared import PreparedVillage, design_matrix, prepare_whole, with_model
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.dates import has_dates
from mfdiffusion.villages.village import Village

if TYPE_CHECKING:
    from mfdiffusion.inference.config import FitConfig

CHAINS = "fit/chains.parquet"
PRIOR = "fit/prior.parquet"
KEPT_DRAWS = 2_000
LOGIT_NOTE = "Posterior means for all who are informed. z and p take the posterior as normal."


@dataclass(frozen=True, eq=False, kw_only=True)
class LikelihoodFit(Fit):
    """`chains` has the columns `chain`, `sweep`, `kept`, and one for each row of the estimates.

    `before_data` has the name of the `prior` and its draws of `unheard`. It is empty without
    tastes, and in fits that were saved before there was a choice of prior.
    """

    method = "likelihood"
    uses_answers = True

    chains: pd.DataFrame
    before_data: pd.DataFrame = field(default_factory=pd.DataFrame)

    def prepare_own(self) -> list[PreparedVillage]:
        return self.prepare_others(self.villages)


@dataclass(frozen=True)
class LikelihoodEstimator(Estimator[LikelihoodFit]):
    """`fold_effort` is that of a fit which only predicts."""

    method = LikelihoodFit.method
    config_section = "likelihood"
    giants_only = False

    variant: Variant
    effort: Effort
    fold_effort: Effort
    seed: int

    @classmethod
    def from_config(cls, config: "FitConfig") -> Self:
        options, section = config.main.options, config.likelihood
        if options.model != INFORMATION:
            raise ConfigError("the method likelihood fits only the information model.")
        variant = Variant(options)
        if section.similarity:
            variant = similarity_variant(options, section.prior)
        return cls(variant, section.effort, section.fold_effort, config.seed)

    @classmethod
    def config_keys(cls, validate: bool) -> list[str]:
        of_analysis = ["like", "model", "outcome", "period", "extra_periods"]
        of_analysis += ["sociability", "completions"]
        own = ["similarity", "chains", "effective_size", "max_sweeps"]
        if validate:
            own.append("fold_sweeps")
        return [
            *(f"analyses.main.{key}" for key in of_analysis),
            *(f"likelihood.{key}" for key in own),
        ]

    @property
    def options(self) -> SimulationOptions:
        return self.variant.fitted_options

    def with_outcome(self, outcome: str) -> Self:
        options = replace(self.variant.options, outcome=outcome)
        return replace(self, variant=replace(self.variant, options=options))

    def review(self, villages: Sequence[Village], others: Sequence[Village]) -> list[str]:
        options = self.variant.options
        if has_dates(villages, options.outcome) and not can_show_trend(villages, options):
            return ["two periods cannot show a trend, so the check trend is left out."]
        return []

    def fit(
        self,
        villages: Sequence[Village],
        execution: Execution,
        label: str,
        others: Sequence[Village] = (),
    ) -> LikelihoodFit:
        setup = make_setup(villages, self.variant)
        with execution.bar(label) as report:
            chains = sample(setup, self.effort, self.seed, None, execution.mapper(), report)
        return self._summarise(villages, Posterior(setup, chains))

    def finish(self, villages: Sequence[Village], chains: Sequence[Chain]) -> LikelihoodFit:
        """The fit, from the chains that the workflow runs as jobs of their own."""
        return self._summarise(villages, Posterior(make_setup(villages, self.variant), chains))

    def covariate_notes(self, fit: LikelihoodFit) -> Iterator[str]:
        return degenerate_notes(fit.villages, fit.options.outcome)

    def check(self, fit: LikelihoodFit, execution: Execution | None) -> Iterator[Check]:
        villages, wanted = fit.villages, self.effort.effective_size
        modes = separate_modes(fit.chains, fit.estimates)
        yield from likelihood_checks(villages, fit.options, fit.estimates, wanted, fit.seed, modes)
        if self.variant.similarity:
            yield prior_check(fit, fit.chains, self.variant, execution)
        if execution and can_show_trend(villages, fit.options):
            by_period = replace(self, variant=replace(self.variant, outside="period"))
            yield trend_check(fit.estimates, by_period.fit(villages, execution, "Trend").estimates)

    @property
    def predictor_name(self) -> str:
        return SIMILAR if self.variant.similarity else FULL

    def predict(self, villages: Sequence[Village]) -> Callable[[Village], Floats]:
        return self._predict(villages, of_hearing=False)

    def predict_hearing(self, villages: Sequence[Village]) -> Callable[[Village], Floats]:
        return self._predict(villages, of_hearing=True)

    def _predict(
        self, villages: Sequence[Village], of_hearing: bool
    ) -> Callable[[Village], Floats]:
        """From the posterior of one short chain."""
        variant, seed = self.variant, self.seed
        setup = make_setup(villages, variant)
        posterior = Posterior(setup, sample(setup, self.fold_effort, seed))
        draws = posterior.draws(widened=False).thinned(PARAMETER_DRAWS)

        def chances_in(village: Village) -> Floats:
            prepared = prepare_whole(village, np.zeros(1), variant.fitted_options, seed)
            if variant.similarity:
                decided = village.leader & village.known(variant.options.outcome)
                rng = generator(seed, "held out", village.name)
                indexes = indexes_given_decisions(prepared, decided, draws, rng)
            else:
                design = design_matrix(village, variant.terms)
                indexes = np.array([(design * each).sum(axis=1) for each in draws.coefficients])
            if variant.unweighted_talk:
                unweighted = variant.for_talk(village)
                prepared = prepare_whole(unweighted, np.zeros(1), variant.fitted_options, seed)
            names = [*setup.rates, *setup.layers]
            cases = [
                (index, {name: draws.points[name][number] for name in names})
                for number, index in enumerate(indexes)
            ]
            prepared = with_model(prepared, WITH_OUTSIDE)
            return chances(prepared, cases, variant.options, seed, of_hearing)

        return chances_in

    @staticmethod
    def save(fit: LikelihoodFit, folder: Path) -> None:
        write_frame(folder / CHAINS, fit.chains)
        if len(fit.before_data):
            write_frame(folder / PRIOR, fit.before_data)

    @staticmethod
    def load(folder: Path, shared: Mapping[str, Any]) -> LikelihoodFit:
        before_data = read_frame(folder / PRIOR) if (folder / PRIOR).exists() else pd.DataFrame()
        return LikelihoodFit(**shared, chains=read_frame(folder / CHAINS), before_data=before_data)

    def _summarise(self, villages: Sequence[Village], posterior: Posterior) -> LikelihoodFit:
        lengths = [len(chain.draws) for chain in posterior.chains]
        chains = {
            "chain": np.arange(1, len(lengths) + 1).repeat(lengths),
            "sweep": np.concatenate([np.arange(1, length + 1) for length in lengths]),
            "kept": np.concatenate(
                [np.arange(len(c.draws)) >= c.warm_up for c in posterior.chains]
            ),
            **{name: posterior.trace(name) for name in posterior.reported},
        }
        setup, before_data = posterior.setup, {}
        if setup.has_tastes:
            unheard = prior_unheard(setup.data, setup.unseen)
            before_data = {"prior": self.variant.prior, UNHEARD: unheard}
        return LikelihoodFit(
            villages=villages,
            options=self.variant.fitted_options,
            seed=self.seed,
            estimates=pd.DataFrame(posterior.estimates()),
            logit=pd.DataFrame(posterior.logit()),
            logit_note=LOGIT_NOTE,
            draws=posterior.draws().thinned(KEPT_DRAWS),
            chains=pd.DataFrame(chains),
            before_data=pd.DataFrame(before_data),
        )
