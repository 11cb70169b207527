"""A village made ready to simulate."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.core.seeds import stream_key
from mfdiffusion.data.village import USE_LIKELIHOOD, Village, read_villages, require_complete
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.networks.graph import (
    Graph,
    distance_from,
    giant_component,
    second_degree,
    village_graph,
)

MONTHS_IN = {"months": 1, "quarters": 3, "trimesters": 4}
MOST_STEPS = 2_000


@dataclass(frozen=True, eq=False)
class Setting:
    """The giant component. `index` is the logit index, and `observed` the real outcome."""

    village: Village
    graph: Graph
    second_degree: Floats
    first_told: Bools
    observed: Bools
    index: Floats
    teller_weight: Floats
    taker_distance: Floats
    periods: int
    stream: np.uint64


def count_periods(village: Village, process: Process) -> int:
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


def design_matrix(village: Village) -> Floats:
    return np.column_stack([np.ones(village.size), *village.covariates.values()])


def logistic(index: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return 1 / (1 + np.exp(-index))


def make_setting(village: Village, coefficients: Floats, process: Process, seed: int) -> Setting:
    giant = estimation_sample(village)
    graph, observed = village_graph(giant), giant.outcome(process.outcome)
    return Setting(
        village=giant,
        graph=graph,
        second_degree=second_degree(graph),
        first_told=giant.leader,
        observed=observed,
        index=_index(giant, coefficients),
        teller_weight=_teller_weights(graph, process.teller_weights),
        # With no taking leader the distance is 0 for all, as in the R replication.
        taker_distance=distance_from(graph, giant.leader & observed).clip(0).astype(float),
        periods=count_periods(giant, process),
        stream=village_stream(seed, giant.name),
    )


def whole_setting(village: Village, coefficients: Floats, process: Process, seed: int) -> Setting:
    """All households, leaders and outcomes or not. It can be simulated, but has no moments."""
    graph, nobody = village_graph(village), np.zeros(village.size)
    return Setting(
        village=village,
        graph=graph,
        second_degree=np.zeros(0),
        first_told=village.leader,
        observed=village.outcomes.get(process.outcome, nobody > 0),
        index=_index(village, coefficients),
        teller_weight=nobody + 1,
        taker_distance=nobody,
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
    return replace(setting, stream=village_stream(seed, setting.village.name, *purpose))


def with_coefficients(setting: Setting, coefficients: Floats) -> Setting:
    return replace(setting, index=_index(setting.village, coefficients))


def _index(village: Village, coefficients: Floats) -> Floats:
    # Not a matrix product, whose rounding depends on the processor and the number of threads.
    return np.asarray((design_matrix(village) * coefficients).sum(axis=1))


def village_stream(seed: int, village: str, *purpose: str | int) -> np.uint64:
    return np.uint64(stream_key(seed, "diffusion", village, *purpose))


def _teller_weights(graph: Graph, kind: str) -> Floats:
    if kind == "eigenvector":
        return _eigenvector(graph).clip(min=1e-100)
    return graph.degree.astype(float) if kind == "degree" else np.ones(graph.size)


def _eigenvector(graph: Graph) -> Floats:
    """Walking settles it on most connected graphs, in less time than scipy takes to import."""
    vector = np.ones(graph.size)
    for _ in range(MOST_STEPS):
        before, vector = vector, vector + graph.neighbour_sum(vector)
        vector /= math.sqrt((vector * vector).sum())
        if np.abs(vector - before).max() < 1e-15:
            return vector
    from mfdiffusion.networks.spectral import leading_eigenpair

    return leading_eigenpair(graph)[1]
