"""A village made ready to simulate."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.core.seeds import stream_key
from mfdiffusion.data.village import USE_LIKELIHOOD, Village, read_villages, require_complete
from mfdiffusion.diffusion.kernels.draws import moved_on
from mfdiffusion.diffusion.models import DiffusionModel
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.networks.eigenvector import eigenvector_centrality
from mfdiffusion.networks.graph import (
    Graph,
    distance_from,
    giant_component,
    second_degree,
    village_graph,
)

MONTHS_IN = {"months": 1, "quarters": 3, "trimesters": 4}


@dataclass(frozen=True, eq=False)
class Setting:
    """One village under one model, with all that a kernel needs but the parameters' values.

    The arrays have an entry for each household of `village`.
    """

    model: DiffusionModel
    village: Village
    graph: Graph
    # The number of households at distance exactly 2, for the moments.
    second_degree: Floats
    # Who knows at the start: the leaders, unless a caller tries other seeds.
    first_told: Bools
    # The outcome in the data.
    observed: Bools
    # The logit's index, a + x'b.
    index: Floats
    # How much a household's word counts in the endorsement model.
    teller_weight: Floats
    # Links to the nearest leader who took up, or None if the model has no use for them.
    taker_distance: Floats | None
    periods: int
    # The key of the village's random draws.
    stream: np.uint64

    def index_at(self, rho: float) -> Floats:
        """The log odds of take-up, with the model's distance term if it has one."""
        if self.taker_distance is None:
            return self.index
        return self.index + rho * self.taker_distance


def count_periods(village: Village, process: Process) -> int:
    """The village's own number of periods, or else one more than its months of exposure fill."""
    if village.periods is not None:
        periods = village.periods
    elif village.months is not None:
        periods = math.ceil(village.months / MONTHS_IN[process.period]) + 1
    else:
        raise InputError(f"village {village.name}: its months of exposure are not known.")
    return max(1, periods + process.extra_periods)


def estimation_sample(village: Village) -> Village:
    """The giant component, which must hold a link and a leader."""
    require_complete([village])
    giant = giant_component(village)
    if giant.size < 2:
        raise InputError(f"village {village.name}: has no links.")
    if not giant.leader.any():
        raise InputError(
            f"village {village.name}: has no leaders in its giant component. {USE_LIKELIHOOD}"
        )
    return giant


def design_matrix(village: Village, terms: Sequence[str] = ()) -> Floats:
    """A row for each household: a constant, the covariates, then any "leader" or "log degree"."""
    columns = [np.ones(village.size), *village.covariates.values()]
    if terms:
        added = {"leader": village.leader, "log degree": np.log(np.maximum(village.degree, 1))}
        columns += [added[term] for term in terms]
    return np.column_stack(columns)


def logistic(index: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-index))


def make_setting(village: Village, coefficients: Floats, process: Process, seed: int) -> Setting:
    """The village's giant component, on which the moments are simulated and observed."""
    giant = estimation_sample(village)
    graph, observed = village_graph(giant), giant.outcome(process.outcome)
    return Setting(
        model=process.model,
        village=giant,
        graph=graph,
        second_degree=second_degree(graph),
        first_told=giant.leader,
        observed=observed,
        index=_index(giant, coefficients, process.model),
        teller_weight=_teller_weights(graph, process.teller_weights),
        taker_distance=taker_distance(process.model, graph, giant.leader & observed),
        periods=count_periods(giant, process),
        stream=village_stream(seed, giant.name),
    )


def whole_setting(village: Village, coefficients: Floats, process: Process, seed: int) -> Setting:
    """All of a village, which need have no leaders and no outcomes.

    It can be simulated under a model that makes forecasts, but has no moments.
    """
    process.model.require_forecasts()
    return Setting(
        model=process.model,
        village=village,
        graph=village_graph(village),
        second_degree=np.zeros(0),
        first_told=village.leader,
        observed=village.outcomes.get(process.outcome, np.zeros(village.size, bool)),
        index=_index(village, coefficients, process.model),
        teller_weight=np.ones(village.size),
        taker_distance=None,
        periods=count_periods(village, process),
        stream=village_stream(seed, village.name),
    )


def make_settings(
    villages: Iterable[Village], coefficients: Floats, process: Process, seed: int
) -> list[Setting]:
    return [make_setting(village, coefficients, process, seed) for village in villages]


def read_settings(
    village_files: Iterable[Path], logit_file: Path, process: Process, seed: int
) -> list[Setting]:
    coefficients = read_parquet(logit_file).columns["estimate"]
    return make_settings(read_villages(village_files), coefficients, process, seed)


def on_other_draws(setting: Setting, seed: int, *purpose: str | int) -> Setting:
    """The same setting on the random draws of this purpose, which no other purpose shares."""
    return replace(setting, stream=village_stream(seed, setting.village.name, *purpose))


def after_draws(setting: Setting, draws: int) -> Setting:
    """The same setting, whose first draw is the one that would have followed so many."""
    return replace(setting, stream=moved_on(setting.stream, draws))


def with_coefficients(setting: Setting, coefficients: Floats) -> Setting:
    """The same setting with other coefficients of the logit."""
    return replace(setting, index=_index(setting.village, coefficients, setting.model))


def with_model(setting: Setting, model: DiffusionModel) -> Setting:
    """The same village, random draws and teller weights, under another model."""
    taking_leaders = setting.village.leader & setting.observed
    distance = taker_distance(model, setting.graph, taking_leaders)
    return replace(setting, model=model, taker_distance=distance)


def with_teller_weights(setting: Setting, kind: str) -> Setting:
    """The same setting with another weighting of those who tell a household."""
    return replace(setting, teller_weight=_teller_weights(setting.graph, kind))


def taker_distance(model: DiffusionModel, graph: Graph, taking_leaders: Bools) -> Floats | None:
    """Each household's links to the nearest of these leaders, if the model uses them."""
    if not model.uses_taker_distance:
        return None
    # With no taking leader the distance is 0 for all, as in the R replication.
    return distance_from(graph, taking_leaders).clip(0).astype(float)


def _index(village: Village, coefficients: Floats, model: DiffusionModel) -> Floats:
    # Not a matrix product, whose rounding depends on the processor and the number of threads.
    return np.asarray((design_matrix(village, model.terms) * coefficients).sum(axis=1))


def village_stream(seed: int, village: str, *purpose: str | int) -> np.uint64:
    return np.uint64(stream_key(seed, "diffusion", village, *purpose))


def _teller_weights(graph: Graph, kind: str) -> Floats:
    if kind == "eigenvector":
        # A weight that rounds to 0 would leave a lone teller's share undefined.
        return eigenvector_centrality(graph).clip(min=1e-100)
    if kind == "degree":
        return graph.degree.astype(float)
    return np.ones(graph.size)
