"""The sampler against the exact posterior of small graphs, by enumeration and quadrature."""

from dataclasses import replace
from itertools import product

import networkx as nx
import numpy as np
import pytest
from scipy.special import expit
from scipy.stats import norm
from support.villages import from_graph

from mfdiffusion.diffusion.history import simulate_histories
from mfdiffusion.diffusion.setting import whole_setting
from mfdiffusion.diffusion.specification import Process
from mfdiffusion.likelihood.chains import Sampler, rates_of
from mfdiffusion.likelihood.diagnostics import effective_size, r_hat
from mfdiffusion.likelihood.model import make_problem
from mfdiffusion.likelihood.specification import Model

GRAPH = nx.Graph([(0, 1), (0, 2), (1, 2), (1, 3), (2, 3)])
PERIODS = 3
NEVER = PERIODS + 1


def village(leaders=(0,), takers=(1, 3), dates=None, unknown=(), graph=GRAPH, name="test"):
    made = from_graph(graph, leaders, takers, PERIODS, name)
    missing = {"adopted": np.isin(made.households, unknown)}
    return replace(made, adoption_period=dates and np.array(dates), unknown=missing)


def chance_of(data, times, takes, q_n, q_p, outside, initial, take_up):
    """Straight from the model's words. `outside(household, round)` and the rest broadcast."""
    graph = nx.empty_graph(data.size)
    graph.add_edges_from(data.edges.tolist())
    chance = 1.0
    for one, time in enumerate(times):
        if time < NEVER:
            chance = chance * (take_up if takes[one] else 1 - take_up)
        if data.leader[one]:
            continue
        chance = chance * (initial if time == 1 else 1 - initial)
        for talk in range(1, min(time, PERIODS)):
            miss = 1 - outside(one, talk)
            for other in (other for other in graph[one] if times[other] <= talk):
                miss = miss * (1 - (q_p if takes[other] else q_n))
            chance = chance * (1 - miss if talk == time - 1 else miss)
    return chance


def histories(data):
    def options(one):
        known = not data.unknown["adopted"][one]
        date = 0 if data.adoption_period is None else data.adoption_period[one]
        times = [1] if data.leader[one] else [date] if date else range(1, NEVER + 1)
        outcomes = [data.outcomes["adopted"][one]] if known else [False, True]
        return [(t, y) for t in times for y in outcomes if not (y and t == NEVER)]

    return (tuple(zip(*each, strict=True)) for each in product(*map(options, range(data.size))))


def exact_means(data, model, has_initial):
    nodes, weights = np.polynomial.legendre.leggauss(7)
    nodes, weights = (nodes + 1) / 2, weights / 2
    index = np.linspace(-10, 10, 25)
    initials = (nodes, weights) if has_initial else (np.zeros(1), np.ones(1))
    seconds = (nodes, weights) if model.outside == "period" else (np.zeros(1), np.ones(1))
    axes = [(nodes, weights)] * 3 + [initials, seconds, (index, norm.pdf(index, scale=2.5))]
    q_n, q_p, first, initial, second, a = grid = np.ix_(*(values for values, _ in axes))
    degree = np.bincount(data.edges.ravel(), minlength=data.size)

    def outside(one, talk):
        if model.outside == "degree":
            return 1 - (1 - first) ** (degree[one] / degree.mean())
        return second if model.outside == "period" and talk == 2 else first

    mass = sum(chance_of(data, *h, q_n, q_p, outside, initial, expit(a)) for h in histories(data))
    for weight in np.ix_(*(weights for _, weights in axes)):
        mass = mass * weight
    return [(mass * values).sum() / mass.sum() for values in (*grid[:4], expit(a))]


def sampled(villages, model, sweeps=70_000):
    problem = make_problem(villages, model)
    sampler = Sampler(problem, 0, 0)
    sampler.run(200)
    sampler.run(sweeps)
    kept = sampler.chain().kept
    return problem, [*rates_of(kept[:, [0, 1, 3, 2]]).T, expit(kept[:, -3])]


@pytest.mark.parametrize(
    ("data", "model"),
    [
        (village(), Model()),
        (village(takers=(0, 3)), Model()),
        (village(leaders=()), Model()),
        (village(dates=[0, 2, 0, 3]), Model()),
        (village(dates=[0, 0, 0, 2]), Model()),
        (village(dates=[0, 1, 0, 3]), Model()),
        (village(takers=(0, 3), dates=[3, 0, 0, 3]), Model()),
        (village(leaders=(), dates=[0, 1, 0, 3], unknown=(2,)), Model()),
        (village(takers=(3,), unknown=(0, 1)), Model()),
        (village(takers=(2, 3), graph=nx.Graph([(0, 1), (2, 3)])), Model()),
        (village(dates=[0, 2, 0, 3]), Model(outside="period")),
        (village(), Model(outside="degree")),
    ],
)
def test_the_posterior_equals_enumeration(data, model):
    problem, draws = sampled([data], model)
    exact = exact_means(data, model, "initial" in problem.rates)
    for series, mean in zip(draws, exact, strict=True):
        error = series.std() / np.sqrt(effective_size([series]) or 1)
        assert error < 0.006
        assert series.mean() == pytest.approx(mean, abs=4 * error + 2e-4)


def test_initial_is_a_parameter_only_where_the_data_needs_it():
    def has(data):
        return "initial" in make_problem([data], Model()).rates

    assert not has(village())
    assert not has(village(takers=(0,), dates=[1, 0, 0, 0]))
    assert has(village(leaders=()))
    assert has(village(dates=[0, 1, 0, 3]))


def test_a_hub_is_weighed_in_logs_to_the_same_posterior():
    """A star's 400 leaves are dated, so only its centre is hidden: a sum of three terms."""
    dates = [0, 1, *[2] * 20, *[3] * 379]
    data = village(leaders=(1,), takers=range(1, 401), dates=dates, graph=nx.star_graph(400))
    _, (q_n, _, outside, _, _) = sampled([data], Model(), 4_000)
    rate, other, q_p = np.ix_(*[np.linspace(0.0005, 0.9995, count) for count in (600, 600, 9)])
    centre = (1 - other) * (1 - q_p)
    # The centre hears in round 1, and tells leaves in round 2; or it is too late to tell any.
    told = (1 - centre) * (1 - (1 - other) * (1 - rate)) ** 379
    mass = other**20 * (1 - other) ** 379 * 1e30 * told
    assert (centre * other**399 * (1 - other) ** 379 * 1e30).sum() < 1e-9 * mass.sum()
    assert outside.mean() == pytest.approx((mass * other).sum() / mass.sum(), abs=0.002)
    assert q_n.mean() == pytest.approx((mass * rate).sum() / mass.sum(), abs=0.002)


def test_the_simulator_with_outside_news_follows_the_same_model():
    point, draws = {"q_n": 0.2, "q_p": 0.6, "outside": 0.15, "initial": 0.1}, 200_000
    takes = simulate_histories(
        whole_setting(village(), np.zeros(1), Process(1), 0), point, draws
    ).takes
    exact = sum(
        np.array(y) * chance_of(village(), t, y, 0.2, 0.6, lambda *_: 0.15, 0.1, 0.5)
        for t, y in histories(village(unknown=range(4)))
    )
    assert takes.mean(axis=0) == pytest.approx(exact, abs=4 * 0.5 / np.sqrt(draws))


def test_diagnostics_of_an_autoregression():
    rng, rho = np.random.default_rng(0), 0.9
    noise = rng.normal(size=(4, 20_000))
    for step in range(1, noise.shape[1]):
        noise[:, step] += rho * noise[:, step - 1]
    chains = [noise[0, :15_000], *noise[1:]]
    assert effective_size(chains) == pytest.approx(75_000 * (1 - rho) / (1 + rho), rel=0.15)
    assert r_hat(chains) < 1.01
    assert r_hat([chains[0] + 3, *chains[1:]]) > 1.1
    assert r_hat([chains[0] * 4, *chains[1:]]) > 1.1
