"""`experiment` and `plan`, from Python."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.fits import LIKELIHOOD, MOMENTS
from support.villages import DECLARED, from_graph, own_frames, with_declared

import mfdiffusion
from mfdiffusion import ConfigError, InputError
from mfdiffusion.api.plan_request import PowerRequest, make_world
from mfdiffusion.api.simulation_request import make_scenario
from mfdiffusion.inference.lottery.analysis import effects_table
from mfdiffusion.inference.lottery.design import Lottery
from mfdiffusion.inference.lottery.power import pick_villages
from mfdiffusion.villages.links import Links

TALK = {"q_n": 0.1, "q_p": 0.5}


def networks(count=6, size=60):
    graphs = (nx.gnm_random_graph(size, 2 * size, seed=seed) for seed in range(count))
    return [from_graph(graph, [], name=f"v{number}") for number, graph in enumerate(graphs)]


def run_lottery(villages, told=6, seed=1, rates=TALK):
    lots = mfdiffusion.plan(villages, draw=told, seed=seed).lottery
    made_up = mfdiffusion.simulate(villages, rates, take_up=0.5, seeds=lots, draws=1, seed=seed)
    return made_up.to_villages()


@pytest.fixture(scope="module")
def trial():
    return run_lottery(networks())


def with_columns(villages, **columns):
    """The villages as read from tables, in which these columns are set as by `assign`."""
    villages = [replace(each, months=8, adoption_period=None) for each in villages]
    frames = own_frames(villages)
    return mfdiffusion.villages_from_frames(
        **frames | {"households": frames["households"].assign(**columns)}
    )


def test_only_those_who_can_hear_from_the_told_are_exposed():
    """In separate pairs, the first always tells the second, and all who hear take up."""
    pairs = np.arange(60).reshape(30, 2)
    forth = np.tile([[1.0], [0.0]], (30, 1, 1))
    villages = [
        replace(each, links=Links(pairs, forth, directed=True, mean_weights=(1.0,)))
        for each in networks()
    ]
    lots = mfdiffusion.plan(villages, draw=20).lottery
    made_up = mfdiffusion.simulate(villages, {"q_n": 1, "q_p": 1}, take_up=1, seeds=lots, draws=1)
    result = mfdiffusion.experiment(made_up.to_villages())
    assert result.exposure["take_up"].tolist() == [0, 1]
    assert result.effects["estimate"][1] == pytest.approx(1, abs=3 * result.effects["se"][1])


def test_the_split_finds_the_layer_that_carries_the_news():
    rng = np.random.default_rng(0)
    villages = [with_declared(each, rng, layers=("kin", "work")) for each in networks(12, 300)]
    rates = {"q_n": 0.4, "q_p": 0.4, "layer:kin": 1, "layer:work": 0}
    effects = mfdiffusion.experiment(run_lottery(villages, 20, rates=rates)).effects
    kin, work = (effects.set_index("effect").loc[f"neighbour:{name}"] for name in ("kin", "work"))
    assert kin["ci_low"] > work["ci_high"] and abs(work["estimate"]) < 3 * work["se"]


def test_a_missing_outcome_is_a_household_not_studied(trial, capsys):
    kept = np.arange(360) % 5 > 0
    missing = with_columns(trial, adopted=lambda frame: frame["adopted"].where(kept))
    effects = mfdiffusion.experiment(missing).effects
    assert "the outcome is missing for 72 households" in capsys.readouterr().err
    chosen = mfdiffusion.experiment(with_columns(trial, Panel=kept), study="Panel").effects
    pd.testing.assert_frame_equal(effects, chosen)
    assert effects["estimate"][1] != mfdiffusion.experiment(trial).effects["estimate"][1]


def test_a_village_in_which_none_were_told_gets_a_note_and_changes_nothing(trial, capsys):
    idle = replace(trial[0], name="idle", leader=np.zeros(60, bool))
    effects = mfdiffusion.experiment([*trial, idle]).effects
    assert "in 1 block, whose lots therefore show nothing: village 'idle' (none)" in (
        capsys.readouterr().err
    )
    pd.testing.assert_frame_equal(effects, mfdiffusion.experiment(trial).effects)


def test_one_village_has_only_the_exact_test(capsys):
    effects = mfdiffusion.experiment(run_lottery(networks(1, 2_000), told=100)).effects
    assert effects["p_exact"][1] < 0.05 and effects[["se", "p"]].isna().all(axis=None)
    assert "no clustered error for own, neighbour" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("columns", "keywords", "message"),
    [
        ({"leader": 0}, {}, "no block has both told and untold"),
        ({"side": lambda f: f["leader"]}, {"block": "side"}, "no block has both told and untold"),
        ({}, {"block": "side"}, "no column 'side'"),
        ({"can": lambda f: 1 - f["leader"]}, {"eligible": "can"}, "was told, but its can is 0"),
        ({"can": np.arange(360) % 3}, {"eligible": "can"}, "'v0', household '2': can must be 0 or"),
        ({"side": [None, "a", "b"] * 120}, {"block": "side"}, "'0': is eligible, but its side is"),
        ({"panel": 0}, {"study": "panel"}, "no household to be studied has a known outcome"),
        ({}, {"fit": TALK}, "pass as fit"),
    ],
)
def test_bad_experiments_are_refused(trial, columns, keywords, message):
    with pytest.raises(InputError, match=message):
        mfdiffusion.experiment(with_columns(trial, **columns), **keywords)


@pytest.mark.slow
@pytest.mark.parametrize("settings", [MOMENTS, LIKELIHOOD | {"similarity": True}])
def test_a_fit_of_the_same_world_predicts_the_effect_and_plans(settings):
    villages = networks(10, 150)
    fit = mfdiffusion.estimate(run_lottery(villages, 10, seed=2), **settings)
    row = mfdiffusion.experiment(run_lottery(villages, 10), fit=fit).effects.iloc[1]
    designs = {"village_counts": 10, "told": 10, "data_sets": 50}
    truth = mfdiffusion.plan(villages, TALK, take_up=0.5, **designs).power["effect"][0]
    assert 0 < row["predicted_low"] < truth < row["predicted_high"]
    planned = mfdiffusion.plan(villages, fit, **designs).power["effect"][0]
    assert row["predicted_low"] < planned < row["predicted_high"]

    # Those told in a planned lottery take up as the seeds of `simulate` do.
    scenario, village = make_scenario(fit._fit, None, None), run_lottery(villages[:1])[0]
    request = PowerRequest(scenario, None, None, None, None, None, ())
    world = make_world([Lottery.of_whole(village)], request, seed=1)
    index = world.prepared_villages[0].index + world.persuasion * village.leader
    np.testing.assert_allclose(index, scenario.prepare([village], seed=1)[0].index)


@pytest.mark.slow
def test_the_planned_power_is_that_of_experiments_run_one_by_one():
    villages, runs = networks(), 60
    rng, rows = np.random.default_rng(0), []
    for seed in range(runs):
        drawn = [replace(each, leader=rng.permutation(60) < 6) for each in villages]
        made_up = mfdiffusion.simulate(drawn, TALK, take_up=0.5, draws=1, seed=seed).to_villages()
        rows.append(effects_table(list(map(Lottery.of_whole, made_up)), seed)[1:])
    found = pd.concat(rows)
    planned = mfdiffusion.plan(villages, TALK, take_up=0.5, village_counts=[6, 15], told=6).power
    assert 0.2 < planned["power"][0] < planned["power"][1]
    for power, p in (("power", "p"), ("power_exact", "p_exact")):
        assert planned[power][0] == pytest.approx((found[p] <= 0.05).mean(), abs=1.5 / runs**0.5)
    assert planned["effect"][0] == pytest.approx(
        found["estimate"].mean(), abs=3 * found["estimate"].sem()
    )
    assert planned["se"][1] / planned["se"][0] == pytest.approx((6 / 15) ** 0.5, rel=0.1)


@pytest.mark.parametrize("declared", DECLARED)
def test_without_talk_the_power_is_the_size_of_the_test(declared):
    rng = np.random.default_rng(0)
    villages = [with_declared(each, rng, **DECLARED[declared]) for each in networks(3)]
    rates = {"q_n": 0, "q_p": 0, "outside": 0.3}
    row = mfdiffusion.plan(villages, rates, take_up=0.5, village_counts=6, told=10, data_sets=300)
    assert row.power.loc[0, ["power", "power_exact"]].tolist() == pytest.approx(
        [0.05] * 2, abs=0.04
    )
    power = row.power["power"][0]
    assert row.power["power_error"][0] == pytest.approx((power * (1 - power) / 300) ** 0.5)


def test_threads_change_no_result():
    first, second = (
        mfdiffusion.plan(networks(3), TALK, take_up=0.5, data_sets=10, threads=threads).power
        for threads in (1, 2)
    )
    pd.testing.assert_frame_equal(first, second)
    assert first["villages"].unique().tolist() == [2, 3, 6]


def test_villages_are_repeated_only_once_all_are_used():
    picked = pick_villages(given=4, wanted=10, data_sets=50, seed=1)
    assert all(sorted(np.bincount(row)) == [2, 2, 3, 3] for row in picked)
    assert set(picked[:, 0]) == {0, 1, 2, 3}


def test_a_villages_lots_follow_from_the_seed_alone():
    def chosen(villages, seed):
        lots = mfdiffusion.plan(villages, draw=5, seed=seed).lottery
        return lots.query("village == 'v2' and chosen == 1")["household"].tolist()

    assert chosen(networks(), 7) == chosen(networks()[2:], 7) != chosen(networks(), 8)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"parameters": None, "take_up": None}, "the power needs a fit"),
        ({"parameters": None, "draw": 3}, "the power needs a fit"),
        ({"told": [5, 60]}, "to tell 60 leaves no lottery"),
        ({"draw": 0}, "draw must be a whole number"),
        ({"told": "5"}, "told must be a whole number"),
        ({"village_counts": []}, "village_counts must have from 1"),
        ({"village_counts": 50_000}, "The limits are"),
        ({"block": 3}, "block must be the name of a column"),
    ],
)
def test_bad_plans_are_refused(keywords, message):
    with pytest.raises(ConfigError, match=message):
        mfdiffusion.plan(networks(2), **{"parameters": TALK, "take_up": 0.5} | keywords)
