"""The reported scores on a star of ten households, where each has a closed form.

Everyone who hears takes up, and there is one round of talk. The leaders are two of the leaves.
"""

import networkx as nx
import numpy as np
import pytest
from scipy import stats
from support.villages import from_graph

from mfdiffusion.model.models import MODELS
from mfdiffusion.model.prepared import prepare_whole
from mfdiffusion.model.specification import SimulationOptions
from mfdiffusion.model.uncertainty import ParameterDraws
from mfdiffusion.seeding.advice import advise, beside_point, greedy_seeds
from mfdiffusion.seeding.comparison import BATCHES, SeedingPlan, compare_strategies
from mfdiffusion.seeding.greedy import choose_over_draws

CERTAIN = 50.0
SURE_TALK, EVEN_TALK = {"q_n": 1.0, "q_p": 1.0}, {"q_n": 0.5, "q_p": 0.5}
# Of take-up in one history, if the hub tells each of nine leaves with chance one half.
HUB_SD = np.sqrt(9 / 4) / 10


def star(leaders=(3, 4), model="information", name="test"):
    village = from_graph(nx.star_graph(9), leaders, periods=2, name=name)
    return prepare_whole(village, np.array([CERTAIN]), SimulationOptions(1, model=MODELS[model]), 0)


def draws_of(rates, **others):
    points = {"q_n": np.array(rates, float), "q_p": np.array(rates, float)}
    points |= {name: np.full(len(rates), value) for name, value in others.items()}
    return ParameterDraws(points, np.full((len(rates), 1), CERTAIN))


def rows_of(comparison):
    return comparison.strategies.set_index("strategy")


def test_gains_are_over_as_many_of_the_actual_leaders():
    plan = SeedingPlan(1, 2, 25, 40)
    at_point = compare_strategies([star()], SURE_TALK, plan, 0)
    for rows in map(rows_of, (at_point, advise([star()], draws_of([1]), plan, 0))):
        chosen = rows.loc[["greedy", "actual leaders", "all actual leaders"]]
        assert list(chosen["told"]) == [1, 1, 2]
        assert list(chosen["take_up"]) == pytest.approx([1, 0.2, 0.3])
        for column in ("gain", "gain_low", "gain_high"):
            assert list(chosen[column]) == pytest.approx([0.8, 0, 0.1])
        assert rows.loc["random", "gain"] > 0


def test_gains_are_over_random_seeds_unless_every_village_has_leaders():
    prepared_villages = [star(), star(leaders=(), name="new")]
    rows = rows_of(advise(prepared_villages, draws_of([1]), SeedingPlan(1, 2, 40, 40), 0))
    assert not {"actual leaders", "all actual leaders"} & set(rows.index)
    assert list(rows.loc["random", ["gain", "gain_low", "gain_high"]]) == [0, 0, 0]
    assert rows.loc["greedy", "gain"] == pytest.approx(1 - rows.loc["random", "take_up"])


@pytest.mark.parametrize(("sure", "low", "high"), [(1, 0, 0), (2, 0, 1), (39, 0, 1), (40, 1, 1)])
def test_a_range_leaves_out_one_of_41_draws_at_each_end(sure, low, high):
    """Talk is sure in so many of the draws, and absent in the rest."""
    draws = draws_of([1] * sure + [0] * (41 - sure))
    greedy = rows_of(advise([star()], draws, SeedingPlan(1, 1, 41, 41), 0)).loc["greedy"]
    talk = np.array([sure / 41, low, high])
    assert list(greedy[["take_up", "ci_low", "ci_high"]]) == pytest.approx(0.1 + 0.9 * talk)
    assert list(greedy[["gain", "gain_low", "gain_high"]]) == pytest.approx(0.8 * talk)


def test_the_interval_at_a_point_is_that_of_a_mean_of_the_scoring_draws():
    found = compare_strategies([star()], EVEN_TALK, SeedingPlan(1, 20, 2500), 0)
    greedy = rows_of(found).loc["greedy"]
    margin = stats.t.ppf(0.975, BATCHES - 1) * HUB_SD / np.sqrt(2500)
    # An error from 25 batches is itself uncertain by a seventh.
    assert greedy["ci_high"] - greedy["take_up"] == pytest.approx(margin, rel=0.4)
    assert greedy["take_up"] - greedy["ci_low"] == pytest.approx(margin, rel=0.4)


def test_the_scoring_draws_are_shared_among_the_parameters_draws():
    found = advise([star()], draws_of([0.5]), SeedingPlan(1, 5, 2500, 100), 0)
    greedy = rows_of(found).loc["greedy"]
    width = 2 * 1.96 * HUB_SD / np.sqrt(2500 / 100)
    assert greedy["ci_high"] - greedy["ci_low"] == pytest.approx(width, rel=0.3)


def test_a_greedy_score_is_the_takers_added_on_average_over_the_draws():
    found = advise([star()], draws_of([1, 0, 0, 0]), SeedingPlan(2, 3, 4, 4), 0).households
    greedy = found.query("strategy == 'greedy'")
    assert list(greedy["household"]) == [0, 1]
    assert list(greedy["score"]) == [(10 + 3) / 4, 3 / 4]


def test_a_household_that_no_draw_chooses_has_the_share_0():
    village = from_graph(nx.disjoint_union(nx.star_graph(3), nx.path_graph(7)), [], periods=4)
    prepared = prepare_whole(village, np.zeros(1), SimulationOptions(1), 0)
    found = advise([prepared], draws_of([1]), SeedingPlan(1, 2, 2, 2), 0).households
    rows = found.set_index("strategy").loc[["greedy", "degree"], ["household", "share_chosen"]]
    assert rows.to_numpy().tolist() == [[7, 1], [0, 0]]


def test_a_village_too_large_for_its_replicates_gets_as_many_as_fit(monkeypatch):
    def score(replicates):
        choice = choose_over_draws(star(), np.arange(10), draws_of([0.5] * 2), 1, replicates, 0)
        return choice.ranking.scores[0]

    few, many = score(7), score(200)
    monkeypatch.setattr("mfdiffusion.seeding.greedy.ROWS_IN_MEMORY", 70)
    assert score(200) == few != many


def test_telling_nobody_is_scored_only_where_news_comes_from_outside():
    plan = SeedingPlan(1, 2, 2, 2)
    rows = rows_of(advise([star(model="with_outside")], draws_of([0], outside=1.0), plan, 0))
    assert list(rows.loc["nobody", ["told", "take_up", "gain", "random_seeds"]]) == [0, 1, 0, 0]
    assert "nobody" not in rows_of(advise([star()], draws_of([0]), plan, 0)).index


def test_results_over_the_draws_stand_beside_those_at_the_point():
    plan = SeedingPlan(1, 2, 25, 2)
    at_point = compare_strategies([star()], SURE_TALK, plan, 0)
    both = beside_point(at_point, advise([star()], draws_of([1, 0]), plan, 0))
    greedy = rows_of(both).loc["greedy"]
    assert list(greedy[["take_up", "take_up_over_draws"]]) == pytest.approx([1, 0.55])
    best = both.households.iloc[0]
    assert list(best[["strategy", "score", "score_over_draws"]]) == ["greedy", 10, 5.5]
    assert list(greedy_seeds(both, [star()])["test"]) == [0]
