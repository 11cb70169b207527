"""`simulate`, against hand calculations, and its command."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from support.fits import LIKELIHOOD, MOMENTS
from support.villages import as_networkx, write_own_folder

import mfdiffusion
from mfdiffusion import ConfigError, InputError, simulate
from mfdiffusion.cli.main import main
from mfdiffusion.model import simulation
from mfdiffusion.provenance.verify import verify

RATES = {"q_n": 0.1, "q_p": 0.5}
MODELS = {
    "information": RATES | {"outside": 0.05},
    "single_q": {"q_n": 0.3},
    "endorsement": RATES | {"lambda": 1.0},
    "nested": RATES | {"rho": -0.3},
}


def street(size=4, periods=3):
    return mfdiffusion.villages_from_graphs({"a": nx.path_graph(size)}, periods)


def test_the_chances_along_a_street_are_those_worked_out_by_hand():
    rows = simulate(street(), RATES, take_up=0.25, seeds={"a": [0]}, draws=20_000).households
    assert list(rows) == ["draw", "village", "household", "heard", "adopted", "period", "told_by"]
    tells = 0.25 * 0.5 + 0.75 * 0.1
    expected = np.array([1, 0.25 * (1 - 0.5**2) + 0.75 * (1 - 0.9**2), tells**2, 0])
    shares = rows.groupby("household")[["heard", "adopted"]].mean()
    assert list(shares["heard"]) == pytest.approx(expected, abs=0.01)
    assert list(shares["adopted"]) == pytest.approx(0.25 * expected, abs=0.01)


@pytest.mark.parametrize("model", MODELS)
def test_each_teller_is_a_neighbour_who_knew_before(small_villages, model):
    result = simulate(small_villages[:2], MODELS[model], take_up=0.4, model=model, draws=4)
    rows = result.households.set_index(["draw", "village", "household"])
    assert len(rows) == 4 * 140 and rows.index.is_unique
    assert rows["heard"].equals(rows["period"].notna()) and rows["heard"][rows["adopted"]].all()
    for village in small_villages[:2]:
        graph = nx.relabel_nodes(as_networkx(village), dict(enumerate(village.households)))
        for (draw, household), row in rows.xs(village.name, level="village").dropna().iterrows():
            assert graph.has_edge(household, row["told_by"])
            assert rows["period"][draw, village.name, row["told_by"]] < row["period"]
    untold = rows["period"][rows["told_by"].isna()].dropna()
    assert (untold > 1).any() == ("outside" in MODELS[model])


def test_simultaneous_tellers_are_named_equally_often():
    star = mfdiffusion.villages_from_graphs({"a": nx.star_graph(3)}, 2)
    rows = simulate(
        star, {"q_n": 1, "q_p": 1}, take_up=0, seeds={"a": [1, 2, 3]}, draws=3000
    ).households
    shares = rows.query("household == '0'")["told_by"].value_counts(normalize=True)
    assert dict(shares) == pytest.approx(dict.fromkeys("123", 1 / 3), abs=0.03)


def test_a_draw_depends_on_the_seed_and_its_own_village_alone(small_villages, monkeypatch):
    def first_village(villages, draws, seed):
        rows = simulate(villages, RATES, take_up=0.4, draws=draws, seed=seed).households
        return rows.query("village == '1' and draw < 3").reset_index(drop=True)

    whole = first_village(small_villages, 9, 5)
    monkeypatch.setattr(simulation, "TELLINGS_IN_MEMORY", 1)
    pd.testing.assert_frame_equal(whole, first_village(small_villages[:1], 3, 5))
    assert not whole.equals(first_village(small_villages[:1], 3, 6))


def test_the_curves_and_the_villages_follow_from_the_rows(small_villages):
    result = simulate(small_villages, RATES, take_up=0.4, draws=5)
    rows = result.households.assign(period=result.households["period"].fillna(99))
    for curve in result.curves.itertuples():
        assert curve.heard == pytest.approx((rows["period"] <= curve.period).mean())
        assert curve.adopted == pytest.approx(
            ((rows["period"] <= curve.period) & rows["adopted"]).mean()
        )
    third = rows.query("draw == 3")
    dates = np.concatenate([village.adoption_period for village in result.to_villages(3)])
    assert list(dates) == list(third["period"].where(third["adopted"], 0))
    assert result.to_villages(3, dates=False)[0].adoption_period is None
    with pytest.raises(ConfigError, match="from 0 to 4, not 5"):
        result.to_villages(5)


@pytest.mark.slow
@pytest.mark.parametrize("method", [MOMENTS, LIKELIHOOD, LIKELIHOOD | {"similarity": True}])
def test_a_fit_simulates_its_own_share_of_takers(small_villages, method):
    fit = mfdiffusion.estimate(small_villages, **method)
    observed = np.mean([village.outcome() for village in small_villages])
    assert simulate(small_villages, fit).households["adopted"].mean() == pytest.approx(
        observed, abs=0.07
    )
    assert not simulate(small_villages, fit, take_up=0, draws=2).households["adopted"].any()
    with pytest.raises(InputError, match=r"the new villages.*rooms"):
        simulate(street(), fit, seeds={"a": [0]})
    advice = mfdiffusion.choose_seeds(fit, 2, choice_draws=5, scoring_draws=5, parameter_draws=2)
    seeded = simulate(small_villages, fit, seeds=advice, draws=1).to_villages()
    assert [village.leader.sum() for village in seeded] == [2] * 7


@pytest.mark.parametrize(
    ("change", "error", "message"),
    [
        ({"take_up": None}, ConfigError, "need take_up"),
        ({"take_up": 1.5}, ConfigError, "take_up must be a probability"),
        ({"parameters": {"q_n": 0.1}}, ConfigError, "needs q_p"),
        ({"parameters": RATES | {"rho": 1}}, ConfigError, "has no parameter rho"),
        ({"parameters": RATES | {"q_p": "0.5"}}, ConfigError, "q_p must be a number"),
        ({"parameters": RATES | {"q_p": 5}}, ConfigError, "q_p must be a probability"),
        ({"parameters": [0.1, 0.5]}, InputError, "or a dict"),
        ({"model": "threshold"}, ConfigError, "model: must be information"),
        ({"seeds": None}, InputError, "nobody would hear"),
        ({"seeds": {"a": [7]}}, InputError, "has no household '7'"),
        ({"draws": 0}, ConfigError, "draws must be a whole number"),
        ({"draws": 10**7}, ConfigError, "past the limit"),
        ({"seed": -1}, ConfigError, "seed"),
    ],
)
def test_bad_arguments_are_refused(change, error, message):
    with pytest.raises(error, match=message):
        simulate(street(), **{"parameters": RATES, "take_up": 0.5, "seeds": {"a": [0]}} | change)


def test_ids_stay_text_in_a_spreadsheet(tmp_path, blank_figures):
    villages = mfdiffusion.villages_from_graphs({"=v": nx.Graph([("=a", "007")])}, 2)
    simulate(villages, {"q_n": 1, "q_p": 1}, take_up=1, seeds={"=v": "=a"}, draws=1).save(tmp_path)
    lines = (tmp_path / "simulation/households.csv").read_text().splitlines()
    assert sorted(lines[1:]) == ["0,'=v,'=a,True,True,1,", "0,'=v,007,True,True,2,'=a"]


@pytest.mark.slow
def test_the_command_gives_the_functions_rows_and_draws_the_curves(
    small_villages, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    write_own_folder(tmp_path / "old", small_villages)
    stated = [
        "simulate",
        "old",
        "--parameters",
        "q_n=0.1,q_p=0.5",
        "--take-up",
        "0.3",
        "--draws",
        "3",
    ]
    assert main([*stated, "--out", "out"]) == 0
    expected = simulate(mfdiffusion.read_villages("old"), RATES, take_up=0.3, draws=3).households
    written = pd.read_csv("out/simulation/households.csv", dtype=expected.dtypes.to_dict())
    pd.testing.assert_frame_equal(written.fillna({"told_by": ""}), expected.fillna({"told_by": ""}))
    assert (tmp_path / "out/figures/simulated_adoption.pdf").read_bytes().startswith(b"%PDF")
    assert verify(tmp_path / "out").differences == []

    for words, message in [
        (["estimate", "old", "--out", "out"], "holds a simulation"),
        (["simulate", "old", "--out", "x"], "say what to simulate"),
        (["simulate", "old", "--out", "x", "--parameters", "q_n"], "not a name and a number"),
        ([*stated, "--out", "x", "--fit", "old"], "not both"),
    ]:
        assert main(words) == 1 and message in capsys.readouterr().err
