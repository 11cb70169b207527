"""The fast kernels against the plain simulator, and that against exact probabilities."""

import os
import subprocess
import sys
from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy import stats
from scipy.special import expit
from support.villages import from_graph, random_prepared
from support.workflow import ROOT, run

from mfdiffusion.model.grid_moments import simulate_moments, simulate_tally
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.kernels.draws import period_key, uniform
from mfdiffusion.model.kernels.sums import ABSENT, BATCH
from mfdiffusion.model.models import MODELS
from mfdiffusion.model.moments import compute_moments
from mfdiffusion.model.prepared import after_draws, prepare_giant, village_stream, with_model
from mfdiffusion.model.reach import Spread
from mfdiffusion.model.specification import Grid, MomentSet, SimulationOptions, count_points
from mfdiffusion.model.tally import make_tally
from mfdiffusion.native.jit import kernel

Q = {"q_n": (0, 0.001, 0.2, 0.55, 1), "q_p": (0, 0.2, 0.7, 1)}
GRIDS = {
    "information": Grid(Q),
    "single_q": Grid({"q_n": Q["q_n"]}, single_q=True),
    "endorsement": Grid({**Q, "lambda": (-2, -0.3, 0, 1.5)}),
    "nested": Grid({**Q, "rho": (-0.5, 0, 0.3)}),
    "distance": Grid({"rho": (-0.5, 0, 0.3)}),
}
SWITCHES = [name for name in vars(MomentSet()) if name != "case"]


def each_point(points):
    return [dict(zip(points, values, strict=True)) for values in zip(*points.values(), strict=True)]


def take_up_by_household(prepared, points, draws):
    """What the kernel makes of each household, through moments that are its own take-up."""
    size, tally = prepared.graph.size, make_tally(prepared, [MomentSet("alternative")])
    formulas = np.array([(household, ABSENT, ABSENT, ABSENT) for household in range(size)])
    tally = tally._replace(
        sums=size,
        each_draw=np.zeros(size, bool),
        linear_sum=np.arange(size),
        linear_weight=np.eye(size),
        formulas=formulas,
    )
    return simulate_tally(prepared, points, tally, draws)


@pytest.mark.parametrize("model", GRIDS)
@pytest.mark.parametrize("seed", range(9))
def test_kernels_give_the_plain_simulators_takers_exactly(model, seed):
    prepared = random_prepared(seed, ("equal", "degree", "eigenvector")[seed % 3], model=model)
    points = GRIDS[model].points()
    for draws in (1, 16):
        expected = [
            simulate_histories(prepared, p, draws).takes.mean(0) for p in each_point(points)
        ]
        assert np.array_equal(take_up_by_household(prepared, points, draws), expected)


@pytest.mark.parametrize("model", ["information", "endorsement", "nested"])
@pytest.mark.parametrize("seed", range(10))
def test_kernel_moments_equal_the_definitions(model, seed):
    prepared, rng = random_prepared(seed, "degree", model=model), np.random.default_rng(seed)
    cases = ("case1", "case1", "case2", "case3", "case4", "alternative")
    sets = [MomentSet(case, **{name: rng.random() < 0.5 for name in SWITCHES}) for case in cases]
    points = {name: values[::7] for name, values in GRIDS[model].points().items()}
    expected = [
        np.mean([np.concatenate([compute_moments(prepared, y, m) for m in sets]) for y in takes], 0)
        for takes in (simulate_histories(prepared, point, 4).takes for point in each_point(points))
    ]
    point_by_point = with_model(prepared, replace(prepared.model, grid_kernel=None))
    for each in (prepared, point_by_point):
        found = simulate_moments(each, points, sets, 4)
        assert found == pytest.approx(np.array(expected), abs=1e-12)


@pytest.mark.parametrize(
    ("model", "extra"), [("information", {}), ("endorsement", {"lambda": (0.8,)})]
)
def test_axes_longer_than_a_byte(model, extra):
    prepared = replace(random_prepared(3, model=model), periods=4)
    axes = {"q_n": tuple(np.linspace(0, 1, 260)), "q_p": tuple(np.linspace(0, 1, 300)), **extra}
    points = Grid(axes).points()
    found = take_up_by_household(prepared, points, 2)
    for row in [*range(0, count_points(points), 997), count_points(points) - 1]:
        point = {name: values[row] for name, values in points.items()}
        assert np.array_equal(found[row], simulate_histories(prepared, point, 2).takes.mean(0))


@pytest.mark.parametrize(("model", "name"), [("endorsement", "lambda"), ("nested", "rho")])
@pytest.mark.parametrize("seed", range(4))
def test_zero_endorsement_or_distance_is_the_information_model(model, name, seed):
    prepared, sets = random_prepared(seed, "eigenvector"), [MomentSet(), MomentSet("case4")]
    larger = random_prepared(seed, "eigenvector", model=model)
    with_zero = simulate_moments(larger, Grid({**Q, name: (0,)}).points(), sets, BATCH)
    assert np.array_equal(with_zero, simulate_moments(prepared, Grid(Q).points(), sets, BATCH))
    # Past one batch, the kernels add the draws up in different orders.
    with_zero = simulate_moments(larger, Grid({**Q, name: (0,)}).points(), sets, 30)
    assert with_zero == pytest.approx(
        simulate_moments(prepared, Grid(Q).points(), sets, 30), abs=1e-14
    )


@pytest.mark.parametrize("model", GRIDS)
def test_a_point_is_the_same_to_the_bit_in_any_company(model):
    prepared, points = replace(random_prepared(5, model=model), periods=4), GRIDS[model].points()
    others = [MomentSet("case3"), MomentSet(centred_covariances=True)]
    whole = simulate_moments(prepared, points, [MomentSet(), *others], 70)[:, :5]
    for part in np.array_split(np.random.default_rng(0).permutation(len(whole)), 3):
        alone = simulate_moments(
            prepared, {n: v[part] for n, v in points.items()}, [MomentSet()], 70
        )
        assert np.array_equal(alone, whole[part])


@pytest.mark.parametrize("model", ["information", "endorsement"])
def test_a_run_can_go_on_where_another_ended(model):
    prepared, points = random_prepared(2, model=model), GRIDS[model].points()
    sets = [MomentSet(), MomentSet(centred_covariances=True)]
    first = simulate_moments(prepared, points, sets, 30)
    rest = simulate_moments(after_draws(prepared, 30), points, sets, 70)
    assert not np.allclose(first, rest)
    whole = simulate_moments(prepared, points, sets, 100)
    assert 0.3 * first + 0.7 * rest == pytest.approx(whole, abs=1e-12)


@pytest.mark.parametrize("model", ["information", "endorsement"])
def test_pairs_alone_are_counted_past_a_byte(model):
    """All 300 neighbours of the hub take up, and these moments have no linear sum."""
    village, point = from_graph(nx.star_graph(300), [0], periods=2), GRIDS[model].points()
    prepared = prepare_giant(
        village, np.array([40.0]), SimulationOptions(1, model=MODELS[model]), 1
    )
    moments = MomentSet("case2", second_neighbour_takeup=True)
    found = simulate_moments(
        prepared, {name: column[-1:] for name, column in point.items()}, [moments], 1
    )
    assert found[0] == pytest.approx([0, 1, 300 / 301], abs=1e-9)


def exact_take_up(graph, index, weight, q_n, q_p, strength, periods):
    """Follows every branch of the process, from leader 0."""

    def decide(state, shares, period):
        total = np.zeros(len(graph))
        for choices in product((0, 1), repeat=len(shares)):
            chances = [expit(index[node] + strength * share) for node, share in shares.items()]
            chance = np.prod([c if y else 1 - c for c, y in zip(chances, choices, strict=True)])
            total += chance * talk(state | dict(zip(shares, choices, strict=True)), period)
        return total

    def talk(state, period):
        if period == periods:
            return np.array([state.get(node, 0) for node in graph])
        links = [(a, b) for a in state for b in graph[a] if b not in state]
        total = np.zeros(len(graph))
        for said in product((0, 1), repeat=len(links)):
            chance, tellers = 1.0, {}
            for (a, b), yes in zip(links, said, strict=True):
                q = q_p if state[a] else q_n
                chance *= q if yes else 1 - q
                tellers.setdefault(b, []).extend([a] * yes)
            shares = {
                b: np.average([state[a] for a in who], weights=weight[who])
                for b, who in tellers.items()
                if who
            }
            total += chance * decide(state, shares, period + 1)
        return total

    return decide({}, {0: 0.0}, 1)


@pytest.mark.parametrize("strength", [0, 2.5])
def test_plain_simulator_against_enumeration(strength):
    graph = nx.Graph([(0, 1), (0, 2), (1, 3), (2, 3), (2, 4), (3, 4)])
    prepared = prepare_giant(
        from_graph(graph, [0]),
        np.zeros(1),
        SimulationOptions(1, teller_weights="degree", model=MODELS["endorsement"]),
        1,
    )
    prepared = replace(prepared, index=np.array([0.2, -0.5, 0.4, -1, 0]))
    takes = simulate_histories(
        prepared, {"q_n": 0.3, "q_p": 0.8, "lambda": strength}, 200_000
    ).takes
    exact = exact_take_up(graph, prepared.index, prepared.teller_weight, 0.3, 0.8, strength, 3)
    assert takes.mean(axis=0) == pytest.approx(exact, abs=4 * 0.5 / np.sqrt(200_000))


@kernel
def fill_uniforms(stream, replicate, period, out):
    key = period_key(stream, replicate, period)
    for item in range(len(out)):
        out[item] = uniform(key, item)


def test_draws_are_uniform_and_differ_by_village_replicate_and_period():
    keys = [("a", 0, 1), ("b", 0, 1), ("a", 1, 1), ("a", 0, 2), ("a", 1, 0)]
    draws = np.empty((len(keys), 20_000))
    for row, (village, replicate, period) in zip(draws, keys, strict=True):
        fill_uniforms(village_stream(1, village), replicate, period, row)
    assert stats.kstest(draws.ravel(), "uniform").pvalue > 0.001
    correlations = np.corrcoef([*draws, np.roll(draws[0], 1)]) - np.eye(len(keys) + 1)
    assert np.abs(correlations).max() < 4 / np.sqrt(20_000)


@pytest.mark.parametrize("seed", range(12))
def test_added_reach_equals_the_difference_of_two_plain_runs(seed):
    prepared, point = random_prepared(seed), {"q_n": 0.15, "q_p": 0.5}
    everyone = np.arange(prepared.graph.size)

    def takers(told):
        chosen = replace(prepared, first_told=np.isin(everyone, told))
        return simulate_histories(chosen, point, 20).takes.sum() / 20

    spread, told = Spread(prepared, point, 20), []
    for household in (0, 3, 5):
        expected = [takers([*told, other]) - takers(told) for other in everyone]
        assert spread.gains(everyone) == pytest.approx(expected)
        spread.tell(household)
        told.append(household)


@pytest.mark.slow
def test_a_cached_kernel_needs_no_numba_and_any_processor_gives_the_same_bits(tmp_path):
    program = """
import sys
from support.villages import random_prepared
from mfdiffusion.model.grid_moments import MomentSet, simulate_moments
from mfdiffusion.model.specification import Grid
points = Grid({"q_n": (0.1, 0.3), "q_p": (0.2, 0.5)}).points()
print(simulate_moments(random_prepared(1), points, [MomentSet()], 50).tolist())
print("numba" in sys.modules)
"""
    env = {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_CPU_NAME": "generic"}
    env["PYTHONPATH"] = f"{ROOT / 'src'}:{ROOT / 'tests'}"
    words = [sys.executable, "-c", program]
    together = [subprocess.Popen(words, stdout=-1, text=True, env=os.environ | env) for _ in "abc"]
    cold = [job.communicate()[0].splitlines() for job in together]
    (file,) = tmp_path.iterdir()
    written = file.stat().st_mtime_ns
    warm = run(words, tmp_path, env=env).splitlines()
    points = Grid({"q_n": (0.1, 0.3), "q_p": (0.2, 0.5)}).points()
    here = str(simulate_moments(random_prepared(1), points, [MomentSet()], 50).tolist())
    assert cold == [[here, "False"]] * 3
    assert warm == [here, "False"]
    assert file.stat().st_mtime_ns == written
