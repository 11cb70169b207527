"""Choosing and scoring over draws of the parameters."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.fits import LIKELIHOOD, MOMENTS, SEEDING
from support.villages import from_graph, own_frames, planted_villages

import mfdiffusion
from mfdiffusion.model.history import simulate_histories
from mfdiffusion.model.prepared import prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.model.uncertainty import ParameterDraws
from mfdiffusion.seeding.advice import advise
from mfdiffusion.seeding.comparison import SeedingPlan
from mfdiffusion.seeding.strategies import ONE_HOP, Chooser, shortlist
from mfdiffusion.studies.microfinance.synthetic.villages import COEFFICIENTS

CERTAIN = 50.0  # An intercept at which everyone who hears takes up.


def prepared_from(graph, periods):
    return prepare_whole(
        from_graph(graph, [], periods=periods), np.zeros(1), SimulationOptions(1), 0
    )


def draws_of(*rates):
    rates = np.array(rates, float)
    return ParameterDraws({"q_n": rates, "q_p": rates}, np.full((len(rates), 1), CERTAIN))


@pytest.fixture(scope="module")
def fitted(small_villages):
    return mfdiffusion.estimate(small_villages, **MOMENTS)


def test_shares_count_the_draws_under_which_a_household_is_best():
    """The star's hub is best when talk is rare; the middle of the longer path when it is sure."""
    graph = nx.disjoint_union(nx.star_graph(9), nx.path_graph(11))
    found = advise(
        [prepared_from(graph, 6)], draws_of(0.1, 0.1, 0.1, 1), SeedingPlan(1, 200, 8, 4), 0
    )
    assert found.shares == {("test", 0): 0.75, ("test", 15): 0.25}
    best = found.households.query("strategy == 'greedy'").iloc[0]
    assert (best["household"], best["share_chosen"]) == (0, 0.75)


@pytest.mark.parametrize("size", [10, 400])
def test_where_nobody_talks_a_list_is_worth_its_length_in_random_seeds(size):
    own = {"test": np.arange(size * 7 // 10)}
    found = advise(
        [prepared_from(nx.path_graph(size), 3)], draws_of(0), SeedingPlan(2, 2, 2, 2), 0, own=own
    )
    rows = found.strategies.set_index("strategy")
    columns = ["told", "take_up", "gain", "random_seeds"]
    expected = [0.7 * size, 0.7, 0.7 - 2 / size, 0.7 * size]
    assert list(rows.loc["your seeds", columns]) == pytest.approx(expected)
    assert rows.loc["greedy", "random_seeds"] == pytest.approx(2)


def test_one_hop_names_households_by_their_neighbours():
    prepared = prepared_from(nx.star_graph(4), 2)
    chooser = Chooser(prepared, {}, 1, 0, None)
    hub = np.mean([chooser.draw()[1][ONE_HOP][0] == 0 for _ in range(1000)])
    assert hub == pytest.approx(0.8, abs=4 * (0.16 / 1000) ** 0.5)
    assert sorted(Chooser(prepared, {}, 5, 0, None).draw()[1][ONE_HOP]) == list(range(5))


def test_a_large_villages_shortlist_has_the_best_by_each_centrality():
    scores = {"degree": np.arange(1000.0), "diffusion centrality": -np.arange(1000.0)}
    assert list(shortlist(scores, 5)) == [*range(128), *range(873, 1000)]
    assert len(shortlist(scores, 300)) == 600


@pytest.mark.slow
@pytest.mark.parametrize("method", [MOMENTS, LIKELIHOOD], ids=["moments", "likelihood"])
def test_seeds_for_unseen_villages_beat_the_best_connected_under_the_truth(method):
    truth = {"q_n": 0.05, "q_p": 0.5}
    villages = [replace(v, adoption_period=None) for v in planted_villages(truth, 40, 100)]
    unseen = [replace(v, leader=v.leader & False, outcomes={}) for v in villages[10:]]
    fitted = mfdiffusion.estimate(villages[:10], **method)
    ranked = mfdiffusion.choose_seeds(fitted, 4, villages=unseen, parameter_draws=5).households

    def take_up(village, strategy):
        own = ranked[(ranked["village"] == village.name) & (ranked["strategy"] == strategy)]
        told = replace(village, leader=np.isin(village.households, own["household"]))
        prepared = prepare_whole(told, COEFFICIENTS, SimulationOptions(1), 99)
        return simulate_histories(prepared, truth, 400).takes.mean()

    gains = np.array([take_up(v, "greedy") - take_up(v, "degree") for v in unseen])
    assert gains.mean() > 3 * gains.std(ddof=1) / len(gains) ** 0.5


def test_our_own_choice_as_the_users_list_scores_the_same_on_any_threads(fitted, small_villages):
    options = {"villages": small_villages[:3], **SEEDING}
    first = mfdiffusion.choose_seeds(fitted, 2, threads=1, **options)
    seeds = first.households.query("strategy == 'greedy'")
    second = mfdiffusion.choose_seeds(fitted, 2, seeds=seeds, threads=2, **options).strategies
    pd.testing.assert_frame_equal(second[:-1], first.strategies)
    rows = second.set_index("strategy")
    assert list(rows.loc["your seeds"]) == list(rows.loc["greedy"])


def test_a_list_of_strangers_is_refused(fitted):
    seeds = pd.DataFrame({"village": ["Alur", "2"], "household": [1, 999]})
    message = "(?s)row 1: village 'Alur' is not among.*row 2: .* no household '999'"
    with pytest.raises(mfdiffusion.InputError, match=message):
        mfdiffusion.choose_seeds(fitted, seeds=seeds)


def test_new_villages_take_the_fits_fills_and_levels(small_villages, capsys):
    frames = own_frames(small_villages)
    row = frames["households"].index

    def villages(age, work):
        households = frames["households"].assign(age=age, work=work)
        tables = frames | {"households": households}
        return mfdiffusion.villages_from_frames(**tables, covariates=["age", "work"])

    old = villages(30 + 20 * (row % 2), np.where(row % 3, "farm", "trade"))
    fitted = mfdiffusion.estimate(old, **MOMENTS)
    ranked = [
        mfdiffusion.choose_seeds(fitted, 2, villages=new[:2], **SEEDING).households
        for new in (
            villages(np.where(row % 2, np.nan, 70), np.where(row % 5, "Trade", "fishing")),
            villages(np.where(row % 2, 40, 70), np.where(row % 5, "trade", "farm")),
        )
    ]
    pd.testing.assert_frame_equal(*ranked)
    assert "the fit never saw work as fishing (28 rows): taken as farm" in capsys.readouterr().err
    with pytest.raises(mfdiffusion.InputError, match="the header lacks age, work"):
        mfdiffusion.choose_seeds(fitted, villages=small_villages)


def test_draws_that_would_not_fit_in_memory_are_refused():
    SeedingPlan(5, 2_000, 500).require_room(50_000)
    with pytest.raises(mfdiffusion.ConfigError, match="past the limit"):
        SeedingPlan(5, 2_001, 500).require_room(50_000)
