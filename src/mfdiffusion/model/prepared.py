"""A village made ready to simulate."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from mfdiffusion.core.arrays import Bools, Floats
from mfdiffusion.core.errors import InputError
from mfdiffusion.core.parquet import read_parquet
from mfdiffusion.core.seeds import stream_key
from mfdiffusion.model.kernels.draws import moved_on
from mfdiffusion.model.models import DiffusionModel, Point
from mfdiffusion.model.network import Network, Networks, split_layers
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.villages.graph import (
    Graph,
    connected_part,
    distance_from,
    second_neighbour_sum,
    village_graph,
)
from mfdiffusion.villages.storage import read_villages
from mfdiffusion.villages.village import USE_LIKELIHOOD, Village, require_complete

MONTHS_IN = {"months": 1, "quarters": 3, "trimesters": 4}


@dataclass(frozen=True, eq=False)
class PreparedVillage:
    """One village under one model, with all that a kernel needs but the parameters' values.

    The arrays have an entry for each household of `village`.
    """

    model: DiffusionModel
    village: Village
    # The links as surveyed, on which the moments are measured.
    graph: Graph
    # Those along which the news passes.
    networks: Networks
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


def count_periods(village: Village, options: SimulationOptions) -> int:
    """The village's own number of periods, or else one more than its months of exposure fill."""
    if village.periods is not None:
        periods = village.periods
    elif village.months is not None:
        periods = math.ceil(village.months / MONTHS_IN[options.period]) + 1
    else:
        raise InputError(f"village {village.name}: its months of exposure are not known.")
    return max(1, periods + options.extra_periods)


def estimation_sample(village: Village) -> Village:
    """The households that the moments use, among whom there must be a link and a leader."""
    require_complete([village])
    giant = connected_part(village)
    if not len(giant.links):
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


def prepare_giant(
    village: Village, coefficients: Floats, options: SimulationOptions, seed: int
) -> PreparedVillage:
    """The village's giant component, on which the moments are simulated and observed."""
    giant = estimation_sample(village)
    graph, observed = village_graph(giant), giant.outcome(options.outcome)
    return PreparedVillage(
        model=options.model,
        village=giant,
        graph=graph,
        networks=Networks(giant, graph, options.sociability, options.completions, seed),
        second_degree=second_neighbour_sum(graph, np.ones(graph.size)),
        first_told=giant.leader,
        observed=observed,
        index=_index(giant, coefficients, options.model),
        teller_weight=_teller_weights(graph, options.teller_weights),
        taker_distance=taker_distance(options.model, graph, giant.leader & observed),
        periods=count_periods(giant, options),
        stream=village_stream(seed, giant.name),
    )


def prepare_whole(
    village: Village, coefficients: Floats, options: SimulationOptions, seed: int
) -> PreparedVillage:
    """All of a village, which need have no leaders and no outcomes.

    It can be simulated under a model that makes forecasts, but has no moments.
    """
    options.model.require_forecasts()
    return prepare_to_simulate(village, coefficients, options, seed)


def prepare_to_simulate(
    village: Village, coefficients: Floats, options: SimulationOptions, seed: int
) -> PreparedVillage:
    """All of a village under any model, for histories that need none of its observed take-up."""
    graph = village_graph(village)
    return PreparedVillage(
        model=options.model,
        village=village,
        graph=graph,
        networks=Networks(village, graph, options.sociability, options.completions, seed),
        second_degree=np.zeros(0),
        first_told=village.leader,
        observed=village.outcomes.get(options.outcome, np.zeros(village.size, bool)),
        index=_index(village, coefficients, options.model),
        teller_weight=_teller_weights(graph, options.teller_weights),
        taker_distance=None,
        periods=count_periods(village, options),
        stream=village_stream(seed, village.name),
    )


def prepare_giants(
    villages: Iterable[Village], coefficients: Floats, options: SimulationOptions, seed: int
) -> list[PreparedVillage]:
    return [prepare_giant(village, coefficients, options, seed) for village in villages]


def read_prepared(
    village_files: Iterable[Path], logit_file: Path, options: SimulationOptions, seed: int
) -> list[PreparedVillage]:
    coefficients = read_parquet(logit_file).columns["estimate"]
    return prepare_giants(read_villages(village_files), coefficients, options, seed)


def on_other_draws(prepared: PreparedVillage, seed: int, *purpose: str | int) -> PreparedVillage:
    """The same village on the random draws of this purpose, which no other purpose shares."""
    return replace(prepared, stream=village_stream(seed, prepared.village.name, *purpose))


def on_other_guesses(prepared: PreparedVillage, purpose: str) -> PreparedVillage:
    """The same village with fresh guesses at any unseen links, which no other purpose shares."""
    if not prepared.village.has_unseen_links:
        return prepared
    return replace(prepared, networks=prepared.networks.other_guesses(purpose))


def after_draws(prepared: PreparedVillage, draws: int) -> PreparedVillage:
    """The same village, whose first draw is the one that would have followed so many."""
    return replace(prepared, stream=moved_on(prepared.stream, draws))


def with_coefficients(prepared: PreparedVillage, coefficients: Floats) -> PreparedVillage:
    """The same village with other coefficients of the logit."""
    return replace(prepared, index=_index(prepared.village, coefficients, prepared.model))


def by_network(
    prepared: PreparedVillage, draws: int
) -> Iterator[tuple[PreparedVillage, Network, int]]:
    """Share the draws among the village's networks. Each part begins where the last one ended.

    The stream picks the first network, so that single draws on many streams meet them all.
    """
    networks, done = prepared.networks, 0
    if len(networks) == 1:
        yield prepared, networks[0], draws
        return
    for part in range(parts := min(len(networks), draws)):
        count = (draws + part) // parts
        network = networks[(int(prepared.stream) + part) % len(networks)]
        yield after_draws(prepared, done), network, count
        done += count


def with_layer_strengths(
    prepared: PreparedVillage, point: Point
) -> tuple[PreparedVillage, dict[str, float]]:
    """The village under any strengths of layers that the point has, and the rest of the point."""
    rest, strengths = split_layers(point)
    if strengths and (layers := prepared.village.links.layers):
        networks = prepared.networks.with_layer_strengths([strengths[name] for name in layers])
        prepared = replace(prepared, networks=networks)
    return prepared, rest


def with_model(prepared: PreparedVillage, model: DiffusionModel) -> PreparedVillage:
    """The same village, random draws and teller weights, under another model."""
    taking_leaders = prepared.village.leader & prepared.observed
    distance = taker_distance(model, prepared.graph, taking_leaders)
    return replace(prepared, model=model, taker_distance=distance)


def with_teller_weights(prepared: PreparedVillage, kind: str) -> PreparedVillage:
    """The same village with another weighting of those who tell a household."""
    return replace(prepared, teller_weight=_teller_weights(prepared.graph, kind))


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
        from mfdiffusion.villages.spectral import leading_eigenpair  # Slow to import.

        # A weight that rounds to 0 would leave a lone teller's share undefined.
        return leading_eigenpair(graph)[1].clip(min=1e-100)
    if kind == "degree":
        return graph.degree.clip(min=1).astype(float)  # An unseen link may give anyone a voice.
    return np.ones(graph.size)
