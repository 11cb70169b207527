"""The open prior of the rates, against the plain simulator, and the check of the other prior."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.enumeration import village
from support.talk import prepare_all, sparse_villages
from support.villages import from_graph

import mfdiffusion
from mfdiffusion.inference.checks.prior import reweighted_to_flat
from mfdiffusion.inference.likelihood.prior import prior_unheard
from mfdiffusion.inference.likelihood.setup import make_setup
from mfdiffusion.inference.likelihood.specification import Variant
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import on_other_draws

OPEN = Variant(similarity=True, prior="open")


def rates_from_prior(setup, count, rng):
    decays = rng.choice(setup.data.prior_decays, count, p=np.exp(setup.data.prior_log_weights))
    return pd.DataFrame({name: rng.beta(1, decays) for name in setup.rates})


@pytest.mark.slow
@pytest.mark.parametrize(("degree", "periods"), [(3, 4), (10, 8), (40, 30)])
def test_it_spreads_unheard_over_its_range_on_any_networks(degree, periods):
    graph = nx.gnm_random_graph(200, 100 * degree, seed=0)
    data = from_graph(graph, range(0, 200, 10), [0], periods)
    setup, rng, (prepared,) = (
        make_setup([data], OPEN),
        np.random.default_rng(0),
        prepare_all([data]),
    )
    plain = []
    for number, point in enumerate(rates_from_prior(setup, 600, rng).to_dict("records")):
        index = np.full(200, rng.normal(0, 2.5))
        fresh = on_other_draws(replace(prepared, index=index), 0, "prior", number)
        plain.append(1 - simulate_histories(fresh, point, 1).informed_by(periods).mean())
    own = prior_unheard(setup.data, setup.unseen)
    shares, own_shares = (np.histogram(u, 4, (0, 0.901))[0] / len(u) for u in (plain, own))
    assert shares.min() > 0.05
    assert own_shares == pytest.approx(shares, abs=0.08)  # Over three standard errors.
    flat = make_setup([data], Variant(similarity=True))
    assert np.median(prior_unheard(flat.data, flat.unseen)) < 0.05


def test_a_village_of_leaders_has_a_prior_too():
    setup = make_setup([village(leaders=range(4))], OPEN)
    assert np.exp(setup.data.prior_log_weights).sum() == pytest.approx(1)


def test_reweighting_draws_of_the_open_prior_gives_flat_rates_or_nothing():
    setup, rng = make_setup([village()], OPEN), np.random.default_rng(0)
    rates = rates_from_prior(setup, 50_000, rng)
    draws = reweighted_to_flat(setup, rates.assign(unheard=rates["q_p"]))
    assert np.quantile(draws, [0.1, 0.5, 0.9]) == pytest.approx([0.1, 0.5, 0.9], abs=0.02)
    slow = rates[rates.sum(axis=1) < 0.01]
    assert reweighted_to_flat(setup, pd.concat([slow, rates[:20]]).assign(unheard=0.5)) is None


@pytest.mark.slow
def test_where_no_news_spread_it_says_so_and_the_flat_prior_fails_the_check():
    villages = sparse_villages({"q_n": 0, "q_p": 0, "outside": 0}, 6)
    settings = {"method": "likelihood", "similarity": True, "max_sweeps": 500, "threads": 1}
    fit = mfdiffusion.estimate(villages, **settings)
    assert fit.estimates.set_index("parameter")["ci_high"]["unheard"] > 0.9 - 0.05
    flat = mfdiffusion.estimate(villages, **settings, prior="flat")
    check = flat.checks.set_index("check").loc["prior"]
    assert not check["passed"]
    assert check["value"] > 0.5 > flat.estimates.set_index("parameter")["estimate"]["unheard"]
