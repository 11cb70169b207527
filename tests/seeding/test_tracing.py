"""The kernels of seeding against the plain simulator, and against plain Python."""

from dataclasses import replace

import numpy as np
import pytest
from support.villages import random_prepared

from mfdiffusion.model.history import simulate_histories
from mfdiffusion.seeding.greedy import choose_greedily
from mfdiffusion.seeding.tracing import Coverage, take_up_of, trace_each

POINTS = [
    ("information", {"q_n": 0.2, "q_p": 0.6}),
    ("nested", {"q_n": 0.0, "q_p": 1.0, "rho": -0.4}),
    ("with_outside", {"q_n": 0.1, "q_p": 0.5, "outside": 0.08}),
    ("with_outside", {"q_n": 0.3, "q_p": 0.1, "outside": 0.02, "initial": 0.1}),
]


def takers(prepared, told, point, replicates):
    first_told = np.isin(np.arange(prepared.graph.size), told)
    return simulate_histories(replace(prepared, first_told=first_told), point, replicates).takes


@pytest.mark.parametrize(("model", "point"), POINTS)
@pytest.mark.parametrize("seed", range(5))
def test_every_group_scores_as_if_simulated_alone(seed, model, point, monkeypatch):
    monkeypatch.setattr("mfdiffusion.seeding.tracing.ROWS_IN_MEMORY", 500)
    prepared, rng = random_prepared(seed, model=model), np.random.default_rng(seed)
    groups = [rng.permutation(prepared.graph.size)[: number % 7] for number in range(70)]
    plain = [takers(prepared, group, point, 40).mean() for group in groups]
    assert list(take_up_of(prepared, groups, point, 40)) == plain


@pytest.mark.parametrize(("model", "point"), POINTS)
@pytest.mark.parametrize(("size", "replicates"), [(9, 300), (300, 4)])
def test_cover_equals_a_plain_greedy_choice_over_sets(model, point, size, replicates):
    prepared, candidates = random_prepared(1, size=size, model=model), np.arange(size)[::-1].copy()
    reach = [set(np.flatnonzero(takers(prepared, [c], point, replicates))) for c in candidates]
    covered, left = set(np.flatnonzero(takers(prepared, [], point, replicates))), list(range(size))
    rows = trace_each(prepared, point, candidates, replicates).rows
    for chosen, added in zip(*choose_greedily(Coverage(rows, 1), size, size), strict=True):
        best = max(left, key=lambda number: len(reach[number] - covered))
        assert (chosen, added) == (best, len(reach[best] - covered))
        covered |= reach[best]
        left.remove(best)
