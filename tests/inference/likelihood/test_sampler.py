"""The sampler against the exact posterior of small graphs, by enumeration and quadrature."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from scipy.special import expit
from scipy.stats import norm
from support.enumeration import chance_of, error_of_mean, histories, village
from support.villages import planted_villages

from mfdiffusion.inference.likelihood.chains import BATCH, WARM_UP_BATCHES, Sampler, rates_of
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import prepare_whole


def exact_means(data, model, has_initial):
    nodes, weights = np.polynomial.legendre.leggauss(7)
    nodes, weights = (nodes + 1) / 2, weights / 2
    index = np.linspace(-10, 10, 25)
    initials = (nodes, weights) if has_initial else (np.zeros(1), np.ones(1))
    seconds = (nodes, weights) if model.outside == "period" else (np.zeros(1), np.ones(1))
    axes = [(nodes, weights)] * 3 + [initials, seconds, (index, norm.pdf(index, scale=2.5))]
    q_n, q_p, first, initial, second, a = grid = np.ix_(*(values for values, _ in axes))

    def outside(talk):
        return second if model.outside == "period" and talk == 2 else first

    mass = sum(chance_of(data, *h, q_n, q_p, outside, initial, expit(a)) for h in histories(data))
    for weight in np.ix_(*(weights for _, weights in axes)):
        mass = mass * weight
    return [(mass * values).sum() / mass.sum() for values in (*grid[:4], expit(a))]


def kept_draws(setup, sweeps, joint):
    """With the joint steps in every sweep or in none, whatever q_n is."""
    data = setup.data._replace(joint_below=np.inf if joint else 0.0)
    sampler = Sampler(replace(setup, data=data), 0, 0)
    sampler.run(200)
    sampler.run(sweeps)
    assert bool(sampler.state.joint_sweeps[0]) == joint
    return sampler.chain().kept


def sampled(setup, sweeps, joint):
    kept = kept_draws(setup, sweeps, joint)
    return [*rates_of(kept[:, [0, 1, 3, 2]]).T, expit(kept[:, -1])]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("data", "model"),
    [
        (village(), Variant()),
        (village(takers=(0, 3)), Variant()),
        (village(takers=(0, 4), graph=nx.cycle_graph(5)), Variant()),
        (village(takers=(0, 2), graph=nx.path_graph(4)), Variant()),
        (village(leaders=()), Variant()),
        (village(dates=[0, 2, 0, 3]), Variant()),
        (village(dates=[0, 0, 0, 2]), Variant()),
        (village(dates=[0, 1, 0, 3]), Variant()),
        (village(takers=(0, 3), dates=[3, 0, 0, 3]), Variant()),
        (village(leaders=(), dates=[0, 1, 0, 3], unknown=(2,)), Variant()),
        (village(takers=(3,), unknown=(0, 1)), Variant()),
        (village(takers=(2, 3), graph=nx.Graph([(0, 1), (2, 3)])), Variant()),
        (village(dates=[0, 2, 0, 3]), Variant(outside="period")),
    ],
)
def test_the_posterior_equals_enumeration(data, model):
    setup = make_setup([data], model)
    exact = exact_means(data, model, "initial" in setup.rates)
    for joint in (False, True) if setup.data.joint_below else (False,):
        for series, mean in zip(sampled(setup, 70_000, joint), exact, strict=True):
            error = error_of_mean(series)
            assert error < 0.006
            # The last term is for the quadrature.
            assert series.mean() == pytest.approx(mean, abs=4 * error + 2e-4)


@pytest.mark.slow
def test_the_joint_steps_leave_the_posterior_as_it_is():
    """With covariates and several villages, which are beyond enumeration."""
    model = Variant(terms=("leader", "log degree"))
    villages = planted_villages({"q_n": 0.03, "q_p": 0.4}, count=3, size=30)
    setup = make_setup([replace(v, adoption_period=None) for v in villages], model)
    plain, joint = kept_draws(setup, 16_000, False), kept_draws(setup, 4_000, True)
    for one, other in zip(np.arctan(plain.T), np.arctan(joint.T), strict=True):
        error = np.hypot(error_of_mean(one), error_of_mean(other))
        assert one.mean() == pytest.approx(other.mean(), abs=4 * error + 1e-12)


@pytest.mark.parametrize("number", range(4))
def test_the_logit_arrives_within_the_warm_up_from_any_start(number):
    """All are leaders, so the posterior is that of a plain logit: 600 of 2,000 take up."""
    data = village(range(2_000), range(600), graph=nx.path_graph(2_000))
    sampler = Sampler(make_setup([data], Variant(outside="period")), 0, number)
    sampler.state.coefficients[0] = 6 * number - 9
    sampler.run(BATCH * WARM_UP_BATCHES)
    error = np.sqrt(0.3 * 0.7 / 2_000)
    assert expit(sampler.state.coefficients[0]) == pytest.approx(0.3, abs=4 * error)


def test_initial_is_a_parameter_only_where_the_data_needs_it():
    def has(data):
        return "initial" in make_setup([data], Variant()).rates

    assert not has(village())
    assert not has(village(takers=(0,), dates=[1, 0, 0, 0]))
    assert has(village(leaders=()))
    assert has(village(dates=[0, 1, 0, 3]))


@pytest.mark.parametrize("joint", [False, True])
def test_a_hub_is_weighed_in_logs_to_the_same_posterior(joint):
    """A star's 400 leaves are dated, so only its centre is hidden: a sum of three terms."""
    dates = [0, 1, *[2] * 20, *[3] * 379]
    data = village(leaders=(1,), takers=range(1, 401), dates=dates, graph=nx.star_graph(400))
    q_n, _, outside, _, _ = sampled(make_setup([data], Variant()), 4_000, joint)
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
        prepare_whole(village(), np.zeros(1), Variant().fitted_options, 0), point, draws
    ).takes
    exact = sum(
        np.array(y) * chance_of(village(), t, y, 0.2, 0.6, lambda *_: 0.15, 0.1, 0.5)
        for t, y in histories(village(unknown=range(4)))
    )
    assert takes.mean(axis=0) == pytest.approx(exact, abs=4 * 0.5 / np.sqrt(draws))
