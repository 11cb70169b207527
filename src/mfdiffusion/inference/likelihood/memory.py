"""Allocating one chain's memory, since kernels cannot. `kernels/records.py` says what it holds."""

import numpy as np

from mfdiffusion.core.arrays import Floats
from mfdiffusion.inference.likelihood.kernels.joint import FIRST_COEFFICIENT
from mfdiffusion.inference.likelihood.kernels.proposals import FIRST_GAIN, KINDS
from mfdiffusion.inference.likelihood.kernels.records import (
    Collapsed,
    Data,
    Kinds,
    Replay,
    State,
    Unseen,
    Work,
)
from mfdiffusion.inference.likelihood.kernels.tally import tabulate_tellings
from mfdiffusion.inference.likelihood.kernels.weighted import CONCENTRATION


def make_state(
    data: Data, unseen: Unseen, hazards: Floats, coefficients: Floats, rng: "np.random.Generator"
) -> State:
    """The layers' strengths and the unseen links are drawn from their priors."""
    return State(
        time=data.starting_time.copy(),
        takes=(data.outcome == 1).astype(np.uint8),
        hazards=hazards,
        prior_decay=np.ones(1),
        coefficients=coefficients,
        strengths=rng.gamma(CONCENTRATION, size=len(data.mean_weights)),
        linked=np.append(rng.random(len(unseen.chance)) < unseen.chance, True),
        momentum=np.zeros(FIRST_COEFFICIENT + len(coefficients)),
        joint_sweeps=np.zeros(1, np.int64),
    )


def make_work(data: Data) -> Work:
    households, hazards = len(data.row), len(data.free)
    rows, terms = data.design.shape
    periods, most_links = int(data.periods.max()), int(np.diff(data.first_link).max())
    return Work(
        silence=np.empty(hazards),
        silence_powers=np.empty((2, max(most_links, 1) + 1)),
        rounds_of_silence=np.empty((2, periods + 1)),
        miss=np.empty(households),
        tellers=np.zeros((households, 2)),
        failures=np.empty((int(data.village.max()) + 1, hazards)),
        chance=np.empty(rows),
        informed=np.empty(rows),
        takers=np.empty(rows),
        newton=np.empty((terms + 3, terms)),
        tellings_by_lead=tabulate_tellings(periods),
        cells=np.empty((households, 4)),
        # A power of two, and never over half full.
        cell_of_hash=np.empty(2 << households.bit_length(), np.int32),
        terms=np.empty((households, 3)),
        neighbours_at=np.zeros((periods + 2, 2), np.uint32),
        by_time=np.zeros((periods + 2, 5)),
        weights=np.empty(2 * periods + 1),
        kinds=_make_kinds(data),
    )


def _make_kinds(data: Data) -> Kinds:
    (kinds, layers), hazards = data.kind_weights.shape, len(data.free)
    return Kinds(
        strength=np.ones(kinds),
        by_strength=np.empty(kinds),
        silence=np.ones((kinds, 3)),
        failed=np.empty((kinds, 2), np.int64),
        tried=np.empty((kinds, 2), np.int64),
        # The list is written one place beyond its end.
        tellings=np.empty((len(data.kind_in) + 1, 2), np.uint32),
        first_telling=np.zeros(len(data.row) + 1, np.uint64),
        successes=np.empty(hazards),
        last_rounds=np.empty(hazards),
        layer_successes=np.empty(layers),
        layer_decays=np.empty(layers),
    )


def with_own_graph(data: Data) -> Data:
    """Return the data with a copy of its graph, for a chain that redraws unseen links."""
    graph = ("first_link", "neighbour", "kind_in", "kind_out")
    return data._replace(**{name: getattr(data, name).copy() for name in graph})


def make_collapsed(data: Data) -> Collapsed:
    households = len(data.row)
    rows, terms = data.design.shape
    coordinates = FIRST_COEFFICIENT + terms
    most_tellings = int((np.diff(data.first_link) * data.periods).max())
    return Collapsed(
        silent=np.empty(households, bool),
        deadline=np.empty(households, np.uint8),
        failed_tellings=np.empty(households, np.uint32),
        last_tellings=np.empty(households, np.uint32),
        no_news=np.empty(households),
        taker_silence=np.empty(most_tellings + 2),
        residual=np.empty(rows),
        gradient=np.empty(coordinates),
        root=np.empty((coordinates, coordinates)),
        move=np.empty(coordinates),
        old_momentum=np.empty(coordinates),
        old_parameters=np.empty(len(data.free) + terms),
    )


def make_replay(data: Data) -> Replay:
    households = len(data.row)
    return Replay(
        first_household=np.append(0, np.bincount(data.village).cumsum()),
        threshold=np.zeros(households),
        remaining=np.empty(households),
        talk=np.empty(households),
        # Each list is written one place beyond its end.
        waiting=np.empty(households + 1, np.uint32),
        hearers=np.empty(households + 1, np.uint32),
        proposal=np.empty(len(data.free)),
        tries=np.ones(KINDS),
        gains=np.full(KINDS, FIRST_GAIN),
        proposed_strengths=np.empty(len(data.mean_weights)),
    )
